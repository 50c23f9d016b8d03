// Operations on int32 words and on conditions, folded as far as their arguments allow.
import { FALSE, is, isConstant, NO_OPS, not, Op, operation, same, TRUE, truth, withConstant } from '../op.js';
import type { Words } from '../splitter.js';

const SIGN = 1 << 31;

const SMALL_WORDS: Op[] = [];

export function word(value: number): Op {
  const known = value >= 0 && value < 64 ? SMALL_WORDS[value] : undefined;
  if (known) return known;
  const op = new Op('constant', 'i32', NO_OPS, value | 0);
  op.mayBeOne = op.mustBeOne = value | 0;
  if (value >= 0 && value < 64) SMALL_WORDS[value] = op;
  return op;
}

const ZERO = word(0);

export const realConstant = (value: number): Op => new Op('constant', 'f64', NO_OPS, value);

function withBits(op: string, args: readonly Op[], mayBeOne: number, mustBeOne: number): Op {
  if (mayBeOne === mustBeOne) return word(mustBeOne);
  const node = operation(op, 'i32', args);
  node.mayBeOne = mayBeOne;
  node.mustBeOne = mustBeOne;
  return node;
}

function add(a: Op, b: Op): Op {
  if (isConstant(a)) return isConstant(b) ? word(a.value + b.value) : add(b, a);
  if (is(b, 0)) return a;
  if (isConstant(b) && withConstant(a, 'add')) return add(a.args[0], word(a.args[1].value + b.value));
  // Constants move outwards, so that the addresses of neighbouring lanes share a base.
  if (withConstant(a, 'add')) return add(add(a.args[0], b), a.args[1]);
  if (withConstant(b, 'add')) return add(add(a, b.args[0]), b.args[1]);
  if (b.name === 'subtract' && is(b.args[0], 0)) return subtract(a, b.args[1]);
  if (a.name === 'subtract' && is(a.args[0], 0)) return subtract(b, a.args[1]);
  return operation('add', 'i32', [a, b]);
}

function subtract(a: Op, b: Op): Op {
  if (isConstant(b)) return add(a, word(-b.value));
  if (b.name === 'subtract' && is(b.args[0], 0)) return add(a, b.args[1]);
  return a === b ? ZERO : operation('subtract', 'i32', [a, b]);
}

function multiply(a: Op, b: Op): Op {
  if (isConstant(a)) return isConstant(b) ? word(Math.imul(a.value, b.value)) : multiply(b, a);
  if (is(b, 0)) return ZERO;
  if (is(b, -1)) return subtract(ZERO, a);
  if (isConstant(b) && (b.value & (b.value - 1)) === 0) return shiftLeft(a, word(31 - Math.clz32(b.value)));
  return operation('multiply', 'i32', [a, b]);
}

function and(a: Op, b: Op): Op {
  if (isConstant(a) && !isConstant(b)) return and(b, a);
  if (a === b || (a.mayBeOne & ~b.mustBeOne) === 0) return a;
  if ((b.mayBeOne & ~a.mustBeOne) === 0) return b;
  if (isConstant(b) && withConstant(a, 'and')) return and(a.args[0], word(a.args[1].value & b.value));
  const kept = isConstant(b) ? lowBits(a, 32 - Math.clz32(b.value)) : a;
  return withBits('and', [kept, b], a.mayBeOne & b.mayBeOne, a.mustBeOne & b.mustBeOne);
}

function or(a: Op, b: Op): Op {
  if (isConstant(a) && !isConstant(b)) return or(b, a);
  if (a === b || (b.mayBeOne & ~a.mustBeOne) === 0) return a;
  return withBits('or', [a, b], a.mayBeOne | b.mayBeOne, a.mustBeOne | b.mustBeOne);
}

function xor(a: Op, b: Op): Op {
  if (isConstant(a)) return isConstant(b) ? word(a.value ^ b.value) : xor(b, a);
  if (is(b, 0)) return a;
  if (isConstant(b) && withConstant(a, 'xor')) return xor(a.args[0], word(a.args[1].value ^ b.value));
  return a === b ? ZERO : withBits('xor', [a, b], a.mayBeOne | b.mayBeOne, 0);
}

