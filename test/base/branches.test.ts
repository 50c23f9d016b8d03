import { describe, expect, it } from 'vitest';
import { disassemble } from '../../src/index.js';
import { asm, CODE, ENGINES, machineWith, runWords } from '../support/machine.js';

// For each condition, bit i says whether it holds when NZCV is i.
// biome-ignore format: a table
const TRUTH = {
  eq: 0xf0f0, ne: 0x0f0f, hs: 0xcccc, lo: 0x3333, mi: 0xff00, pl: 0x00ff, vs: 0xaaaa, vc: 0x5555,
  hi: 0x0c0c, ls: 0xf3f3, ge: 0xaa55, lt: 0x55aa, gt: 0x0a05, le: 0xf5fa, al: 0xffff, nv: 0xffff,
};

describe.each(ENGINES)('branches in %s', (engine) => {
  function step(word, registers = {}, nzcv = 0) {
    const machine = machineWith([word], { engine });
    Object.assign(machine.cpu.x, registers);
    machine.cpu.nzcv = nzcv;
    machine.run({ budget: 1 });
    return machine.cpu;
  }

  it.each(Object.keys(TRUTH).map((name, cond) => [name, cond]))('b.%s follows the flags', (name, cond) => {
    const word = 0x54000040 | cond;
    expect(disassemble(word)).toBe(`b.${name} #8`);
    const machine = machineWith([word], { engine });
    for (let nzcv = 0; nzcv < 16; nzcv++) {
      Object.assign(machine.cpu, { pc: CODE, nzcv });
      expect(machine.run({ budget: 1 }).pc).toBe(CODE + ((TRUTH[name] >> nzcv) & 1 ? 8 : 4));
    }
  });

  it.each([
    ['b #-64', 0x17fffff0, 0n, -64],
    ['b #134217724', 0x15ffffff, 0n, 134217724],
    ['cbz w1, #-16', 0x34ffff81, 1n << 32n, -16],
    ['cbz x1, #-16', 0xb4ffff81, 1n << 32n, 4],
    ['cbnz w1, #1048572', 0x357fffe1, 1n << 32n, 4],
    ['cbnz x1, #1048572', 0xb57fffe1, 1n << 32n, 1048572],
    ['tbz w1, #31, #-32768', 0x36fc0001, 1n << 31n, 4],
    ['tbz x1, #63, #-32768', 0xb6fc0001, 1n << 31n, -32768],
    ['tbnz w1, #0, #32764', 0x3703ffe1, 1n << 32n, 4],
    ['tbnz x1, #32, #32764', 0xb703ffe1, 1n << 32n, 32764],
    ['cbgt w1, #63, #-1024', 0x751fa001, 1n << 31n, 4],
    ['cbgt x1, #63, #-1024', 0xf51fa001, 1n << 31n, -1024],
    ['cbhi w1, #63, #1020', 0x755f9fe1, 1n << 31n, 1020],
    ['cbbge w1, wzr, #8', 0x743f8041, 0x80n, 4],
    ['cbhge w1, wzr, #8', 0x743fc041, 0x80n, 8],
    ['br x1', 0xd61f0020, BigInt(CODE + 256), 256],
    ['ret x1', 0xd65f0020, (0xabn << 56n) | BigInt(CODE + 256), 256],
    ['br x1', 0xd61f0020, BigInt(CODE + 2 ** 40), 2 ** 40],
  ])('%s', (text, word, x1, distance) => {
    expect(disassemble(word)).toBe(text);
    const cpu = step(word, { 1: x1 });
    expect([cpu.pc, cpu.x[30]]).toEqual([CODE + distance, 0n]);
  });

  it('reads the target of BLR before it writes the link register', () => {
    const cpu = step(asm('blr x30')[0], { 30: 0x5000n });
    expect([cpu.pc, cpu.x[30]]).toEqual([0x5000, BigInt(CODE + 4)]);
  });

  it('returns to where the link register points, not to the caller', () => {
    const { cpu } = runWords(
      asm(`
        bl #12
        mov x0, #1
        b #12
        add x30, x30, #4
        ret
      `),
      { engine },
    );
    expect([cpu.x[0], cpu.x[30]]).toEqual([0n, BigInt(CODE + 8)]);
  });

  it('forms addresses from the instruction and from its page', () => {
    const { cpu } = runWords(
      asm(`
        nop
        adr x0, #-3
        adrp x1, #4294963200
        adrp x2, #-4294967296
      `),
      { engine },
    );
    expect([...cpu.x.slice(0, 3)]).toEqual([0x10001n, 0x10000f000n, 0xffffffff00010000n]);
  });
});
