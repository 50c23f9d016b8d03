// Operations on doubles, and between them and integers. Nothing is rearranged, since that would change the rounding.
import { truth } from './conditions.js';
import { bigIntOf, isConstant, NO_ARGS, Node, type NodeOp, numberOf, operation, same, withConstant } from './node.js';
import { constant, ofBits } from './ranges.js';

export const realConstant = (value: number): Node => new Node('constant', 'real', NO_ARGS, 0, value, 0, 0);

const FOLDS = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  negate: (a: number): number => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  nearest: (a: number): number => (Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a)),
  fround: Math.fround,
  min: Math.min,
  max: Math.max,
} satisfies Partial<Record<NodeOp, unknown>>;

export type RealOp = keyof typeof FOLDS;

export function real(op: RealOp, a: Node, b?: Node): Node {
  if (isConstant(a) && (!b || isConstant(b))) return realConstant(FOLDS[op](numberOf(a), b ? numberOf(b) : 0));
  if (a.op === 'negate' && op === 'negate') return a.args[0];
  return operation(op, 'real', b ? [a, b] : [a]);
}

export const fusedMultiplyAdd = (x: Node, y: Node, addend: Node, bits: number): Node =>
  operation('fusedMultiplyAdd', 'real', [x, y, addend], bits);

export function compareReals(op: 'equal' | 'less' | 'lessOrEqual', a: Node, b: Node): Node {
  if (!isConstant(a) || !isConstant(b)) return operation(op, 'condition', [a, b]);
  const [x, y] = [numberOf(a), numberOf(b)];
  return truth(op === 'equal' ? x === y : op === 'less' ? x < y : x <= y);
}

export function valueOfHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (fraction + 1024) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
  return bits & 0x8000 ? -size : size;
}

const scratch = new DataView(new ArrayBuffer(8));

const isSignBit = (value: Node, size: number): boolean => same(value, constant(1n << BigInt(size - 1)));

/** The value of a half, single or double, given just its bits. A NaN loses its payload. */
export function realOfBits(bits: Node, size: number): Node {
  if (isConstant(bits)) {
    if (size === 16) return realConstant(valueOfHalf(numberOf(bits)));
    scratch.setBigUint64(0, bigIntOf(bits), true);
    return realConstant(size === 32 ? scratch.getFloat32(0, true) : scratch.getFloat64(0, true));
  }
  const [source, operand] = bits.args;
  if (bits.op === 'bitsOfReal' && bits.size === size) return source;
  if (withConstant(bits, 'xor') && isSignBit(operand, size)) return real('negate', realOfBits(source, size));
  if (bits.op === 'unsigned' && bits.size === size - 1 && source.op === 'bitsOfReal' && source.size === size)
    return real('abs', source.args[0]);
  return operation('realOfBits', 'real', [bits], size);
}

/** The format must hold the value exactly, and it is never a NaN where the result is used. */
export function bitsOfReal(value: Node, size: number): Node {
  if (!isConstant(value)) return ofBits('bitsOfReal', [value], size, false);
  scratch.setFloat64(0, numberOf(value), true);
  if (size === 64) return constant(scratch.getBigUint64(0, true));
  if (size === 32) {
    scratch.setFloat32(0, numberOf(value), true);
    return constant(scratch.getUint32(0, true));
  }
  // Scaled like this, a half has the same exponent field and fraction as a single.
  scratch.setFloat32(0, numberOf(value) * 2 ** -112, true);
  const single = scratch.getUint32(0, true);
  return constant(((single >>> 16) & 0x8000) | Math.min((single & 0x7fffffff) >> 13, 0x7c00));
}

/** The integer must fit 32 bits, signed or not. */
export const realOfInteger = (value: Node): Node =>
  isConstant(value) ? realConstant(numberOf(value)) : operation('realOfInteger', 'real', [value]);

/** The integer part of a real that is known to fit up to 33 bits. */
export function integerOfReal(value: Node, bits: number, isSigned: boolean): Node {
  if (!isConstant(value)) return ofBits('integerOfReal', [value], bits, isSigned);
  return constant(Number.isFinite(numberOf(value)) ? Math.trunc(numberOf(value)) : 0);
}
