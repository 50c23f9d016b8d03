// Bitwise operations on unbounded integers, and cutting them into fields and joining them again.
import { shiftRightBy } from './arithmetic.js';
import { isNonZero, select, truth } from './conditions.js';
import {
  bigIntOf,
  displaced,
  follows,
  is,
  isConstant,
  Node,
  numberOf,
  operation,
  type Place,
  placeOf,
  same,
  withConstant,
} from './node.js';
import { bitsFor, constant, fits, integer, ofBits, power, ZERO } from './ranges.js';

/** The unsigned integer in some bytes. A scalar register is only ever read whole. */
export function load(place: Place, bytes: number, op: 'load' | 'register' = 'load'): Node {
  const known = place.space.loads.get(place.offset);
  for (let index = 0; known !== undefined && index < known.length; index++)
    if (known[index].size === bytes && same(known[index].args[0], place.base)) return known[index];
  const node = new Node(op, 'integer', [place.base], bytes, place, 0, power(8 * bytes) - 1);
  if (known) known.push(node);
  else place.space.loads.set(place.offset, [node]);
  return node;
}

const isLoadable = (bytes: number): boolean => bytes === 1 || (bytes > 0 && bytes % 2 === 0);

function bitwise(op: 'and' | 'or' | 'xor', a: Node, b: Node): Node {
  const [min, max] = [Math.min(a.min, b.min), Math.max(a.max, b.max)];
  return ofBits(op, [a, b], bitsFor(min, max, Math.max(max, -min) < 2 ** 32 ? 1 : 8), min < 0, 0);
}

/** How many low bits a constant has set, if it has no others. */
function maskBits(mask: Node): number | undefined {
  if (mask.min <= 0) return undefined;
  if (mask.max < 2 ** 31) return (mask.min & (mask.min + 1)) === 0 ? 32 - Math.clz32(mask.min) : undefined;
  const value = bigIntOf(mask);
  return (value & (value + 1n)) === 0n ? value.toString(2).length : undefined;
}

export function and(a: Node, b: Node): Node {
  if (isConstant(a)) return isConstant(b) ? constant(bigIntOf(a) & bigIntOf(b)) : and(b, a);
  if (a === b || is(b, -1)) return a;
  if (isConstant(b) && withConstant(a, 'or') && (bigIntOf(b) & ~bigIntOf(a.args[1])) === 0n) return b;
  const bits = isConstant(b) ? maskBits(b) : undefined;
  if (bits) return field(a, 0, bits);
  if (a.min < 0 && b.min < 0) return bitwise('and', a, b);
  return integer('and', [a, b], 0, a.min < 0 ? b.max : b.min < 0 ? a.max : Math.min(a.max, b.max));
}

export function or(a: Node, b: Node): Node {
  if (isConstant(a)) return isConstant(b) ? constant(bigIntOf(a) | bigIntOf(b)) : or(b, a);
  return a === b || is(b, 0) ? a : bitwise('or', a, b);
}

export function xor(a: Node, b: Node): Node {
  if (isConstant(a)) return isConstant(b) ? constant(bigIntOf(a) ^ bigIntOf(b)) : xor(b, a);
  if (a === b || is(b, 0)) return a === b ? ZERO : a;
  if (isConstant(b) && withConstant(a, 'xor')) return xor(a.args[0], xor(a.args[1], b));
  return bitwise('xor', a, b);
}

export const invert = (a: Node): Node => xor(a, constant(-1));

const isWrapped = ({ op }: Node): boolean => op === 'unsigned' || op === 'signed';

/** Whether taking a field of it is likely to undo work, and not add some. */
const comesApart = ({ op }: Node): boolean =>
  op === 'constant' || op === 'load' || op === 'join' || op === 'select' || op === 'bitsOfReal';

