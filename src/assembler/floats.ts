import { DOUBLE, type FloatFormat, withSign } from '../softfloat/formats.js';
import { round } from '../softfloat/round.js';
import { unpack } from '../softfloat/unpack.js';
import { type Expression, integerOf, readExpression } from './expression.js';
import type { Cursor } from './tokens.js';

function bitsOf(number: number, format: FloatFormat): bigint {
  const env = { fpcr: 0, fpsr: 0 };
  const x = unpack(env, DOUBLE, new BigUint64Array(Float64Array.of(number).buffer)[0]);
  return x.kind === 'finite'
    ? round(env, format, x)
    : withSign(format, x.negative, number === 0 ? 0n : format.infinity);
}

/** Reads a value of `.float` or its like. The expression gives its bits. */
export function readFloat(cursor: Cursor, format: FloatFormat): Expression {
  const { token } = cursor;
  const sign = withSign(format, token.text === '-', 0n);
  const at = cursor.at + Number(token.text === '-' || token.text === '+');
  const name = cursor.tokens[at].text.toLowerCase();
  if (/^(inf|infinity|nan)$/.test(name)) {
    cursor.at = at + 1;
    // The NaN of GNU and LLVM has every bit of its payload set.
    return () => ({ number: sign | (name === 'nan' ? format.signBit - 1n : format.infinity) });
  }
  const expression = readExpression(cursor);
  return (scope) => {
    const value = expression(scope);
    const number = typeof value.number === 'number' ? value.number : Number(integerOf(value, token));
    // An integer has no negative zero of its own.
    return { number: number === 0 ? sign : bitsOf(number, format) };
  };
}
