// Every integer has bounds, kept as doubles. From 2^53 up, `max` is a bound that the value stays below, so that the
// limits of 64-bit types are exact.
import { NO_ARGS, Node, type NodeOp, operation } from './node.js';

const EXACT = 2 ** 53;
const POWERS = Float64Array.from({ length: 1100 }, (_, exponent) => 2 ** exponent);

export const power = (exponent: number): number => POWERS[exponent];

/** A bound that was rounded, moved outwards. */
export const up = (bound: number): number => (Math.abs(bound) < EXACT ? bound : bound + Math.abs(bound) * 2 ** -50);
export const down = (bound: number): number => (Math.abs(bound) < EXACT ? bound : bound - Math.abs(bound) * 2 ** -50);

/** The `max` of a value that is shifted right. */
export function maxShiftedRight(max: number, bits: number): number {
  const scaled = max / power(bits);
  return max < EXACT ? Math.floor(scaled) : scaled < EXACT ? Math.ceil(scaled) - 1 : scaled;
}

export function rangeFits(min: number, max: number, bits: number, isSigned: boolean): boolean {
  if (!isSigned) return min >= 0 && max <= POWERS[bits] - 1;
  return min >= -POWERS[bits - 1] && max <= POWERS[bits - 1] - 1;
}

export const fits = ({ min, max }: Node, bits: number, isSigned: boolean): boolean =>
  rangeFits(min, max, bits, isSigned);

/** The least multiple of `step` bits that holds a range: unsigned if it can be, and otherwise in two's complement. */
export function bitsFor(min: number, max: number, step: number): number {
  if (step === 1 && min >= 0 && max < 2 ** 32) return Math.max(32 - Math.clz32(max), 1);
  let bits = step;
  while (!rangeFits(min, max, bits, min < 0)) bits += step;
  return bits;
}

const SMALL_CONSTANTS: Node[] = [];

export function constant(value: number | bigint): Node {
  const near = Number(value) + 0;
  if (near >= -1 && near <= 256) {
    SMALL_CONSTANTS[near + 1] ??= new Node('constant', 'integer', NO_ARGS, 0, near, near, near);
    return SMALL_CONSTANTS[near + 1];
  }
  if (Math.abs(near) < EXACT) return new Node('constant', 'integer', NO_ARGS, 0, near, near, near);
  const exact = BigInt(value);
  const rounded = BigInt(near);
  const [min, max] = [rounded <= exact ? near : down(near), rounded > exact ? near : up(near)];
  return new Node('constant', 'integer', NO_ARGS, 0, exact, min, max);
}

export const ZERO: Node = constant(0);
export const ONE: Node = constant(1);

/** An operation on integers, or the constant that its range pins it to. */
export function integer(op: NodeOp, args: readonly Node[], min: number, max: number, size = 0): Node {
  if (min === max && Math.abs(min) < EXACT) return constant(min);
  if (!Number.isFinite(max - min)) throw new Error('an integer has over a thousand bits');
  return operation(op, 'integer', args, size, min, max);
}

/** An operation whose result is any integer of some bits. */
export const ofBits = (op: NodeOp, args: readonly Node[], bits: number, isSigned: boolean, size = bits): Node =>
  isSigned
    ? integer(op, args, -power(bits - 1), power(bits - 1) - 1, size)
    : integer(op, args, 0, power(bits) - 1, size);

/** The same value, known to lie in a narrower range. */
export function within(value: Node, min: number, max: number): Node {
  if (value.op === 'constant' || (min <= value.min && value.max <= max)) return value;
  return integer('within', [value], Math.max(min, value.min), Math.min(max, value.max));
}
