import { AH, type FloatEnvironment, IOC } from '../core/float-control.js';
import { type BinaryOperation, onNumbers, roundTerm } from './arithmetic.js';
import { absolute, type FloatFormat, isNaNPattern, withSign } from './formats.js';
import { isNotANumber, reportSubnormals, type Unpacked, unpack } from './unpack.js';

export type Ordering = 'less' | 'equal' | 'greater' | 'unordered';

/** An integer that sorts as the number does, with both zeros alike. */
const rank = ({ format, negative, bits }: Unpacked): bigint => (negative ? -absolute(format, bits) : bits);

/** A signalling NaN is always an invalid operand, and a quiet one is if the comparison `signals`. */
export function compare(
  env: FloatEnvironment,
  format: FloatFormat,
  first: bigint,
  second: bigint,
  signals: boolean,
): Ordering {
  const x = unpack(env, format, first);
  const y = unpack(env, format, second);
  if (isNotANumber(x) || isNotANumber(y)) {
    if (signals || x.kind === 'signalling' || y.kind === 'signalling') env.fpsr |= IOC;
    return 'unordered';
  }
  reportSubnormals(env, x, y);
  return rank(x) < rank(y) ? 'less' : rank(x) > rank(y) ? 'greater' : 'equal';
}

/** As `<`, but with the negative zero below the positive one. */
const isBelow = (x: Unpacked, y: Unpacked): boolean => (x.negative === y.negative ? rank(x) < rank(y) : x.negative);

// Rounding changes nothing, but for a subnormal that FZ has left alone as an operand.
const larger = onNumbers((env, format, x, y) => roundTerm(env, format, isBelow(x, y) ? y : x));
const smaller = onNumbers((env, format, x, y) => roundTerm(env, format, isBelow(x, y) ? x : y));

/** Under AH the result is the second operand, as on x86, unless the first is strictly beyond it. */
const withAlternate =
  (usual: BinaryOperation, beyond: Ordering): BinaryOperation =>
  (env, format, x, y) =>
    env.fpcr & AH
      ? unpack(env, format, compare(env, format, x, y, true) === beyond ? x : y).bits
      : usual(env, format, x, y);

export const maximum: BinaryOperation = withAlternate(larger, 'greater');
export const minimum: BinaryOperation = withAlternate(smaller, 'less');

/** Makes a lone quiet NaN lose, by putting an infinity in its place. */
const preferringNumbers =
  (choose: BinaryOperation, loserIsNegative: boolean): BinaryOperation =>
  (env, format, x, y) => {
    const loses = (bits: bigint, other: bigint): boolean =>
      absolute(format, bits) >= format.defaultNaN && !isNaNPattern(format, other);
    const loser = withSign(format, loserIsNegative, format.infinity);
    return choose(env, format, loses(x, y) ? loser : x, loses(y, x) ? loser : y);
  };

export const maximumNumber: BinaryOperation = preferringNumbers(larger, true);
export const minimumNumber: BinaryOperation = preferringNumbers(smaller, false);
