// Operations on doubles that also tell which way they rounded, from which any format and mode can be had. The operands
// are scaled to near 1 first, so nothing overflows. Doubles travel in typed arrays, since V8 boxes those that are
// passed to a call.

/** The operands, in the order in which their NaNs take precedence. */
export const operands: Float64Array = new Float64Array(3);
/** The nearest double to the scaled result, and a number with the sign of what it lacks. */
export const estimate: Float64Array = new Float64Array(2);
export const VALUE = 0;
export const ERROR = 1;

const operandWords = new Int32Array(operands.buffer);
const power = new Float64Array(1);
const powerWords = new Int32Array(power.buffer);

/** A term this many binades below another can only nudge the rounding, however much smaller it really is. */
const NEGLIGIBLE = -200;
const EXPONENT_OF_ZERO = -5000;

export function powerOfTwo(exponent: number): number {
  powerWords[1] = (Math.max(exponent, NEGLIGIBLE) + 1023) << 20;
  return power[0];
}

/** Scales a finite operand to between 1 and 2, and gives the exponent that it had. */
export function normalize(index: number): number {
  if (operands[index] === 0) return EXPONENT_OF_ZERO;
  const isSubnormal = (operandWords[2 * index + 1] & 0x7ff00000) === 0;
  if (isSubnormal) operands[index] *= 2 ** 64;
  const high = operandWords[2 * index + 1];
  operandWords[2 * index + 1] = (high & 0x800fffff) | 0x3ff00000;
  return ((high >> 20) & 0x7ff) - (isSubnormal ? 1087 : 1023);
}

export function sumError(total: number, x: number, y: number): number {
  const yPart = total - x;
  return x - (total - yPart) + (y - yPart);
}

function productError(product: number, x: number, y: number): number {
  const xSpread = x * (2 ** 27 + 1);
  const ySpread = y * (2 ** 27 + 1);
  const xHigh = xSpread - (xSpread - x);
  const yHigh = ySpread - (ySpread - y);
  return xHigh * yHigh - product + xHigh * (y - yHigh) + (x - xHigh) * yHigh + (x - xHigh) * (y - yHigh);
}

// Each of these gives the power of two by which the estimate must be scaled back.

export function quotient(): number {
  const exponent = normalize(0) - normalize(1);
  const x = operands[0];
  const y = operands[1];
  const ratio = x / y;
  const remainder = x - ratio * y - productError(ratio * y, ratio, y);
  estimate[VALUE] = ratio;
  estimate[ERROR] = y < 0 ? -remainder : remainder;
  return exponent;
}

export function root(): number {
  const exponent = normalize(0);
  const x = exponent & 1 ? 2 * operands[0] : operands[0];
  const value = Math.sqrt(x);
  estimate[VALUE] = value;
  estimate[ERROR] = x - value * value - productError(value * value, value, value);
  return exponent >> 1;
}

/** The first operand plus the product of the others. Terms that cancel make a negative zero only when rounding down. */
export function fusedSum(isDownward: boolean): number {
  const addendExponent = normalize(0);
  const productExponent = normalize(1) + normalize(2);
  const exponent = Math.max(addendExponent, productExponent);
  const addend = operands[0] * powerOfTwo(addendExponent - exponent);
  const x = operands[1] * powerOfTwo(productExponent - exponent);
  const term = x * operands[2];
  const total = isDownward ? -(-term - addend) : term + addend;
  const first = productError(term, x, operands[2]);
  const second = sumError(total, term, addend);
  let rest = first + second;
  const lost = sumError(rest, first, second);
  // A rest of few bits may make a tie that the exact one does not, so it moves off, to the exact one's side.
  if (lost !== 0 && rest * 2 ** 48 + rest - rest * 2 ** 48 === rest)
    rest += Math.sign(lost) * Math.abs(rest) * 2 ** -52;
  const value = rest === 0 ? total : total + rest;
  estimate[VALUE] = value;
  estimate[ERROR] = sumError(value, total, rest) + lost;
  return exponent;
}
