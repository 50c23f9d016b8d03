// Packs reals. The IR computes on doubles, and four singles do instead wherever they give the very same values.
import { type Node, type NodeOp, numberOf } from '../../../ir/node.js';
import { fits } from '../../../ir/ranges.js';
import { choose, type Op } from '../../op.js';
import { chunksOf, column, everyLane, firstOf, type Lanes, type Packer, type Rule } from './packer.js';
import { truncate } from './shuffles.js';
import * as v from './vectors.js';

const NAMES: Partial<Record<NodeOp, string>> = { subtract: 'sub', multiply: 'mul', divide: 'div', negate: 'neg' };

/** Of singles, these give a single exactly. The others give a double that rounds to what the op on singles gives. */
const EXACT = new Set<NodeOp>(['negate', 'abs', 'min', 'max', 'floor', 'ceil', 'trunc', 'nearest']);
const ROUNDING = new Set<NodeOp>(['add', 'subtract', 'multiply', 'divide', 'sqrt']);

const singles = new WeakMap<Node, boolean>();

const isHalf = ({ op, args, size }: Node): boolean =>
  op === 'negate' ? isHalf(args[0]) : op === 'realOfBits' && size === 16;

/** Whether a single holds a real's value. */
export function isSingle(node: Node): boolean {
  const { op, args, size } = node;
  if (op === 'constant') return Math.fround(numberOf(node)) === numberOf(node);
  if (op === 'fround' || op === 'realOfBits' || op === 'fusedMultiplyAdd') return size < 64;
  if (op === 'multiply') return args.every(isHalf);
  if (op !== 'branch' && !EXACT.has(op)) return false;
  if (!singles.has(node))
    singles.set(
      node,
      args.every((arg) => arg.type !== 'real' || isSingle(arg)),
    );
  return singles.get(node) as boolean;
}

const lanewise: Rule = (packer, lanes, bits, { op, args }) =>
  v.onFloats(NAMES[op] ?? op, bits, ...args.map((_, index) => packer.pack(column(lanes, index), bits)));

/** Four lanes of 32 bits, from doubles that an instruction turns into two such lanes. */
function fromDoubles(packer: Packer, values: Lanes, name: string): Op {
  const halves = chunksOf(values, 64).map((half) => v.vector(name, packer.pack(half, 64)));
  return truncate(halves, 128, 64, halves.length);
}

/** Reals as singles, rounded if they have to be. */
const asSingles = (packer: Packer, values: Lanes): Op =>
  everyLane(values, isSingle) ? packer.pack(values, 32) : fromDoubles(packer, values, 'f32x4.demote_f64x2_zero');

const signFor = (integers: Lanes): string => v.signOf(everyLane(integers, (integer) => fits(integer, 32, true)));

const fround: Rule = (packer, lanes) => {
  const values = column(lanes, 0);
  const first = firstOf(values);
  const isAlike = everyLane(values, ({ op }) => op === first.op);
  if (isAlike && first.op === 'realOfInteger')
    return v.vector(`f32x4.convert_i32x4_${signFor(column(values, 0))}`, packer.pack(column(values, 0), 32));
  if (isAlike && ROUNDING.has(first.op) && everyLane(values, ({ args }) => args.every(isSingle)))
    return lanewise(packer, values, 32, first);
  return asSingles(packer, values);
};

// Halves are moved by integer arithmetic and ordinary sums, because hosts are very slow on subnormal singles.
const words = (value: number): Op => v.repeated(value, 32);
const addWords = (a: Op, b: Op): Op => v.onIntegers('add', 32, a, b);
const REBIAS = (127 - 15) << 23;
const SMALLEST_NORMAL_HALF = REBIAS + (1 << 23);
/** The last place of this single, 0.5, is that of a subnormal half. */
const HALF_SHIFTER = 126 << 23;

