// Between the words that generated code passes and the doubles of estimates.ts, in every mode of FPCR.

import { FZ, IDC, IXC, OFC, UFC } from '../../../src/core/float-control.js';
import { DOWNWARD, type FloatFormat, TIES_TO_EVEN, UPWARD } from '../../../src/softfloat/index.js';
import { floatEnvironment as env, highWord } from '../template.js';
import { ERROR, estimate, operands, VALUE } from './estimates.js';

/** The low and high word of each operand. A narrower one has only a low word. */
export const words: Int32Array = new Int32Array(6);

const operandWords = new Int32Array(operands.buffer);
const valueWords = new Int32Array(estimate.buffer);
const power = new Float64Array(1);
const powerWords = new Int32Array(power.buffer);

export function powerOfTwo(exponent: number): number {
  powerWords[1] = (exponent + 1023) << 20;
  return power[0];
}

/** Puts an operand's value in `operands`, flushed to zero where FPCR says so. */
export function unpackOperand({ bits, fractionBits, bias, flushedBy }: FloatFormat, index: number): void {
  const low = words[2 * index];
  if (bits === 64) {
    operandWords[2 * index] = low;
    operandWords[2 * index + 1] = words[2 * index + 1];
  } else {
    const biased = (low >> fractionBits) & (2 * bias + 1);
    const fraction = low & ((1 << fractionBits) - 1);
    let size =
      (biased === 0 ? 2 * fraction : fraction + (1 << fractionBits)) * powerOfTwo(biased - bias - fractionBits);
    if (biased > 2 * bias) size = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
    operands[index] = (low >> (bits - 1)) & 1 ? -size : size;
  }
  if (env.fpcr & flushedBy && operands[index] !== 0 && Math.abs(operands[index]) < powerOfTwo(1 - bias)) {
    operands[index] *= 0;
    if (flushedBy === FZ) env.fpsr |= IDC;
  }
}

/** For an operand that is a NaN. */
export const isQuiet = ({ bits, fractionBits }: FloatFormat, index: number): boolean =>
  ((words[2 * index + (bits >> 6)] >> ((fractionBits - 1) & 31)) & 1) === 1;

/** Moves the estimate to the next double on the side of the exact result. */
function stepTowardExact(): void {
  const step = estimate[VALUE] < 0 === estimate[ERROR] < 0 ? 1 : -1;
  valueWords[0] += step;
  if (valueWords[0] === (step > 0 ? 0 : -1)) valueWords[1] += step;
}

/** The estimate as a double. If it is inexact, it must be well inside the normal range. */
export function packDouble(rounding: number): number {
  if (estimate[ERROR] !== 0) {
    env.fpsr |= IXC;
    const goesUp = rounding === UPWARD || (rounding !== DOWNWARD && estimate[VALUE] < 0);
    if (rounding !== TIES_TO_EVEN && goesUp === estimate[ERROR] > 0) stepTowardExact();
  }
  highWord[0] = valueWords[1];
  return valueWords[0];
}

/** The estimate rounded to a narrower format. */
export function packNarrow({ bits, fractionBits, bias, flushedBy }: FloatFormat, rounding: number): number {
  // An odd last bit stands for all that the double lacks.
  if (estimate[ERROR] !== 0 && (valueWords[0] & 1) === 0) stepTowardExact();
  const isNegative = valueWords[1] < 0;
  const sign = isNegative ? 1 << (bits - 1) : 0;
  const infinity = (2 * bias + 1) << fractionBits;
  const size = Math.abs(estimate[VALUE]);
  if (size === 0) return sign;
  if (size === Number.POSITIVE_INFINITY) return sign | infinity;

  const biased = ((valueWords[1] >> 20) & 0x7ff) - 1023 + bias;
  if (biased < 1 && env.fpcr & flushedBy) {
    env.fpsr |= UFC;
    return sign;
  }
  const binade = Math.max(biased, 1);
  const units = size * powerOfTwo(bias + fractionBits - binade);
  const whole = Math.floor(units);
  const rest = units - whole;
  const isAway = rounding === (isNegative ? DOWNWARD : UPWARD);
  const goesUp = rounding === TIES_TO_EVEN ? rest > 0.5 || (rest === 0.5 && (whole & 1) === 1) : isAway && rest > 0;
  const magnitude = (binade - 1) * (1 << fractionBits) + whole + (goesUp ? 1 : 0);
  if (rest > 0) env.fpsr |= biased < 1 ? UFC | IXC : IXC;
  if (magnitude < infinity) return sign | magnitude;
  env.fpsr |= OFC | IXC;
  return sign | (isAway || rounding === TIES_TO_EVEN ? infinity : infinity - 1);
}
