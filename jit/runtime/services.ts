// The natives that the translator itself needs, and those that nearly every program does.

import { highWord, lowWord } from '../../src/core/big-integers.js';
import { counterNow } from '../../src/core/clock.js';
import { FPSR_OFFSET } from '../../src/core/layout.js';
import { currentFlags } from './flags.js';
import { type Native, native } from './links.js';
import { HIGH_WORD, WIDE_REGISTERS, zOffset } from './scratch.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const FPSR = FPSR_OFFSET / 4;
const HIGH = HIGH_WORD / 4;
const WIDE = WIDE_REGISTERS / 4;

export const CURRENT_FLAGS: Native = native('currentFlags', [], 32, (cpu) => () => currentFlags(cpu));
export const CURRENT_FPSR: Native = native(
  'currentFpsr',
  [],
  32,
  ({ words }) =>
    () =>
      words[FPSR],
);
export const WRITE_FPSR: Native = native('writeFpsr', [32], 32, ({ words }) => (value) => {
  words[FPSR] = value;
  return 0;
});

/** MIDR_EL1 and CTR_EL0, which every C library reads as it starts. */
export const IDENTITY: Native = native(
  'identity',
  [32],
  32,
  ({ identity }) =>
    (wantsCaches) =>
      (wantsCaches ? identity.cacheType : identity.midr) | 0,
);

export const COUNTER: Native = native('counter', [], 64, ({ words }) => () => {
  const ticks = counterNow();
  words[HIGH] = ticks / 2 ** 32;
  return ticks | 0;
});

/** The place in the buffer of some bytes at any address, or 0 if only the interpreter may access them. */
export const LOCATE: Native = native(
  'locate',
  [64, 32, 32],
  32,
  ({ memory }) =>
    (low, high, bytes, isWrite) =>
      memory.locate(low, high, bytes, isWrite !== 0),
);

/** Zeroes the Z registers in a mask above bit 127. */
export const ZERO_UPPER_BITS: Native = native('zeroUpperBits', [32], 32, (cpu) => (registers) => {
  const { words, vl } = cpu;
  for (let rest = registers & words[WIDE]; rest !== 0; rest &= rest - 1) {
    const start = zOffset(31 - Math.clz32(rest & -rest)) >> 2;
    for (let index = 4; index < vl >> 5; index++) words[start + index] = 0;
  }
  words[WIDE] &= ~registers;
  return 0;
});

export const joinWords = (low: number, high = 0): bigint => (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);

/** Gives a result as a native does. */
export function splitResult(words: Int32Array, bits: bigint): number {
  words[HIGH] = highWord(bits);
  return lowWord(bits);
}

/** Unsigned, and 0 for a zero divisor. Doubles divide exactly while both values are below 2 to the 52. */
export const DIVIDE_64: Native = native(
  'divide64',
  [64, 64],
  64,
  ({ words }) =>
    (low, high, divisorLow, divisorHigh) => {
      words[HIGH] = 0;
      if ((divisorLow | divisorHigh) === 0) return 0;
      if ((high | divisorHigh) >>> 20 !== 0)
        return splitResult(words, joinWords(low, high) / joinWords(divisorLow, divisorHigh));
      const quotient = (high * 2 ** 32 + (low >>> 0)) / (divisorHigh * 2 ** 32 + (divisorLow >>> 0));
      words[HIGH] = quotient / 2 ** 32;
      return quotient | 0;
    },
);
