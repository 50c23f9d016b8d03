// The instructions after Armv8.0 whose results QEMU cannot record. Their values come from the architecture.
import { describe, expect, it } from 'vitest';
import { disassemble } from '../../src/index.js';
import { asm, CODE, DATA, ENGINES, machineWith, registersOf, runWords, tryWords } from '../support/machine.js';

it.each([
  ['autdb x1, sp', 0xdac11fe1],
  ['paciza x1', 0xdac123e1],
  ['pacga x1, x2, sp', 0x9adf3041],
  ['braa x1, sp', 0xd71f083f],
  ['blrabz x1', 0xd63f0c3f],
  ['retaa', 0xd65f0bff],
  ['ldraa x1, [x2, #-8]', 0xf87ff441],
  ['smax x1, x2, #-3', 0x91c3f441],
  ['cpyfmwtrn [x1]!, [x2]!, x3!', 0x19429461],
  ['setmt [x1]!, x2!, xzr', 0x19df5441],
  ['dsb ishnxs', 0xd5033a3f],
  ['bc.eq #8', 0x54000050],
  ['ldiapp x1, x2, [x3], #16', 0xd9420861],
  ['stlr x1, [x2, #-8]!', 0xd9800841],
  ['ldapur q1, [x2, #-3]', 0x1ddfd841],
  ['ldap1 { v1.d }[1], [x2]', 0x4d418441],
  ['swppl x1, x2, [x3]', 0x19628061],
  ['msr DIT, #1', 0xd503415f],
  ['mrs x1, RNDR', 0xd53b2401],
])('writes and reads %s as LLVM does', (text, word) => {
  expect(disassemble(word)).toBe(text);
  expect(asm(text)).toEqual([word]);
});

it('takes the other names of conditions after bc', () => {
  expect(asm('bc.cs #8; bc.any #8')).toEqual(asm('bc.hs #8; bc.ne #8'));
});

it('keeps DIT in a stored snapshot', () => {
  const bytes = runWords(asm('msr dit, #1; cmp x0, x0')).snapshot().toBytes();
  const machine = machineWith([]);
  machine.restore(bytes);
  machine.memory.write(machine.cpu.pc, Uint32Array.from(asm('mrs x0, dit')));
  machine.step();
  expect([machine.cpu.x[0], machine.cpu.nzcv]).toEqual([1n << 24n, 6]);
});

describe.each(ENGINES)('in %s', (engine) => {
  const prepare = ({ cpu, memory }) => {
    cpu.x.set([0x1122334455667788n, 0x99aabbccddeeff00n, BigInt(DATA + 64), BigInt(CODE + 8)]);
    cpu.x[30] = BigInt(CODE + 8);
    cpu.z(1).fill(0xee);
    memory.write(
      DATA,
      Uint8Array.from({ length: 128 }, (_, at) => 255 - at),
    );
  };
  const stateAfter = (source) => {
    const machine = runWords(asm(source), { engine }, prepare);
    return { ...registersOf(machine), data: machine.memory.read(DATA, 128), stats: machine.stats };
  };

  it.each([
    ['pacia x0, x1; autdb x1, sp; pacdza x0; autizb x1', 'nop; nop; nop; nop'],
    ['braa x3, x1; udf #0', 'br x3; udf #0'],
    ['brabz x3; udf #0', 'br x3; udf #0'],
    ['blrab x30, sp; udf #0', 'blr x30; udf #0'],
    ['blraaz x3; udf #0', 'blr x3; udf #0'],
    ['retab; udf #0', 'ret; udf #0'],
    ['ldraa x0, [x2, #-8]', 'ldur x0, [x2, #-8]'],
    ['ldrab x0, [x2, #16]!', 'ldr x0, [x2, #16]!'],
    ['bc.ne #8; udf #0; bc.eq #8; nop', 'b.ne #8; udf #0; b.eq #8; nop'],
    ['ldiapp w0, w1, [x2], #8', 'ldp w0, w1, [x2], #8'],
    ['ldiapp x0, x1, [x2]', 'ldp x0, x1, [x2]'],
    ['stilp x0, x1, [x2, #-16]!', 'stp x0, x1, [x2, #-16]!'],
    ['stilp w0, w1, [x2]', 'stp w0, w1, [x2]'],
    ['ldapr x0, [x2], #8', 'ldr x0, [x2], #8'],
    ['stlr w0, [x2, #-4]!', 'str w0, [x2, #-4]!'],
    ['ldapur q1, [x2, #16]', 'ldur q1, [x2, #16]'],
    ['ldapur h1, [x2, #-2]', 'ldur h1, [x2, #-2]'],
    ['stlur s1, [x2, #4]', 'stur s1, [x2, #4]'],
    ['ldap1 {v1.d}[1], [x2]', 'ld1 {v1.d}[1], [x2]'],
    ['stl1 {v1.d}[0], [x2]', 'st1 {v1.d}[0], [x2]'],
  ])('%s does what %s does', (source, plain) => {
    expect(stateAfter(source)).toEqual(stateAfter(plain));
  });

  it('gives PACGA a code in the high half that depends on both sources', () => {
    const { x } = stateAfter('pacga x4, x0, x1; pacga x5, x0, x1; pacga x6, x0, x2; pacga x7, x2, x1');
    expect([x[4] & 0xffffffffn, x[5], new Set(x.slice(5, 8)).size]).toEqual([0n, x[4], 3]);
  });

  it('keeps DIT and SSBS apart', () => {
    const { x } = stateAfter(
      'msr dit, #1; mrs x4, dit; mrs x5, ssbs; msr ssbs, x1; msr dit, #0; mrs x6, dit; mrs x7, ssbs',
    );
    expect(x.slice(4, 8)).toEqual([1n << 24n, 0n, 0n, 1n << 12n]);
  });

  it('draws random numbers, and says so in the flags', () => {
    const { x, nzcv } = stateAfter('cmp x0, x0; mrs x4, rndr; mrs x5, rndrrs');
    expect([x[4] === x[5], nzcv]).toEqual([false, 0]);
  });

  it.each([
    ['max', 'ldar x0, [x2]', 4, 'until'],
    ['max', 'ldar x0, [x2]', 12, 'fault'],
    ['neoverse-n1', 'ldar x0, [x2]', 4, 'fault'],
    ['max', 'ldiapp x0, x1, [x2]', 8, 'until'],
    ['max', 'swpp x0, x1, [x2]', 8, 'fault'],
  ])('on %s, %s at offset %i ends in %s', (cpu, source, offset, reason) => {
    const { stop } = tryWords(asm(source), { engine, cpu }, ({ cpu }) => cpu.x.set([BigInt(DATA + offset)], 2));
    expect(stop.reason).toBe(reason);
  });

  it.each([
    ['cortex-a72', 'retaa', 'pauth'],
    ['neoverse-v1', 'abs x0, x1', 'cssc'],
    ['a64fx', 'mrs x0, RNDR', 'rand'],
    ['cortex-a53', 'ptrue p0.b', 'sve'],
  ])('on %s, names %s and its feature', (cpu, text, feature) => {
    expect(tryWords(asm(text), { engine, cpu }).stop.message).toContain(`${text} (it needs the feature ${feature},`);
  });
});
