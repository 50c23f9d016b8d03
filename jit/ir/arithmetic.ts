// Sums, products, shifts and extremes of unbounded integers.
import { select } from './conditions.js';
import { bigIntOf, is, isConstant, type Node, numberOf, withConstant } from './node.js';
import { constant, down, integer, maxShiftedRight, power, up, ZERO } from './ranges.js';

const MAX_VARIABLE_SHIFT = 511;
/** No integer that varies has more. */
const MAX_BITS = 1023;

export function add(a: Node, b: Node): Node {
  if (isConstant(a)) return isConstant(b) ? constant(bigIntOf(a) + bigIntOf(b)) : add(b, a);
  if (is(b, 0)) return a;
  if (isConstant(b) && withConstant(a, 'add')) return add(a.args[0], add(a.args[1], b));
  return integer('add', [a, b], down(a.min + b.min), up(a.max + b.max));
}

export function subtract(a: Node, b: Node): Node {
  if (isConstant(b)) return add(a, constant(-(b.detail as number)));
  return a === b ? ZERO : integer('subtract', [a, b], down(a.min - b.max), up(a.max - b.min));
}

export function multiply(a: Node, b: Node): Node {
  if (isConstant(a)) return isConstant(b) ? constant(bigIntOf(a) * bigIntOf(b)) : multiply(b, a);
  if (is(b, -1)) return subtract(ZERO, a);
  if (isConstant(b) && b.min > 0 && b.max < 2 ** 31 && (b.min & (b.min - 1)) === 0)
    return shiftLeftBy(a, 31 - Math.clz32(b.min));
  const [p, q, r, s] = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
  return integer('multiply', [a, b], down(Math.min(p, q, r, s)) + 0, up(Math.max(p, q, r, s)) + 0);
}

/** Rounded towards zero, and 0 for a zero divisor. Both fit 32 bits, or both are unsigned and fit 64. */
export function divide(a: Node, b: Node): Node {
  if (is(b, 0)) return ZERO;
  if (isConstant(a) && isConstant(b)) return constant(bigIntOf(a) / bigIntOf(b));
  const size = Math.max(a.max, up(-a.min));
  return integer('divide', [a, b], a.min < 0 || b.min < 0 ? -size : 0, size);
}

export function shiftLeftBy(value: Node, amount: number): Node {
  if (amount <= 0) return amount === 0 ? value : shiftRightBy(value, -amount);
  if (isConstant(value)) return constant(bigIntOf(value) << BigInt(amount));
  if (withConstant(value, 'shiftLeft')) return shiftLeftBy(value.args[0], amount + numberOf(value.args[1]));
  const scale = power(amount);
  return integer('shiftLeft', [value, constant(amount)], value.min * scale, up(value.max * scale));
}

export function shiftRightBy(value: Node, amount: number): Node {
  if (amount <= 0) return amount === 0 ? value : shiftLeftBy(value, -amount);
  if (isConstant(value)) return constant(bigIntOf(value) >> BigInt(amount));
  if (amount > MAX_BITS) return shiftRightBy(value, MAX_BITS);
  if (withConstant(value, 'shiftLeft')) return shiftLeftBy(value.args[0], numberOf(value.args[1]) - amount);
  if (withConstant(value, 'shiftRight')) return shiftRightBy(value.args[0], amount + numberOf(value.args[1]));
  const [min, max] = [Math.floor(value.min / power(amount)), maxShiftedRight(value.max, amount)];
  return integer('shiftRight', [value, constant(amount)], min, max);
}

function checkAmount({ min, max }: Node): void {
  if (min < 0 || max > MAX_VARIABLE_SHIFT) throw new Error(`a shift by ${min} to ${max} bits needs a mask or a clamp`);
}

export function shiftLeft(value: Node, amount: Node): Node {
  if (isConstant(amount)) return shiftLeftBy(value, numberOf(amount));
  checkAmount(amount);
  const scale = power(amount.max);
  return integer(
    'shiftLeft',
    [value, amount],
    Math.min(value.min, value.min * scale),
    Math.max(value.max, up(value.max * scale)),
  );
}

export function shiftRight(value: Node, amount: Node): Node {
  if (isConstant(amount)) return shiftRightBy(value, numberOf(amount));
  checkAmount(amount);
  return integer('shiftRight', [value, amount], Math.min(value.min, 0), Math.max(value.max, -1));
}

function extreme(op: 'min' | 'max', a: Node, b: Node): Node {
  if (isConstant(a) && isConstant(b)) return bigIntOf(a) < bigIntOf(b) === (op === 'min') ? a : b;
  if (a === b || a.max <= b.min) return op === 'max' ? b : a;
  if (b.max <= a.min) return op === 'max' ? a : b;
  // A limit that only one arm can pass belongs in that arm.
  const [condition, ...arms] = a.op === 'select' && isConstant(b) ? a.args : [];
  if (arms.some((arm) => (op === 'min' ? arm.max <= b.max : arm.min >= b.min)))
    return select(condition, extreme(op, arms[0], b), extreme(op, arms[1], b));
  return integer(op, [a, b], Math[op](a.min, b.min), Math[op](a.max, b.max));
}

export const minimum = (a: Node, b: Node): Node => extreme('min', a, b);
export const maximum = (a: Node, b: Node): Node => extreme('max', a, b);

export function absolute(a: Node): Node {
  if (a.min >= 0) return a;
  return isConstant(a) ? subtract(ZERO, a) : integer('abs', [a], 0, Math.max(up(-a.min), a.max));
}

/** `count` low bits set. */
export function ones(count: Node): Node {
  if (isConstant(count)) return constant((1n << BigInt(Math.max(numberOf(count), 0))) - 1n);
  return integer('ones', [count], 0, power(count.max) - 1);
}

/** A value as a part that varies and a small constant, so that neighbouring addresses share a base. */
export function splitOffset(value: Node): [Node, number] {
  if (isConstant(value)) return value.max < 2 ** 31 && value.min > -(2 ** 31) ? [ZERO, value.min] : [value, 0];
  if (value.op === 'add') {
    const [[a, x], [b, y]] = [splitOffset(value.args[0]), splitOffset(value.args[1])];
    return x === 0 && y === 0 ? [value, 0] : [add(a, b), x + y];
  }
  const isScaled = withConstant(value, 'multiply') || withConstant(value, 'shiftLeft');
  if (!isScaled || !value.varies) return [value, 0];
  const factor = value.op === 'multiply' ? numberOf(value.args[1]) : power(numberOf(value.args[1]));
  const [rest, offset] = splitOffset(value.args[0]);
  return [multiply(rest, constant(factor)), offset * factor];
}
