import { describe, expect, it } from 'vitest';
import { disassemble } from '../../src/index.js';
import { asm, CODE, DATA, ENGINES, machineWith, registersOf, runWords, tryWords } from '../support/machine.js';

const ONES = (1n << 64n) - 1n;

it.each([
  ['paciasp', 0xd503233f],
  ['bti jc', 0xd50324df],
  ['hint #40', 0xd503251f],
  ['dmb ishld', 0xd50339bf],
  ['ssbb', 0xd503309f],
  ['isb #6', 0xd50336df],
  ['dc zva, x3', 0xd50b7423],
  ['ic iallu', 0xd508751f],
  ['tlbi vale2osnxs, x1', 0xd50c91a1],
  ['sys #7, c13, c5, #6', 0xd50fd5df],
  ['mrs x0, DBGWCR15_EL1', 0xd5300fe0],
  ['mrs x0, PMEVTYPER30_EL0', 0xd53befc0],
  ['mrs x0, DBGDTRRX_EL0', 0xd5330500],
  ['msr DBGDTRTX_EL0, x0', 0xd5130500],
  ['msr S3_0_C0_C0_0, x0', 0xd5180000],
])('prints %s as LLVM does', (text, word) => {
  expect(disassemble(word)).toBe(text);
});

describe.each(ENGINES)('system instructions in %s', (engine) => {
  const read = (name, options = {}) => runWords(asm(`mrs x0, ${name}`), { engine, ...options }).cpu.x[0];

  it('does nothing for any hint or barrier', () => {
    const hints = Array.from({ length: 128 }, (_, n) => 0xd503201f + (n << 5));
    const barriers = Array.from({ length: 48 }, (_, n) => 0xd503309f + ((n % 16) << 8) + ((n >> 4) << 5));
    const machine = machineWith([...hints, ...barriers], { engine });
    machine.cpu.x.fill(0x123456789abcn);
    const before = registersOf(machine);
    machine.run({ budget: 176 });
    expect(registersOf(machine)).toEqual({ ...before, pc: CODE + 4 * 176 });
  });

  it.each([
    ['svc #0x1234', { reason: 'svc', immediate: 0x1234, pc: CODE + 4 }],
    ['brk #1000', { reason: 'brk', immediate: 1000, pc: CODE }],
    ['udf #1', { reason: 'undefined', pc: CODE }],
    ['hlt #0', { reason: 'undefined', pc: CODE }],
    ['ic iallu', { reason: 'undefined', pc: CODE }],
    ['mrs x0, SCTLR_EL1', { reason: 'undefined', message: expect.stringContaining('cannot read') }],
    ['msr TPIDRRO_EL0, x0', { reason: 'undefined', message: expect.stringContaining('cannot write') }],
  ])('stops at %s', (text, stop) => {
    expect(tryWords(asm(`${text}; nop`), { engine }).stop).toMatchObject(stop);
  });

  it.each([
    ['NZCV', 0xf0000000n],
    ['FPCR', 0x07c82007n],
    ['FPSR', 0x0800009fn],
    ['TPIDR_EL0', ONES],
  ])('keeps the writable bits of %s', (name, kept) => {
    const words = asm(`msr ${name}, x1; mrs x0, ${name}`);
    expect(runWords(words, { engine }, ({ cpu }) => cpu.x.set([ONES], 1)).cpu.x[0]).toBe(kept);
  });

  it('identifies the features that the CPU has', () => {
    expect(read('ID_AA64ZFR0_EL1')).toBe(0x0110110101210022n);
    expect(read('ID_AA64ZFR0_EL1', { cpu: 'a64fx' })).toBe(0n);
    expect(read('ID_AA64ISAR0_EL1')).toBe(0x1021111110312120n);
    expect(read('ID_AA64PFR0_EL1')).toBe(0x1000100110011n);
    // ID_AA64SMFR0_EL1, with the fields of SME2 and its 64-bit options.
    expect(read('S3_0_C0_C4_5', { cpu: 'apple-m4' })).toBe(0x01f150ff00000000n);
    expect(read('S3_0_C0_C4_5', { features: ['-sme'] })).toBe(0n);
  });

  it('has a counter that advances', () => {
    const { cpu } = runWords(
      asm(`
        mrs x0, cntvct_el0
        mrs x1, cntvct_el0
        cmp x0, x1
        b.eq #-8
        mrs x2, cntfrq_el0
      `),
      { engine },
    );
    expect(cpu.x[1]).toBeGreaterThan(cpu.x[0]);
    expect(cpu.x[2]).toBe(1_000_000_000n);
  });

  it('zeroes the aligned block whose size DCZID_EL0 gives', () => {
    const { cpu, memory } = runWords(
      asm(`
        mrs x0, dczid_el0
        dc zva, x1
        dc cvau, x1
        ic ivau, x1
      `),
      { engine },
      ({ cpu, memory }) => {
        cpu.x[1] = BigInt(DATA + 2048 + 5);
        memory.write(DATA, new Uint8Array(8192).fill(1));
      },
    );
    const zeroed = new Uint8Array(8192).fill(1).fill(0, 2048, 2048 + (4 << Number(cpu.x[0])));
    expect(memory.read(DATA, 8192)).toEqual(zeroed);
  });
});