function singlesOfHalves(halves: Op): Op {
  const magnitude = v.and(halves, words(0x7fff));
  const isSpecial = v.less(words(0x7bff), magnitude, 32, true);
  const normal = addWords(addWords(v.shiftLeft(magnitude, 13, 32), words(REBIAS)), v.and(isSpecial, words(REBIAS)));
  const subnormal = v.onFloats('sub', 32, v.or(magnitude, words(HALF_SHIFTER)), words(HALF_SHIFTER));
  const sign = v.shiftLeft(v.xor(halves, magnitude), 16, 32);
  return v.or(v.blend(v.less(magnitude, words(0x400), 32, true), subnormal, normal), sign);
}

function halvesOfSingles(values: Op): Op {
  const magnitude = v.onFloats('abs', 32, values);
  const normal = v.extreme(
    'min',
    v.shiftRight(addWords(magnitude, words(-REBIAS)), 13, 32, false),
    words(0x7c00),
    32,
    true,
  );
  const subnormal = v.xor(v.onFloats('add', 32, magnitude, words(HALF_SHIFTER)), words(HALF_SHIFTER));
  const sign = v.shiftRight(v.xor(values, magnitude), 16, 32, false);
  return v.or(v.blend(v.less(magnitude, words(SMALLEST_NORMAL_HALF), 32, true), subnormal, normal), sign);
}

/** Integers that were made in lanes of one size, in those of another. */
function resized(lanes: Lanes, make: (chunk: Lanes) => Op, own: number, bits: number, isSigned: boolean): Op {
  if (bits >= own) return v.extend(make(lanes), own, bits, isSigned);
  return truncate(
    chunksOf(lanes, own).map((chunk) => (chunk.some(Boolean) ? make(chunk) : v.ZEROS)),
    own,
    bits,
    lanes.length,
  );
}

export const CONVERSION_RULES: Partial<Record<NodeOp, Rule>> = {
  bitsOfReal(packer, lanes, bits, { size }) {
    const make = (values: Lanes): Op => {
      if (size === 64) return packer.pack(values, 64);
      return size === 32 ? asSingles(packer, values) : halvesOfSingles(asSingles(packer, values));
    };
    return resized(column(lanes, 0), make, Math.max(size, 32), bits, false);
  },
  integerOfReal(packer, lanes, bits, { min }) {
    const sign = v.signOf(min < 0);
    const make = (values: Lanes): Op =>
      everyLane(values, isSingle)
        ? v.vector(`i32x4.trunc_sat_f32x4_${sign}`, packer.pack(values, 32))
        : fromDoubles(packer, values, `i32x4.trunc_sat_f64x2_${sign}_zero`);
    return resized(column(lanes, 0), make, 32, bits, min < 0);
  },
};

export const REAL_RULES: Partial<Record<NodeOp, Rule>> = {
  ...Object.fromEntries([...EXACT, ...ROUNDING].map((op) => [op, lanewise])),
  fround,
  branch(packer, lanes, bits, { args: [condition] }) {
    const [mask, a, b] = [0, 1, 2].map((index) => packer.pack(column(lanes, index), bits));
    return packer.isShared(column(lanes, 0)) ? choose(packer.condition(condition), a, b) : v.blend(mask, a, b);
  },
  fusedMultiplyAdd(packer, lanes, bits) {
    const args = [0, 1, 2].map((index) => column(lanes, index));
    return v.onFloats(
      'relaxed_madd',
      bits,
      ...args.map((values) => (bits === 32 ? asSingles(packer, values) : packer.pack(values, 64))),
    );
  },
  realOfInteger: (packer, lanes) =>
    v.vector(`f64x2.convert_low_i32x4_${signFor(column(lanes, 0))}`, packer.pack(column(lanes, 0), 32)),
  realOfBits: (packer, lanes, bits, { size }) =>
    size === 16 ? singlesOfHalves(packer.pack(column(lanes, 0), 32)) : packer.pack(column(lanes, 0), bits),
};