/** As in JavaScript, only the low five bits of the amount count. */
function shift(op: string, apply: (value: number, amount: number) => number): (a: Op, amount: Op) => Op {
  return (a, amount) => {
    if (is(a, 0) || (amount.mayBeOne & 31) === 0) return a;
    if (!isConstant(amount)) return operation(op, 'i32', [a, lowBits(amount, 5)]);
    if (op === 'shiftRightSigned' && amount.value === 31 && withConstant(a, op))
      return shiftRightSigned(a.args[0], amount);
    return withBits(
      op,
      [a, word(amount.value & 31)],
      apply(a.mayBeOne, amount.value),
      apply(a.mustBeOne, amount.value),
    );
  };
}

const shiftLeft = shift('shiftLeft', (value, amount) => value << amount);
const shiftRight = shift('shiftRight', (value, amount) => (value >>> amount) | 0);
const shiftRightSigned: (a: Op, amount: Op) => Op = shift('shiftRightSigned', (value, amount) => value >> amount);

/** The low bits of a word, with the top one of them copied upwards. */
function signExtend(a: Op, bits: number): Op {
  const source = lowBits(a, bits);
  // A field that was moved down goes straight up from where it was.
  const moved = withConstant(source, 'shiftRight') && source.args[1].value + bits <= 32 ? source.args[1].value : 0;
  return shiftRightSigned(shiftLeft(moved ? source.args[0] : source, word(32 - bits - moved)), word(32 - bits));
}

const leadingZeros = (a: Op): Op => (isConstant(a) ? word(Math.clz32(a.value)) : withBits('clz32', [a], 63, 0));

/** The operations whose low bits depend only on those of their arguments. */
const CARRY_UPWARDS: Partial<Record<string, (a: Op, b: Op) => Op>> = { add, subtract, multiply, xor, or };

/** A word with the same low bits, without the masks and sign extensions, to some depth, that only change the others. */
export function lowBits(a: Op, bits: number, depth = 3): Op {
  if (bits >= 32) return a;
  const wanted = (1 << bits) - 1;
  if (withConstant(a, 'and') && (a.args[1].value & wanted) === wanted) return a.args[0];
  if (withConstant(a, 'shiftRightSigned') && a.args[1].value <= 32 - bits) {
    const [inner, amount] = a.args;
    if (inner.name === 'shiftLeft' && same(inner.args[1], amount)) return inner.args[0];
  }
  if ((a.mayBeOne & wanted) === 0) return ZERO;
  // A sum that is tested for a bit or two is wanted whole as well, and would be computed twice.
  if (depth === 0 || bits < 8) return a;
  const [left, right] = a.args;
  if (withConstant(a, 'shiftRight')) {
    const source = lowBits(left, bits + right.value, depth - 1);
    return source === left ? a : shiftRight(source, right);
  }
  const rebuild = CARRY_UPWARDS[a.name];
  if (!rebuild) return a;
  const [x, y] = [lowBits(left, bits, depth - 1), lowBits(right, bits, depth - 1)];
  return x === left && y === right ? a : rebuild(x, y);
}

function equal(a: Op, b: Op): Op {
  if (isConstant(a) && !isConstant(b)) return equal(b, a);
  if (same(a, b)) return TRUE;
  if ((a.mustBeOne & ~b.mayBeOne) | (b.mustBeOne & ~a.mayBeOne)) return FALSE;
  if (a.name === 'fromCondition' && isConstant(b)) return b.value ? a.args[0] : not(a.args[0]);
  if (a.name === 'xor' && is(b, 0)) return equal(a.args[0], a.args[1]);
  return operation('equal', 'condition', [a, b]);
}

function less(a: Op, b: Op): Op {
  if (isConstant(a) && isConstant(b)) return truth(a.value < b.value);
  if (a === b || (is(b, 0) && a.mayBeOne >= 0)) return FALSE;
  return operation('less', 'condition', [a, b]);
}

