// Operations on doubles that also tell which way they rounded, from which any format and mode can be had.
// Doubles travel in typed arrays, since V8 boxes those that are passed to a call.

/** The operands, in the order in which their NaNs take precedence. */
export const operands: Float64Array = new Float64Array(3);

/** The nearest double to the result, and a number with the sign of what it lacks: NaN where that is not known. */
export const estimate: Float64Array = new Float64Array(2);
export const VALUE = 0;
export const ERROR = 1;

/** `downward` is the one rounding mode in which terms that cancel make a negative zero. */
export type Estimator = (downward: boolean) => void;

/** A smaller product may have lost bits of its error to underflow. */
const SMALLEST_PRODUCT = 2 ** -900;

function sumError(total: number, x: number, y: number): number {
  const yPart = total - x;
  return x - (total - yPart) + (y - yPart);
}

function productError(product: number, x: number, y: number): number {
  if (x === 0 || y === 0) return 0;
  const xSpread = x * (2 ** 27 + 1);
  const ySpread = y * (2 ** 27 + 1);
  const xHigh = xSpread - (xSpread - x);
  const yHigh = ySpread - (ySpread - y);
  const error = xHigh * yHigh - product + xHigh * (y - yHigh) + (x - xHigh) * yHigh + (x - xHigh) * (y - yHigh);
  return Math.abs(product) > SMALLEST_PRODUCT ? error : Number.NaN;
}

export function sum(downward: boolean): void {
  const x = operands[0];
  const y = operands[1];
  estimate[VALUE] = downward ? -(-x - y) : x + y;
  estimate[ERROR] = sumError(x + y, x, y);
}

export function difference(downward: boolean): void {
  operands[1] = -operands[1];
  sum(downward);
}

export function product(): void {
  estimate[VALUE] = operands[0] * operands[1];
  estimate[ERROR] = productError(estimate[VALUE], operands[0], operands[1]);
}

export function quotient(): void {
  const x = operands[0];
  const y = operands[1];
  const ratio = x / y;
  const remainder = x - ratio * y - productError(ratio * y, ratio, y);
  estimate[VALUE] = ratio;
  estimate[ERROR] = y < 0 ? -remainder : remainder;
}

export function root(): void {
  const value = Math.sqrt(operands[0]);
  estimate[VALUE] = value;
  estimate[ERROR] = operands[0] - value * value - productError(value * value, value, value);
}

/** The first operand plus the product of the others. */
export function fusedSum(downward: boolean): void {
  const addend = operands[0];
  const term = operands[1] * operands[2];
  const total = downward ? -(-term - addend) : term + addend;
  const first = productError(term, operands[1], operands[2]);
  const second = sumError(total, term, addend);
  let rest = first + second;
  const lost = sumError(rest, first, second);
  // A rest of few bits may make a tie that the exact one does not, so it moves off, to the exact one's side.
  if (lost !== 0 && rest * 2 ** 48 + rest - rest * 2 ** 48 === rest)
    rest += Math.sign(lost) * Math.abs(rest) * 2 ** -52;
  const value = rest === 0 || !Number.isFinite(rest) ? total : total + rest;
  estimate[VALUE] = value;
  estimate[ERROR] = sumError(value, total, rest) + lost;
}

/** `(whole + x * y) * factor`, for a factor that is a power of two. */
export const newtonStep =
  (whole: number, factor: number): Estimator =>
  (downward) => {
    operands[2] = operands[0];
    operands[0] = whole;
    fusedSum(downward);
    estimate[VALUE] *= factor;
  };

export function maximum(): void {
  estimate[VALUE] = Math.max(operands[0], operands[1]);
  estimate[ERROR] = 0;
}

export function minimum(): void {
  estimate[VALUE] = Math.min(operands[0], operands[1]);
  estimate[ERROR] = 0;
}
