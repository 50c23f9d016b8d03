// What the library gives an embedder of SME.
import { describe, expect, it } from 'vitest';
import { Machine } from '../../src/index.js';
import { ALL_ENGINES, asm, runWords } from '../support/machine.js';

const small = (options = {}) => new Machine({ vl: 512, svl: 128, memoryLimit: 1 << 24, ...options });
const rowsOf = (tile) => tile.map((row) => [...row]);

describe('ZA', () => {
  it('has the tiles and slices that instructions see', () => {
    const code = `ptrue p0.b; mov w12, 2; mov z0.s, p0/m, za1v.s[w12, 1]; mov z1.h, p0/m, za1h.h[w12, 2]
      index z2.d, 8, 1; mov za7v.d[w12, 1], p0/m, z2.d; movt x0, zt0[56]`;
    const { cpu } = runWords(asm(code), { svl: 128 }, ({ cpu }) => {
      cpu.svcr = 3;
      for (const [index, row] of cpu.tile(1, Int32Array).entries()) row[3] = 10 + index;
      cpu.writeSlice('za1v.s[0]', Int32Array.of(1, 2, 3, 4));
      cpu.zt0[56] = 6;
    });
    expect([...cpu.z(0, Int32Array)]).toEqual([10, 11, 12, 13]);
    // Row 4 of za1.h is row 2 of za1.s.
    expect([...cpu.z(1, Int32Array)]).toEqual([3, 0, 0, 12]);
    expect([...cpu.readSlice('za7v.d[1]', BigInt64Array)]).toEqual([8n, 9n]);
    expect([[...cpu.readSlice('za15h.q[0]', BigInt64Array)], cpu.x[0]]).toEqual([[0n, 9n], 6n]);
  });

  it.each([
    [({ cpu }) => cpu.tile(4, Float32Array), 'a tile of 32-bit elements must be an integer from 0 to 3, not 4'],
    [({ cpu }) => cpu.readSlice('za0.s'), "a slice must be a name such as 'za1h.s[3]'"],
    [({ cpu }) => cpu.readSlice('za0v.s[4]'), 'a .s slice must be an integer from 0 to 3, not 4'],
    [({ cpu }) => cpu.writeSlice('za0v.s[0]', new Int32Array(5)), 'a slice has 16 bytes, not 20'],
    [({ cpu }) => Object.assign(cpu, { svcr: 4 }), 'svcr must be an integer from 0 to 3'],
    [({ cpu }) => Object.assign(cpu, { svcr: 1 }).tile(0), 'ZA is off'],
    [() => Object.assign(small({ cpu: 'a64fx' }).cpu, { svcr: 1 }), 'svcr needs the feature sme'],
    [() => small({ cpu: 'a64fx' }).function(0, { args: [], returns: 'void', streaming: true }), 'the feature sme'],
    [() => small({ svl: 384 }), 'svl is in bits, and must be a power of two'],
  ])('names the mistake in %s', (mistake, message) => {
    const machine = small();
    machine.cpu.svcr = 2;
    expect(() => mistake(machine)).toThrow(message);
  });
});

describe.each(ALL_ENGINES)('calls on %s', (engine) => {
  const SOURCE = `
    outer:  ptrue p0.s; fmopa za1.s, p0/m, p0/m, z0.s, z1.s; fadd z0.s, z0.s, z1.s; ret
    length: rdvl x0, 1; ret
    column: ptrue p0.s; mov w12, 0; ld1w {za2v.s[w12, 1]}, p0/z, [x0]; ret
    spill:  addsvl sp, sp, -1; sub sp, sp, 8; str za[w12, 0], [sp]; ret
    relay:  b host`;
  const setUp = (options = {}) => {
    const machine = small({ engine, ...options });
    const length = () => program.function('length', { args: [], returns: 'i32' })();
    machine.define('host', { args: ['vector'], returns: 'i32', streaming: true }, (bytes) => bytes.length + length());
    const program = machine.load(SOURCE);
    return { machine, program, length };
  };

  it.each([{}, { cpu: 'apple-m4' }])('pass streaming vectors, and share ZA, with %j', (options) => {
    const { machine, program } = setUp(options);
    const outer = program.function('outer', { args: ['vector', 'vector'], returns: 'vector', streaming: true });
    const args = [Float32Array.of(1, 2, 3, 4), Float32Array.of(1, 0, 0, 10)];
    expect(() => outer(...args)).toThrow('it needs ZA, which is off');
    machine.cpu.svcr = 2;
    outer(...args);
    expect([...new Float32Array(outer(...args).buffer)]).toEqual([2, 2, 3, 14]);
    expect(rowsOf(machine.cpu.tile(1, Float32Array))).toEqual([1, 2, 3, 4].map((n) => [2 * n, 0, 0, 20 * n]));
    expect(() => outer(args[0], new Float32Array(16))).toThrow('a typed array of 16 bytes');
    expect(machine.cpu.svcr).toBe(2);
  });

  it('leave streaming mode for an ordinary function, within a streaming one or after its fault', () => {
    const { machine, program, length } = setUp();
    const relay = program.function('relay', { args: ['vector'], returns: 'i32', streaming: true });
    expect(relay(new Uint8Array(16))).toBe(16 + 64);
    const column = program.function('column', { args: ['ptr'], returns: 'void', streaming: true });
    machine.cpu.svcr = 2;
    expect(() => column(machine.alloc(Int32Array, 3, { guard: true }))).toThrow('lane 3 is past the end');
    expect([machine.cpu.svcr, length(), machine.cpu.svcr]).toEqual([3, 64, 2]);
  });

  it('stop a strict machine where ZA is stored through a misaligned SP', () => {
    const { machine, program } = setUp({ strict: true });
    machine.cpu.svcr = 2;
    expect(program.function('spill', { args: [], returns: 'void' })).toThrow('write to misaligned address');
  });
});
