import { type FloatEnvironment, IOC } from '../core/float-control.js';
import { type BinaryOperation, onNumbers } from './arithmetic.js';
import { absolute, type FloatFormat, withSign } from './formats.js';
import { isNotANumber, type Unpacked, unpack } from './unpack.js';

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
  return rank(x) < rank(y) ? 'less' : rank(x) > rank(y) ? 'greater' : 'equal';
}

/** As `<`, but with the negative zero below the positive one. */
const isBelow = (x: Unpacked, y: Unpacked): boolean => (x.negative === y.negative ? rank(x) < rank(y) : x.negative);

export const maximum: BinaryOperation = onNumbers((_env, _format, x, y) => (isBelow(x, y) ? y : x).bits);
export const minimum: BinaryOperation = onNumbers((_env, _format, x, y) => (isBelow(x, y) ? x : y).bits);

/** Makes a lone quiet NaN lose, by putting an infinity in its place. */
const preferringNumbers =
  (choose: BinaryOperation, loserIsNegative: boolean): BinaryOperation =>
  (env, format, x, y) => {
    const [xIsQuiet, yIsQuiet] = [x, y].map((bits) => absolute(format, bits) >= format.defaultNaN);
    const loser = withSign(format, loserIsNegative, format.infinity);
    return choose(env, format, xIsQuiet && !yIsQuiet ? loser : x, yIsQuiet && !xIsQuiet ? loser : y);
  };

export const maximumNumber: BinaryOperation = preferringNumbers(maximum, true);
export const minimumNumber: BinaryOperation = preferringNumbers(minimum, false);
