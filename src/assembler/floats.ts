import { DOUBLE, type FloatFormat, withSign } from '../softfloat/formats.js';
import { round } from '../softfloat/round.js';
import { unpack } from '../softfloat/unpack.js';
import { type Expression, integerOf, readExpression } from './expression.js';
import { squeezed } from './macros.js';
import type { Cursor } from './tokens.js';

/** GNU lets a letter say that a number is a float, as in `0f1.5`. */
const LITERAL =
  /^(?:0[fd](?=[-+.\d])|0e(?=-?\d*\.))?([-+]?)(?:(inf|infinity|[qs]?nan)|(?=\.?\d)(\d*)\.?(\d*)(?:e([-+]?\d+))?)$/;
/** A longer number is read as an expression. */
const LONGEST_LITERAL = 2000;

function bitsOf(number: number, format: FloatFormat): bigint {
  const env = { fpcr: 0, fpsr: 0 };
  const x = unpack(env, DOUBLE, new BigUint64Array(Float64Array.of(number).buffer)[0]);
  return x.kind === 'finite'
    ? round(env, format, x)
    : withSign(format, x.negative, number === 0 ? 0n : format.infinity);
}

/** The bits of `digits × 10^power`. Going by way of a double would round twice. */
function decimalBits(digits: string, power: number, format: FloatFormat): bigint {
  const near = Number(`${digits}e${power}`);
  if (near === 0 || near === Infinity) return bitsOf(near, format);
  const [scale, divisor] = [10n ** BigInt(Math.max(power, 0)), 10n ** BigInt(Math.max(-power, 0))];
  const extraBits = 64 + 4 * Math.max(-power, 0);
  const dividend = (BigInt(digits) * scale) << BigInt(extraBits);
  const significand = (dividend / divisor) | BigInt(dividend % divisor !== 0n);
  return round({ fpcr: 0, fpsr: 0 }, format, { negative: false, significand, exponent: -extraBits });
}

function literalBits(text: string, format: FloatFormat): bigint | undefined {
  const match = text.length <= LONGEST_LITERAL && LITERAL.exec(text);
  if (!match) return undefined;
  const [, sign, name, whole, fraction, power = '0'] = match;
  // The NaN of GNU and LLVM has every bit of its payload set.
  const nan = format.signBit - 1n - (name === 'snan' ? format.quietBit : 0n);
  const special = name?.startsWith('inf') ? format.infinity : nan;
  const exponent = Math.min(Math.max(Number(power), -1e6), 1e6);
  return withSign(
    format,
    sign === '-',
    name ? special : decimalBits(whole + fraction, exponent - fraction.length, format),
  );
}

/** Reads a value of `.float` or its like. The result is its bits, or an expression that gives them. */
export function readFloat(cursor: Cursor, format: FloatFormat): bigint | Expression {
  const { token, at } = cursor;
  const bits = literalBits(squeezed(cursor.item()).toLowerCase(), format);
  if (bits !== undefined) return bits;
  cursor.at = at;
  const expression = readExpression(cursor);
  return (scope) => {
    const value = expression(scope);
    return {
      number: bitsOf(typeof value.number === 'number' ? value.number : Number(integerOf(value, token)), format),
    };
  };
}
