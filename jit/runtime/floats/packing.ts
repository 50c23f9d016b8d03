// Between the words that generated code passes and the doubles of estimates.ts, in every mode of FPCR.
import {
  AH,
  DOWNWARD,
  FIZ,
  FZ,
  IDC,
  IOC,
  IXC,
  OFC,
  ROUNDING_SHIFT,
  TIES_TO_EVEN,
  UFC,
  UPWARD,
} from '../../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../../src/core/layout.js';
import type { FloatFormat } from '../../../src/softfloat/formats.js';
import { HIGH_WORD } from '../scratch.js';
import { ERROR, estimate, operands, powerOfTwo, VALUE } from './estimates.js';

const FPCR = FPCR_OFFSET / 4;
const FPSR = FPSR_OFFSET / 4;
const HIGH = HIGH_WORD / 4;

/** The low and high word of each operand. A narrower one has only a low word. */
export const passed: Int32Array = new Int32Array(6);

const passedSingles = new Float32Array(passed.buffer);
const operandWords = new Int32Array(operands.buffer);
const valueWords = new Int32Array(estimate.buffer);

export const roundingOf = (state: Int32Array): number => (state[FPCR] >> ROUNDING_SHIFT) & 3;

/** Puts an operand's value in `operands`, flushed to zero where FPCR says so. `state` is the CPU's words. */
export function unpack(state: Int32Array, format: FloatFormat, index: number): void {
  const { bits, fractionBits, bias, flushedBy, hasSpecials } = format;
  const low = passed[2 * index];
  const biased = (bits === 64 ? passed[2 * index + 1] >> 20 : low >> fractionBits) & (2 * bias + 1);
  if (bits === 64) {
    operandWords[2 * index] = low;
    operandWords[2 * index + 1] = passed[2 * index + 1];
  } else if (bits === 32) operands[index] = passedSingles[2 * index];
  else {
    const fraction = low & ((1 << fractionBits) - 1);
    let size =
      (biased === 0 ? 2 * fraction : fraction + (1 << fractionBits)) * powerOfTwo(biased - bias - fractionBits);
    if (hasSpecials && biased > 2 * bias) size = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
    operands[index] = (low >> (bits - 1)) & 1 ? -size : size;
  }
  if (biased !== 0 || operands[index] === 0) return;
  // Under AH, FZ is for results alone. FIZ flushes the same formats, but raises nothing.
  const isReported = flushedBy === FZ && (state[FPCR] & (FZ | AH)) === FZ;
  if (isReported) state[FPSR] |= IDC;
  if (isReported || state[FPCR] & (flushedBy === FZ ? FIZ : flushedBy)) operands[index] *= 0;
}

/** Whether using an unpacked operand raises IDC, as a subnormal does under AH unless it is a half. */
export const raisesWhenUsed = (state: Int32Array, { flushedBy, bias }: FloatFormat, index: number): boolean =>
  flushedBy === FZ && (state[FPCR] & AH) !== 0 && operands[index] !== 0 && Math.abs(operands[index]) < 2 ** (1 - bias);

/** Gives a result as a native does, from the word that has its sign, and the one below if it is a double. */
export function result(state: Int32Array, { bits }: FloatFormat, top: number, low: number): number {
  state[HIGH] = top;
  return bits === 64 ? low : top;
}

/** The bits of an infinity, in the word that has the sign. */
export const infinityOf = ({ fractionBits, bias }: FloatFormat): number => (2 * bias + 1) << (fractionBits & 31);

/** The alternative format of halves has no infinity. */
function beyondHalves(state: Int32Array, sign: number): number {
  state[FPSR] |= IOC;
  return sign | 0x7fff;
}

/** Rounds the estimate, times a power of two, to a format. */
export function pack(state: Int32Array, format: FloatFormat, exponent: number): number {
  const { bits, fractionBits, bias, flushedBy, hasSpecials } = format;
  const isNegative = valueWords[1] < 0;
  const sign = isNegative ? 1 << (bits - 1) : 0;
  const infinity = infinityOf(format);
  if (estimate[VALUE] === 0) return result(state, format, sign, 0);
  if (!Number.isFinite(estimate[VALUE]))
    return hasSpecials ? result(state, format, sign | infinity, 0) : beyondHalves(state, sign);

  // From here on the estimate is the next double towards zero from the exact result.
  const wasRoundedUp = estimate[ERROR] !== 0 && estimate[ERROR] < 0 !== isNegative;
  if (wasRoundedUp && valueWords[0]-- === 0) valueWords[1]--;
  const biased = ((valueWords[1] >> 20) & 0x7ff) - 1023 + exponent + bias;
  const binade = Math.max(biased, 1);
  valueWords[1] = (valueWords[1] & 0xfffff) | 0x3ff00000;
  const units = estimate[VALUE] * powerOfTwo(fractionBits + biased - binade);
  const whole = Math.floor(units);
  const rest = units - whole;
  const isInexact = rest > 0 || estimate[ERROR] !== 0;
  const rounding = roundingOf(state);
  const isAway = rounding === (isNegative ? DOWNWARD : UPWARD);
  let isTiny = biased < 1;
  if (biased === 0 && state[FPCR] & AH) {
    // AH asks whether it is still tiny when rounded to a normal number's precision, which is half of these units.
    const gap = 2 ** fractionBits - units;
    if (rounding === TIES_TO_EVEN) isTiny = bits === 64 ? gap > 0.5 || !wasRoundedUp : gap > 0.25;
    else if (isAway) isTiny = gap > 0.5 || (gap === 0.5 && estimate[ERROR] === 0);
  }
  if (isTiny && state[FPCR] & flushedBy) {
    state[FPSR] |= state[FPCR] & AH ? UFC | IXC : UFC;
    return result(state, format, sign, 0);
  }
  const isNearerAbove =
    bits === 64 && biased >= 1
      ? wasRoundedUp
      : rest > 0.5 || (rest === 0.5 && (estimate[ERROR] !== 0 || (whole & 1) === 1));
  const rounded = whole + ((rounding === TIES_TO_EVEN ? isNearerAbove : isAway && isInexact) ? 1 : 0);
  const top = (binade - 1) * (1 << (fractionBits & 31)) + (bits === 64 ? Math.floor(rounded * 2 ** -32) : rounded);
  if (!hasSpecials && top > 0x7fff) return beyondHalves(state, sign);
  if (isInexact) state[FPSR] |= isTiny ? UFC | IXC : IXC;
  if (top < infinity || !hasSpecials) return result(state, format, sign | top, rounded | 0);
  state[FPSR] |= OFC | IXC;
  return isAway || rounding === TIES_TO_EVEN
    ? result(state, format, sign | infinity, 0)
    : result(state, format, sign | (infinity - 1), -1);
}
