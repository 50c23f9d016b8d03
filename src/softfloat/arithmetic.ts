// Arm's arithmetic on bit patterns.
import { AH, DZC, type FloatEnvironment } from '../core/float-control.js';
import { type Exact, exactInteger, exactProduct, exactQuotient, exactRoot, exactSum } from './exact.js';
import { type FloatFormat, isNaNPattern, powerOfTwo, withSign } from './formats.js';
import { currentRounding, DOWNWARD, round, silencedByAH } from './round.js';
import { invalid, propagateNaN, reportSubnormals, type Unpacked, unpack } from './unpack.js';

export type BinaryOperation = (env: FloatEnvironment, format: FloatFormat, x: bigint, y: bigint) => bigint;

/** What is added: an operand or an unrounded product, but not a NaN. */
export interface Term extends Exact {
  readonly kind: Unpacked['kind'];
}

export const isZeroTimesInfinity = (x: Term, y: Term): boolean =>
  (x.kind === 'zero' && y.kind === 'infinity') || (x.kind === 'infinity' && y.kind === 'zero');

/** The unrounded product, of anything but zero and infinity. */
export function product(x: Term, y: Term): Term {
  const { negative, significand, exponent } = exactProduct(x, y);
  return { kind: x.kind === 'finite' ? y.kind : x.kind, negative, significand, exponent };
}

export function roundTerm(env: FloatEnvironment, format: FloatFormat, term: Term, rounding?: number): bigint {
  return term.kind === 'infinity'
    ? withSign(format, term.negative, format.infinity)
    : round(env, format, term, rounding);
}

/** Adds two terms, and rounds once. */
export function roundSum(
  env: FloatEnvironment,
  format: FloatFormat,
  x: Term,
  y: Term,
  rounding: number = currentRounding(env),
): bigint {
  const signsDiffer = x.negative !== y.negative;
  if (x.kind === 'infinity' && y.kind === 'infinity' && signsDiffer) return invalid(env, format);
  if (x.kind === 'infinity') return roundTerm(env, format, x);
  if (y.kind === 'infinity') return roundTerm(env, format, y);
  const sum = exactSum(x, y);
  if (sum.significand === 0n && signsDiffer) return withSign(format, rounding === DOWNWARD, 0n);
  return round(env, format, sum, rounding);
}

const negated = ({ kind, negative, significand, exponent }: Term): Term => ({
  kind,
  negative: !negative,
  significand,
  exponent,
});

/** An operation that passes NaNs on in the usual way, from what it does with other operands. One that `divides` by zero has no use for its dividend. */
export const onNumbers =
  (
    compute: (env: FloatEnvironment, format: FloatFormat, x: Unpacked, y: Unpacked) => bigint,
    divides = false,
  ): BinaryOperation =>
  (env, format, first, second) => {
    const x = unpack(env, format, first);
    const y = unpack(env, format, second);
    const nan = propagateNaN(env, format, x, y);
    if (nan !== undefined) return nan;
    if (!(divides && y.kind === 'zero')) reportSubnormals(env, x, y);
    return compute(env, format, x, y);
  };

export const add: BinaryOperation = onNumbers(roundSum);

export const subtract: BinaryOperation = onNumbers((env, format, x, y) => roundSum(env, format, x, negated(y)));

export const multiply: BinaryOperation = onNumbers((env, format, x, y) =>
  isZeroTimesInfinity(x, y) ? invalid(env, format) : roundTerm(env, format, product(x, y)),
);

/** FMULX, in which zero times infinity is two. */
export const multiplyExtended: BinaryOperation = onNumbers((env, format, x, y) =>
  isZeroTimesInfinity(x, y)
    ? withSign(format, x.negative !== y.negative, powerOfTwo(format, 1))
    : roundTerm(env, format, product(x, y)),
);

export const divide: BinaryOperation = onNumbers((env, format, x, y) => {
  const negative = x.negative !== y.negative;
  if (x.kind === y.kind && x.kind !== 'finite') return invalid(env, format);
  if (x.kind === 'finite' && y.kind === 'zero') env.fpsr |= DZC;
  if (x.kind === 'infinity' || y.kind === 'zero') return withSign(format, negative, format.infinity);
  if (y.kind === 'infinity') return withSign(format, negative, 0n);
  return round(env, format, exactQuotient(x, y, format.fractionBits + 1));
}, true);

export function squareRoot(env: FloatEnvironment, format: FloatFormat, bits: bigint): bigint {
  const x = unpack(env, format, bits);
  const nan = propagateNaN(env, format, x);
  if (nan !== undefined) return nan;
  if (x.negative && x.kind !== 'zero') return invalid(env, format);
  reportSubnormals(env, x);
  return x.kind === 'finite' ? round(env, format, exactRoot(x, format.fractionBits + 1)) : x.bits;
}

/** `addend + first * second`, rounded once. The factors may have a narrower format. */
export function multiplyAdd(
  env: FloatEnvironment,
  format: FloatFormat,
  addend: bigint,
  first: bigint,
  second: bigint,
  factorFormat: FloatFormat = format,
): bigint {
  const a = unpack(env, format, addend);
  const x = unpack(env, factorFormat, first);
  const y = unpack(env, factorFormat, second);
  // Without AH, the addend's NaN comes first, but a product with no value outranks a quiet one.
  const isAlternate = (env.fpcr & AH) !== 0;
  const addendWins = a.kind === 'signalling' || (isAlternate && a.kind === 'quiet');
  if (isZeroTimesInfinity(x, y) && !addendWins) return invalid(env, format);
  const nan = propagateNaN(env, format, ...(isAlternate ? [x, y, a] : [a, x, y]));
  if (nan !== undefined) return nan;
  const result = roundSum(env, format, a, product(x, y));
  if (!isNaNPattern(format, result)) reportSubnormals(env, a, x, y);
  return result;
}

/** A step of Newton's method, `(whole + x * y) * 2 ** power`, rounded once. Zero times infinity counts as zero. */
const newtonStep = (whole: bigint, power: number): BinaryOperation => {
  const step = onNumbers((env, format, x, y) => {
    const start = exactInteger(whole, power);
    if (isZeroTimesInfinity(x, y)) return round(env, format, start);
    const term = product(x, y);
    return roundSum(env, format, { ...start, kind: 'finite' }, { ...term, exponent: term.exponent + power });
  });
  return (env, ...operands) => step(silencedByAH(env), ...operands);
};

export const reciprocalStep: BinaryOperation = newtonStep(2n, 0);
export const reciprocalRootStep: BinaryOperation = newtonStep(3n, -1);

/** Multiplies by two to any power. */
export function scale(env: FloatEnvironment, format: FloatFormat, bits: bigint, power: bigint): bigint {
  const x = unpack(env, format, bits);
  reportSubnormals(env, x);
  // Any larger power overflows or underflows just the same.
  const exponent = x.exponent + Math.max(-4096, Math.min(Number(power), 4096));
  return propagateNaN(env, format, x) ?? roundTerm(env, format, { ...x, exponent });
}
