// Two products added to a single. Each source holds a pair of 16-bit values.
import { DN, EBF, type FloatEnvironment, FZ, OFC, TO_ODD } from '../core/float-control.js';
import { add, isZeroTimesInfinity, product, roundSum, roundTerm } from './arithmetic.js';
import { BFLOAT, defaultNaNOf, type FloatFormat, HALF, isNaNPattern, SINGLE } from './formats.js';
import { invalid, propagateNaN, type Unpacked, unpack } from './unpack.js';

export type DotProduct = (env: FloatEnvironment, addend: bigint, first: bigint, second: bigint) => bigint;

const unpackPair = (env: FloatEnvironment, format: FloatFormat, pair: bigint): Unpacked[] => [
  unpack(env, format, pair & 0xffffn),
  unpack(env, format, pair >> 16n),
];

/** The products are summed and rounded, and then added with a second rounding. */
const fusedDot =
  (format: FloatFormat): DotProduct =>
  (env, addend, first, second) => {
    const x = unpackPair(env, format, first);
    const y = unpackPair(env, format, second);
    // A signalling NaN comes first here, even under AH.
    const nans = [...x, ...y].filter(({ kind }) => kind === 'signalling');
    const sum = (): bigint =>
      isZeroTimesInfinity(x[0], y[0]) || isZeroTimesInfinity(x[1], y[1])
        ? invalid(env, SINGLE)
        : roundSum(env, SINGLE, product(x[0], y[0]), product(x[1], y[1]));
    return add(env, SINGLE, addend, propagateNaN(env, SINGLE, ...nans, ...x, ...y) ?? sum());
  };

export const halfDot: DotProduct = fusedDot(HALF);

/** One step of BFloat16 arithmetic, which ignores FPCR, raises nothing, and overflows to infinity. */
function bfloatStep(
  format: FloatFormat,
  first: bigint,
  second: bigint,
  compute: (env: FloatEnvironment, x: Unpacked, y: Unpacked) => bigint,
): bigint {
  const env = { fpcr: FZ | DN, fpsr: 0 };
  const x = unpack(env, format, first);
  const y = unpack(env, format, second);
  const result = propagateNaN(env, SINGLE, x, y) ?? compute(env, x, y);
  return env.fpsr & OFC ? (result & SINGLE.signBit) | SINGLE.infinity : result;
}

const bfloatProduct = (first: bigint, second: bigint): bigint =>
  bfloatStep(BFLOAT, first, second, (env, x, y) =>
    isZeroTimesInfinity(x, y) ? SINGLE.defaultNaN : roundTerm(env, SINGLE, product(x, y), TO_ODD),
  );

const bfloatSum = (first: bigint, second: bigint): bigint =>
  bfloatStep(SINGLE, first, second, (env, x, y) => roundSum(env, SINGLE, x, y, TO_ODD));

/** Under EBF it works as with halves, but still gives the default NaN and raises nothing. */
export const bfloatDot: DotProduct = (env, addend, first, second) => {
  if (env.fpcr & EBF) return fusedDot(BFLOAT)({ fpcr: env.fpcr | DN, fpsr: 0 }, addend, first, second);
  const products = bfloatSum(
    bfloatProduct(first & 0xffffn, second & 0xffffn),
    bfloatProduct(first >> 16n, second >> 16n),
  );
  const total = bfloatSum(addend, products);
  return isNaNPattern(SINGLE, total) ? defaultNaNOf(env, SINGLE) : total;
};
