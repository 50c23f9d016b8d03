// Arm's estimates, and the operations on exponents that go with them.

import { ones, times, unsigned } from '../core/big-integers.js';
import { AH, DZC, type FloatEnvironment, IOC, TIES_TO_EVEN } from '../core/float-control.js';
import { bitLength, type Exact, exactInteger, exactRoot } from './exact.js';
import { type FloatFormat, withSign } from './formats.js';
import { round, roundToUnits } from './round.js';
import { invalid, isNotANumber, propagateNaN, reportSubnormals, type Unpacked } from './unpack.js';

/** How many bits follow the point in what an estimate looks at, and in what it gives. */
interface Digits {
  readonly given: number;
  readonly result: number;
}

const USUAL: Digits = { given: 9, result: 8 };
const PRECISE: Digits = { given: 12, result: 12 };

const digitsFor = ({ fpcr, features }: FloatEnvironment, { bits }: FloatFormat): Digits =>
  fpcr & AH && bits === 32 && features?.has('rpres') ? PRECISE : USUAL;

/** From a number between a half and one to its reciprocal. */
const reciprocalOf = (scaled: bigint, { given, result }: Digits = USUAL): bigint =>
  ((1n << BigInt(given + result + 2)) / (2n * scaled + 1n) + 1n) / 2n;

/** From a number between a quarter and one to its reciprocal square root. */
function reciprocalRootOf(scaled: bigint, { given, result }: Digits = USUAL): bigint {
  const middle = Number(scaled < 2 ** (given - 1) ? 2n * scaled + 1n : 2n * (scaled | 1n));
  let root = 0;
  for (let step = 2 ** (result + 1); step >= 1; step /= 2)
    if (middle * (root + step) ** 2 < 2 ** (given + 2 * result + 3)) root += step;
  return BigInt((root + 1) >> 1);
}

/** The exponent of the leading one. */
const binadeOf = ({ significand, exponent }: Exact): number => exponent + bitLength(significand) - 1;

const leadingBits = ({ significand }: Exact, count: number): bigint =>
  significand << BigInt(count - bitLength(significand));

function reciprocalOfZero(env: FloatEnvironment, { format, negative }: Unpacked): bigint {
  env.fpsr |= DZC;
  return withSign(format, negative, format.infinity);
}

export function reciprocalEstimate(env: FloatEnvironment, x: Unpacked): bigint {
  const { format, negative, kind } = x;
  if (kind === 'zero') return reciprocalOfZero(env, x);
  if (kind !== 'finite') return propagateNaN(env, format, x) ?? withSign(format, negative, 0n);
  const digits = digitsFor(env, format);
  const significand = reciprocalOf(leadingBits(x, digits.given), digits);
  return round(env, format, { negative, significand, exponent: -binadeOf(x) - 1 - digits.result });
}

export function reciprocalRootEstimate(env: FloatEnvironment, x: Unpacked): bigint {
  const { format, negative, kind } = x;
  if (kind === 'zero') return reciprocalOfZero(env, x);
  if (kind !== 'finite' || negative) return propagateNaN(env, format, x) ?? (negative ? invalid(env, format) : 0n);
  const binade = binadeOf(x);
  const digits = digitsFor(env, format);
  const estimate = reciprocalRootOf(leadingBits(x, binade & 1 ? digits.given : digits.given - 1), digits);
  return round(env, format, exactInteger(estimate, ((-1 - binade) >> 1) - digits.result));
}

export const unsignedReciprocalEstimate = (x: bigint): bigint => (x >> 31n ? reciprocalOf(x >> 23n) << 23n : ones(32));

export const unsignedReciprocalRootEstimate = (x: bigint): bigint =>
  x >> 30n ? reciprocalRootOf(x >> 23n) << 23n : ones(32);

/** FRECPX: the exponent's bits inverted, but never to those of an infinity. */
export function reciprocalExponent(env: FloatEnvironment, x: Unpacked): bigint {
  const { infinity, largest } = x.format;
  const exponent = x.bits & infinity;
  const inverted = exponent === 0n ? largest & infinity : exponent ^ infinity;
  return propagateNaN(env, x.format, x) ?? withSign(x.format, x.negative, inverted);
}

/** FLOGB: the exponent, as an integer. */
export function logarithm(env: FloatEnvironment, x: Unpacked): bigint {
  if (x.kind === 'zero' || isNotANumber(x)) {
    env.fpsr |= IOC;
    return -x.format.signBit;
  }
  reportSubnormals(env, x);
  return x.kind === 'infinity' ? x.format.signBit - 1n : BigInt(binadeOf(x));
}

const indexBits = (format: FloatFormat): number => (format.bits === 16 ? 5 : 6);
const fractionsByFormat = new Map<FloatFormat, readonly bigint[]>();

/** The fractions of the 32 or 64 powers of two whose exponents are evenly spaced from zero to one. */
export function exponentialFractions(format: FloatFormat): readonly bigint[] {
  const fractions =
    fractionsByFormat.get(format) ??
    times(1 << indexBits(format), (index) => {
      let power = exactInteger(1n, index);
      for (let roots = 0; roots < indexBits(format); roots++) power = exactRoot(power, 128);
      return unsigned(roundToUnits(power, -format.fractionBits, TIES_TO_EVEN).units, format.fractionBits);
    });
  fractionsByFormat.set(format, fractions);
  return fractions;
}

/** FEXPA: the low bits of an integer pick a fraction, and those above are the exponent field. */
export function exponential(format: FloatFormat, x: bigint): bigint {
  const exponent = ((x >> BigInt(indexBits(format))) << BigInt(format.fractionBits)) & format.infinity;
  return exponent | exponentialFractions(format)[Number(unsigned(x, indexBits(format)))];
}
