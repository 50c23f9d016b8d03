// Operations on 128-bit vectors. `bits` is the size of a lane.
import { isConstant, NO_OPS, Op, operation } from '../../op.js';
import { narrowed, widened } from '../words.js';

const INTEGER_SHAPES: Readonly<Record<number, string>> = { 8: 'i8x16', 16: 'i16x8', 32: 'i32x4', 64: 'i64x2' };
const FLOAT_SHAPES: Readonly<Record<number, string>> = { 32: 'f32x4', 64: 'f64x2' };

export const shapeOf = (bits: number): string => INTEGER_SHAPES[bits];
export const signOf = (isSigned: boolean): string => (isSigned ? 's' : 'u');

export const vector = (name: string, ...args: Op[]): Op => operation(name, 'v128', args);
export const onIntegers = (name: string, bits: number, ...args: Op[]): Op =>
  operation(`${INTEGER_SHAPES[bits]}.${name}`, 'v128', args);
export const onFloats = (name: string, bits: number, ...args: Op[]): Op =>
  operation(`${FLOAT_SHAPES[bits]}.${name}`, 'v128', args);

/** Sixteen bytes as a string, so that equal ones compare equal. */
export const byteString = (bytes: ArrayLike<number>): string => String.fromCharCode.apply(null, bytes as number[]);
export const constantVector = (bytes: ArrayLike<number>): Op =>
  new Op('constant', 'v128', NO_OPS, 0, byteString(bytes));

const scratch = new DataView(new ArrayBuffer(16));
const scratchBytes = new Uint8Array(scratch.buffer);

export function constantLanes(bits: number, laneAt: (lane: number) => number | bigint): Op {
  for (let lane = 0; lane < 128 / bits; lane++) {
    const value = laneAt(lane);
    if (bits === 64) scratch.setBigUint64(8 * lane, BigInt(value), true);
    else if (bits === 32) scratch.setUint32(4 * lane, Number(value), true);
    else if (bits === 16) scratch.setUint16(2 * lane, Number(value), true);
    else scratch.setUint8(lane, Number(value));
  }
  return constantVector(scratchBytes);
}

export const repeated = (value: number | bigint, bits: number): Op => constantLanes(bits, () => value);
export const lowOnes = (count: number, bits: number): Op => repeated((1n << BigInt(count)) - 1n, bits);
export const topBits = (bits: number): Op => repeated(1n << BigInt(bits - 1), bits);

export const ZEROS: Op = repeated(0, 8);
export const ONES: Op = repeated(-1, 8);

const isZeros = (op: Op): boolean => isConstant(op) && op.detail === ZEROS.detail;
const isOnes = (op: Op): boolean => isConstant(op) && op.detail === ONES.detail;

export const invert = (a: Op): Op => (a.name === 'v128.not' ? a.args[0] : vector('v128.not', a));
export const or = (a: Op, b: Op): Op => (isZeros(a) ? b : isZeros(b) ? a : vector('v128.or', a, b));
export const xor = (a: Op, b: Op): Op => (isOnes(b) ? invert(a) : vector('v128.xor', a, b));

export function and(a: Op, b: Op): Op {
  if (isOnes(a) || isOnes(b)) return isOnes(a) ? b : a;
  if (b.name === 'v128.not') return vector('v128.andnot', a, b.args[0]);
  return a.name === 'v128.not' ? vector('v128.andnot', b, a.args[0]) : vector('v128.and', a, b);
}

/** Each byte of the mask that matters has all its bits alike. */
export function blend(mask: Op, a: Op, b: Op): Op {
  if (mask.name === 'v128.not') return blend(mask.args[0], b, a);
  if (isZeros(a) || isZeros(b)) return isZeros(b) ? and(a, mask) : and(b, invert(mask));
  return isOnes(a) ? or(mask, b) : vector('v128.bitselect', a, b, mask);
}

export const int32 = (value: number): Op => new Op('constant', 'i32', NO_OPS, value);

export const shiftLeft = (a: Op, amount: number, bits: number): Op =>
  amount === 0 ? a : amount >= bits ? ZEROS : onIntegers('shl', bits, a, int32(amount));

export function shiftRight(a: Op, amount: number, bits: number, isSigned: boolean): Op {
  if (amount === 0) return a;
  if (!isSigned) return amount >= bits ? ZEROS : onIntegers('shr_u', bits, a, int32(amount));
  if (amount >= bits - 1 && (bits === 8 || bits === 64)) return onIntegers('lt_s', bits, a, ZEROS);
  return onIntegers('shr_s', bits, a, int32(Math.min(amount, bits - 1)));
}

export function less(a: Op, b: Op, bits: number, isSigned: boolean): Op {
  if (isSigned || bits < 64) return onIntegers(`lt_${signOf(isSigned)}`, bits, a, b);
  return onIntegers('lt_s', bits, xor(a, topBits(bits)), xor(b, topBits(bits)));
}

export function extreme(name: 'min' | 'max', a: Op, b: Op, bits: number, isSigned: boolean): Op {
  if (bits < 64) return onIntegers(`${name}_${signOf(isSigned)}`, bits, a, b);
  return name === 'min' ? blend(less(a, b, bits, isSigned), a, b) : blend(less(a, b, bits, isSigned), b, a);
}

export const widenHalf = (a: Op, half: 'low' | 'high', from: number, isSigned: boolean): Op =>
  onIntegers(`extend_${half}_${shapeOf(from)}_${signOf(isSigned)}`, 2 * from, a);

/** Whether an op puts the upper half of its first argument in the lower. */
const movesHalfDown = ({ name, detail }: Op): boolean =>
  name === 'i8x16.shuffle' && (detail as string).startsWith(byteString([8, 9, 10, 11, 12, 13, 14, 15]));

/** The low lanes, made wider. */
export function extend(a: Op, from: number, to: number, isSigned: boolean): Op {
  if (from === to) return a;
  const wider = movesHalfDown(a) ? widenHalf(a.args[0], 'high', from, isSigned) : widenHalf(a, 'low', from, isSigned);
  return extend(wider, 2 * from, to, isSigned);
}

export const splat = (word: Op, bits: number): Op => onIntegers('splat', bits, bits === 64 ? word : narrowed(word));

export const withLane = (a: Op, lane: number, word: Op, bits: number): Op =>
  operation(`${shapeOf(bits)}.replace_lane`, 'v128', [a, bits === 64 ? word : narrowed(word)], lane);

/** A lane as an unsigned word. */
export function laneOf(a: Op, lane: number, bits: number): Op {
  if (bits === 64) return operation('i64x2.extract_lane', 'i64', [a], lane);
  return widened(operation(`${shapeOf(bits)}.extract_lane${bits < 32 ? '_u' : ''}`, 'i32', [a], lane));
}

/** The top bit of each lane, in a word. */
export const topBitsOf = (a: Op, bits: number): Op => widened(operation(`${shapeOf(bits)}.bitmask`, 'i32', [a]));
