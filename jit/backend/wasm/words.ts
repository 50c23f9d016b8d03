// Operations on 64-bit words. An op's name is that of its WebAssembly instruction.
import { FALSE, is, isConstant, NO_OPS, not, Op, operation, same, TRUE, truth, withConstant } from '../op.js';
import type { Words } from '../splitter.js';

/** A constant that no double holds is kept as a bigint in the op's detail. */
export function word(value: number | bigint): Op {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return new Op('constant', 'i64', NO_OPS, value + 0);
  const wrapped = BigInt.asIntN(64, BigInt(value));
  const near = Number(wrapped);
  return new Op('constant', 'i64', NO_OPS, near, Number.isSafeInteger(near) ? undefined : wrapped);
}

export const signedOf = ({ value, detail }: Op): bigint => (detail as bigint | undefined) ?? BigInt(value);
const unsignedOf = (op: Op): bigint => BigInt.asUintN(64, signedOf(op));

const ZERO = word(0);
const LOW_HALF = word(2 ** 32 - 1);
const HALF = word(32);

type Binary = (a: Op, b: Op) => Op;

/** `simplify` sees any constant as its second argument. */
function commutative(
  name: string,
  fold: (a: bigint, b: bigint) => bigint,
  simplify: (a: Op, b: Op) => Op | false,
): Binary {
  const apply: Binary = (a, b) => {
    if (isConstant(a)) return isConstant(b) ? word(fold(signedOf(a), signedOf(b))) : apply(b, a);
    if (isConstant(b) && withConstant(a, name)) return apply(a.args[0], apply(a.args[1], b));
    return simplify(a, b) || operation(name, 'i64', [a, b]);
  };
  return apply;
}

const add = commutative(
  'i64.add',
  (a, b) => a + b,
  (a, b) => is(b, 0) && a,
);
const multiply = commutative(
  'i64.mul',
  (a, b) => a * b,
  (a, b) => (is(b, 0) ? b : is(b, 1) && a),
);
const and = commutative(
  'i64.and',
  (a, b) => a & b,
  (a, b) => (is(b, 0) ? b : (a === b || is(b, -1)) && a),
);
const or = commutative(
  'i64.or',
  (a, b) => a | b,
  (a, b) => (a === b || is(b, 0)) && a,
);
const xor = commutative(
  'i64.xor',
  (a, b) => a ^ b,
  (a, b) => (a === b ? ZERO : is(b, 0) && a),
);

const subtract: Binary = (a, b) => (isConstant(b) ? add(a, word(-signedOf(b))) : operation('i64.sub', 'i64', [a, b]));

const shift =
  (name: string, fold: (a: Op, amount: bigint) => bigint): Binary =>
  (a, amount) => {
    if (is(a, 0) || is(amount, 0)) return a;
    if (isConstant(a) && isConstant(amount)) return word(fold(a, signedOf(amount) & 63n));
    return operation(name, 'i64', [a, amount]);
  };

const shiftLeft = shift('i64.shl', (a, amount) => signedOf(a) << amount);
const shiftRight = shift('i64.shr_u', (a, amount) => unsignedOf(a) >> amount);
const shiftRightSigned = shift('i64.shr_s', (a, amount) => signedOf(a) >> amount);

function signExtend(a: Op, bits: number): Op {
  if (!isConstant(a) && (bits === 8 || bits === 16 || bits === 32)) return operation(`i64.extend${bits}_s`, 'i64', [a]);
  return shiftRightSigned(shiftLeft(a, word(64 - bits)), word(64 - bits));
}

function highProduct(a: Op, b: Op): Op {
  const [aLow, aHigh, bLow, bHigh] = [and(a, LOW_HALF), shiftRight(a, HALF), and(b, LOW_HALF), shiftRight(b, HALF)];
  const first = add(multiply(aHigh, bLow), shiftRight(multiply(aLow, bLow), HALF));
  const second = add(multiply(aLow, bHigh), and(first, LOW_HALF));
  return add(add(multiply(aHigh, bHigh), shiftRight(first, HALF)), shiftRight(second, HALF));
}

/** The low half as an i32, and an unsigned i32 as a word. */
export const narrowed = (a: Op): Op =>
  a.name === 'i64.extend_i32_u' ? a.args[0] : operation('i32.wrap_i64', 'i32', [a]);
export const widened = (a: Op): Op => operation('i64.extend_i32_u', 'i64', [a]);

function equal(a: Op, b: Op): Op {
  if (isConstant(a)) return isConstant(b) ? truth(same(a, b)) : equal(b, a);
  if (a === b) return TRUE;
  if (is(b, 0) && a.name === 'i64.extend_i32_u' && a.args[0].type === 'condition') return not(a.args[0]);
  return operation('i64.eq', 'condition', [a, b]);
}

const comparison =
  (name: string, read: (op: Op) => bigint): Binary =>
  (a, b) => {
    if (isConstant(a) && isConstant(b)) return truth(read(a) < read(b));
    return a === b ? FALSE : operation(name, 'condition', [a, b]);
  };

/** The same condition as an i32 that takes no branch to compute. */
function branchless(condition: Op): Op {
  const { name, args } = condition;
  if (name === 'not') return not(branchless(args[0]));
  if (name !== 'both' && name !== 'either') return condition;
  return operation(name === 'both' ? 'i32.and' : 'i32.or', 'condition', args.map(branchless));
}

const fromCondition = (condition: Op): Op =>
  isConstant(condition) ? word(condition.value) : widened(branchless(condition));

function select(condition: Op, a: Op, b: Op): Op {
  if (isConstant(condition) || same(a, b)) return condition.value ? a : b;
  return is(a, 1) && is(b, 0) ? fromCondition(condition) : operation('select', 'i64', [a, b, branchless(condition)]);
}

export const WORDS: Words = {
  bits: 64,
  constant: word,
  ...{ add, subtract, multiply, highProduct, and, or, xor, shiftLeft, shiftRight, shiftRightSigned, signExtend },
  ...{ equal, fromCondition, select },
  isHighProductSigned: false,
  leadingZeros: (a) => operation('i64.clz', 'i64', [a]),
  countOnes: (a) => operation('i64.popcnt', 'i64', [a]),
  less: comparison('i64.lt_s', signedOf),
  lessUnsigned: comparison('i64.lt_u', unsignedOf),
};
