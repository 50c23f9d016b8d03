import type { Cpu } from '../../src/core/cpu.js';
import { Z_OFFSET, Z_STRIDE } from '../../src/core/layout.js';
import { floatEnvironment, highWord, type Native, native } from '../templates/template.js';
import { currentFlags } from './flags.js';
import { WIDE_REGISTERS } from './scratch.js';

/** The functions of one CPU that generated code calls. */
export interface Services {
  readonly currentFlags: Native;
  readonly currentFpsr: Native;
  readonly locate: Native;
  /** Told of each store to memory, when generated code is being checked. */
  readonly journal: ((offset: number, bytes: number) => number) | undefined;
  /** Zeroes the Z registers in a mask above bit 127. */
  readonly narrow: (registers: number) => void;
}

export const servicesOf = (cpu: Cpu, journal: Services['journal']): Services => ({
  journal,
  currentFlags: native({ args: [], returns: 32 }, () => currentFlags(cpu)),
  currentFpsr: native({ args: [], returns: 32 }, () => cpu.fpsr | floatEnvironment.fpsr),
  locate: native({ args: [64, 32, 32], returns: 32 }, (low, high, bytes, isWrite) =>
    cpu.memory.locate(low, high, bytes, isWrite !== 0),
  ),
  narrow(registers: number): void {
    const { words, vl } = cpu;
    for (let rest = registers & words[WIDE_REGISTERS / 4]; rest !== 0; rest &= rest - 1) {
      const start = (Z_OFFSET + (31 - Math.clz32(rest & -rest)) * Z_STRIDE) / 4;
      for (let index = 4; index < vl / 32; index++) words[start + index] = 0;
    }
    words[WIDE_REGISTERS / 4] &= ~registers;
  },
});

const toBigInt = (low: number, high: number): bigint => (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);

/** Unsigned, and 0 for a zero divisor. Doubles divide exactly while both values are below 2 to the 52. */
export const divide64: Native = native({ args: [64, 64], returns: 64 }, (low, high, divisorLow, divisorHigh) => {
  highWord[0] = 0;
  if ((divisorLow | divisorHigh) === 0) return 0;
  if ((high | divisorHigh) >>> 20 === 0) {
    const quotient = (high * 2 ** 32 + (low >>> 0)) / (divisorHigh * 2 ** 32 + (divisorLow >>> 0));
    highWord[0] = quotient / 2 ** 32;
    return quotient | 0;
  }
  const quotient = toBigInt(low, high) / toBigInt(divisorLow, divisorHigh);
  highWord[0] = Number(quotient >> 32n);
  return Number(BigInt.asIntN(32, quotient));
});