/** Flipping the signs keeps the comparison in int32, where `>>> 0` would make V8 deoptimize for large values. */
function lessUnsigned(a: Op, b: Op): Op {
  if (is(b, 0) || is(a, -1)) return FALSE;
  if (is(a, 0)) return not(equal(b, ZERO));
  return (a.mayBeOne | b.mayBeOne) >= 0 ? less(a, b) : less(xor(a, word(SIGN)), xor(b, word(SIGN)));
}

/** 0 or 1, without a branch: vector data would mispredict one. */
function fromCondition(condition: Op): Op {
  const [a, b] = condition.args;
  if (isConstant(condition)) return word(condition.value);
  if (condition.name === 'both') return and(fromCondition(a), fromCondition(b));
  if (condition.name === 'either') return or(fromCondition(a), fromCondition(b));
  if (condition.name === 'not' && (a.name === 'both' || a.name === 'either')) return xor(fromCondition(a), word(1));
  if (condition.name === 'less' && a.type === 'i32' && is(b, 0)) return shiftRight(a, word(31));
  return withBits('fromCondition', [condition], 1, 0);
}

function select(condition: Op, a: Op, b: Op): Op {
  if (isConstant(condition) || same(a, b)) return condition.value ? a : b;
  if (is(a, 1) && is(b, 0)) return fromCondition(condition);
  if (is(a, 0) && !isConstant(b)) return select(not(condition), b, a);
  const [left, right] = condition.args;
  const testsSign = condition.name === 'less' && left.type === 'i32' && is(right, 0);
  const mask = testsSign ? shiftRightSigned(left, word(31)) : subtract(ZERO, fromCondition(condition));
  return xor(b, and(xor(a, b), mask));
}

const PER_WORD = realConstant(2 ** -32);
/** Adding this rounds a double to an integer, and leaves that integer in the low bits. */
const ROUNDER = realConstant(1.5 * 2 ** 52);

/** A signed word as a double, and the low word of a double's integer part. */
export const toDouble = (a: Op): Op => (isConstant(a) ? realConstant(a.value) : operation('toDouble', 'f64', [a]));
export const truncate = (a: Op): Op => (isConstant(a) ? word(a.value) : operation('truncate', 'i32', [a]));

export const onDoubles = (name: string, ...args: Op[]): Op => operation(name, 'f64', args);

/** Subtracting a correction keeps the sign of a zero. An infinity comes out as a NaN. */
export function nearestEven(x: Op): Op {
  const even = onDoubles('multiply', realConstant(2), onDoubles('trunc', onDoubles('multiply', realConstant(0.5), x)));
  const rounded = onDoubles('subtract', onDoubles('add', onDoubles('subtract', even, x), ROUNDER), ROUNDER);
  return onDoubles('subtract', even, rounded);
}

/** A double is only near the product, but the exact low word corrects it. */
function highProduct(a: Op, b: Op): Op {
  if (is(a, 0) || is(b, 0)) return ZERO;
  const low = multiply(a, b);
  const near = onDoubles('multiply', onDoubles('multiply', toDouble(a), PER_WORD), toDouble(b));
  const high = onDoubles('add', onDoubles('subtract', near, onDoubles('multiply', toDouble(low), PER_WORD)), ROUNDER);
  return add(truncate(high), shiftRightSigned(low, word(31)));
}

function countOnes(a: Op, bits: number): Op {
  const pairs = subtract(a, and(shiftRight(a, word(1)), word(0x55555555)));
  const nibbles = add(and(pairs, word(0x33333333)), and(shiftRight(pairs, word(2)), word(0x33333333)));
  const bytes = and(add(nibbles, shiftRight(nibbles, word(4))), word(0x0f0f0f0f));
  return bits <= 8 ? bytes : shiftRight(multiply(bytes, word(0x01010101)), word(24));
}

export const WORDS: Words = {
  bits: 32,
  isHighProductSigned: true,
  constant: (value) => word(typeof value === 'number' ? value | 0 : Number(BigInt.asIntN(32, value))),
  ...{ add, subtract, multiply, highProduct, and, or, xor, shiftLeft, shiftRight, shiftRightSigned, signExtend },
  ...{ leadingZeros, countOnes, equal, less, lessUnsigned, fromCondition, select },
};