/** `bits` bits of a value, from bit `low` up. Where they were loaded or joined, they are taken from the source. */
export function field(value: Node, low: number, bits: number, isSigned = false): Node {
  if (bits === 0) return ZERO;
  if (low === 0 && fits(value, bits, isSigned)) return value;
  if (isConstant(value))
    return constant((isSigned ? BigInt.asIntN : BigInt.asUintN)(bits, bigIntOf(value) >> BigInt(low)));
  const { op, args, size } = value;
  if (isWrapped(value) && low + bits <= size) return field(args[0], low, bits, isSigned);
  if (withConstant(value, 'shiftRight')) return field(args[0], low + numberOf(args[1]), bits, isSigned);
  if (op === 'load' && low % 8 === 0 && low + bits <= 8 * size && bits < 8 * size && isLoadable(bits / 8))
    return field(load(displaced(placeOf(value), low / 8), bits / 8), 0, bits, isSigned);
  if (op === 'join') {
    const parts = args.slice(Math.floor(low / size), Math.ceil((low + bits) / size));
    if (parts.length < args.length) return field(join(parts, size), low % size, bits, isSigned);
  }
  if (op === 'select' && (comesApart(args[1]) || comesApart(args[2])))
    return select(args[0], field(args[1], low, bits, isSigned), field(args[2], low, bits, isSigned));
  const shifted = shiftRightBy(value, low);
  return fits(shifted, bits, isSigned) ? shifted : ofBits(isSigned ? 'signed' : 'unsigned', [shifted], bits, isSigned);
}

/** The same field, as one whose own fields are not traced to its source. So all the lanes of a wider element look alike. */
export const sealed = (part: Node): Node =>
  part.op === 'unsigned' || part.op === 'shiftRight' ? integer('within', [part], part.min, part.max) : part;

const unsealed = (part: Node): Node => (part.op === 'within' ? part.args[0] : part);

/** The value of which a node is an unsigned field of some bits, and where that field starts. */
function originOf(part: Node, bits: number): [Node, number] {
  const inner = part.op === 'unsigned' && part.size === bits ? part.args[0] : part;
  return withConstant(inner, 'shiftRight') ? [inner.args[0], numberOf(inner.args[1])] : [inner, 0];
}

/** If the parts are neighbours in memory or in one value, the whole that they came from. */
function rejoined(parts: readonly Node[], bits: number): Node | undefined {
  const [first] = parts;
  if (first.op === 'load') {
    const isNext = (part: Node, index: number): boolean =>
      part.op === 'load' && 8 * part.size === bits && follows(placeOf(first), index * part.size, placeOf(part));
    const bytes = first.size * parts.length;
    return isLoadable(bytes) && parts.every(isNext) ? load(placeOf(first), bytes) : undefined;
  }
  if (first.op !== 'unsigned') return undefined;
  const [whole, low] = originOf(first, bits);
  const isNext = (part: Node, index: number): boolean => {
    const [source, start] = originOf(part, bits);
    return source === whole && start === low + index * bits;
  };
  return parts.every(isNext) ? field(whole, low, bits * parts.length) : undefined;
}

/** One unsigned value from the low `bits` bits of each part, lowest first. */
export function join(values: readonly Node[], bits: number): Node {
  const parts = values.map((part) => field(part, 0, bits));
  while (parts.length > 0 && is(parts[parts.length - 1], 0)) parts.pop();
  if (parts.length <= 1) return parts[0] ?? ZERO;
  if (parts.every(isConstant))
    return constant(parts.reduceRight((high, part) => (high << BigInt(bits)) | bigIntOf(part), 0n));
  const top = bitsFor(0, parts[parts.length - 1].max, 1);
  return rejoined(parts.map(unsealed), bits) ?? ofBits('join', parts, (parts.length - 1) * bits + top, false, bits);
}

export function hasBit(value: Node, index: number): Node {
  if (isConstant(value)) return truth(((bigIntOf(value) >> BigInt(index)) & 1n) === 1n);
  if (fits(value, index, false)) return truth(false);
  if (value.op === 'join' || value.op === 'select' || fits(value, 1, false)) return isNonZero(field(value, index, 1));
  if (isWrapped(value) && index < value.size) return hasBit(value.args[0], index);
  return operation('bit', 'condition', [value], index);
}

export function leadingZeros(value: Node, bits: number): Node {
  const own = field(value, 0, bits);
  if (isConstant(own)) return constant(is(own, 0) ? bits : bits - bigIntOf(own).toString(2).length);
  return integer('leadingZeros', [own], 0, bits, bits);
}

export function countOnes(value: Node, bits: number): Node {
  const own = field(value, 0, bits);
  if (isConstant(own)) return constant(bigIntOf(own).toString(2).replaceAll('0', '').length);
  return integer('countOnes', [own], 0, bits, bits);
}
