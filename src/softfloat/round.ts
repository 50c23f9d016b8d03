import {
  AH,
  DOWNWARD,
  FIZ,
  type FloatEnvironment,
  FZ,
  IOC,
  IXC,
  OFC,
  ROUNDING_MASK,
  ROUNDING_SHIFT,
  TIES_AWAY,
  TIES_TO_EVEN,
  TO_ODD,
  UFC,
  UPWARD,
} from '../core/float-control.js';
import { bitLength, type Exact } from './exact.js';
import { type FloatFormat, withSign } from './formats.js';

export { DOWNWARD, TIES_AWAY, TIES_TO_EVEN, TO_ODD, TOWARD_ZERO, UPWARD } from '../core/float-control.js';

export const currentRounding = ({ fpcr }: FloatEnvironment): number => (fpcr >> ROUNDING_SHIFT) & 3;

/** What the estimates, their steps and some BFloat16 instructions work in: under AH they flush, round to nearest and raise nothing. */
export const silencedByAH = (env: FloatEnvironment): FloatEnvironment =>
  env.fpcr & AH ? { fpcr: (env.fpcr | FZ | FIZ) & ~ROUNDING_MASK, fpsr: 0, features: env.features } : env;

const isAwayFromZero = (rounding: number, negative: boolean): boolean => rounding === (negative ? DOWNWARD : UPWARD);
const isToNearest = (rounding: number): boolean => rounding === TIES_TO_EVEN || rounding === TIES_AWAY;

/** How many times `2 ** unit` goes into a number's magnitude, rounded. A unit of 0 rounds to an integer. */
export function roundToUnits(value: Exact, unit: number, rounding: number): { units: bigint; inexact: boolean } {
  const { negative, significand, exponent } = value;
  if (exponent >= unit) return { units: significand << BigInt(exponent - unit), inexact: false };
  const dropped = BigInt(unit - exponent);
  const halves = significand >> (dropped - 1n);
  const units = halves >> 1n;
  const hasHalf = (halves & 1n) === 1n;
  const hasRest = halves << (dropped - 1n) !== significand;
  if (!hasHalf && !hasRest) return { units, inexact: false };
  if (rounding === TO_ODD) return { units: units | 1n, inexact: true };
  const goesUp = isToNearest(rounding)
    ? hasHalf && (hasRest || rounding === TIES_AWAY || (units & 1n) === 1n)
    : isAwayFromZero(rounding, negative);
  return { units: goesUp ? units + 1n : units, inexact: true };
}

function overflow(env: FloatEnvironment, format: FloatFormat, negative: boolean, rounding: number): bigint {
  env.fpsr |= format.hasSpecials ? OFC | IXC : IOC;
  const toInfinity = format.hasSpecials && (isToNearest(rounding) || isAwayFromZero(rounding, negative));
  return withSign(format, negative, toInfinity ? format.infinity : format.largest);
}

/** The bit pattern for a number, with the flags that rounding raises. Tininess is judged before rounding, or under AH after it. */
export function round(
  env: FloatEnvironment,
  format: FloatFormat,
  value: Exact,
  rounding: number = currentRounding(env),
): bigint {
  const { negative, significand, exponent } = value;
  const { bias, fractionBits } = format;
  if (significand === 0n) return withSign(format, negative, 0n);
  const biased = exponent + bitLength(significand) - 1 + bias;
  // With no lower limit on the exponent, a number just below the smallest normal one may round up to that.
  const reachesNormal = (): boolean =>
    roundToUnits(value, -bias - fractionBits, rounding).units === 4n * format.quietBit;
  const isTiny = biased < 1 && !(env.fpcr & AH && reachesNormal());
  if (isTiny && env.fpcr & format.flushedBy) {
    env.fpsr |= env.fpcr & AH ? UFC | IXC : UFC;
    return withSign(format, negative, 0n);
  }
  const binade = Math.max(biased, 1);
  const { units, inexact } = roundToUnits(value, binade - bias - fractionBits, rounding);
  // The leading bit adds one to the exponent field, as does a carry out of the fraction.
  const magnitude = (BigInt(binade - 1) << BigInt(fractionBits)) + units;
  if (magnitude > format.largest) return overflow(env, format, negative, rounding);
  if (inexact) env.fpsr |= isTiny ? UFC | IXC : IXC;
  return withSign(format, negative, magnitude);
}
