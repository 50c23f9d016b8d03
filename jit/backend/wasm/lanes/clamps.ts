// Saturating and halving arithmetic, without the wider lanes that their exact sums would need.
import { shiftRight } from '../../../ir/arithmetic.js';
import { field, invert } from '../../../ir/bits.js';
import { equal, less, select } from '../../../ir/conditions.js';
import { bigIntOf, is, type Node, withConstant } from '../../../ir/node.js';
import { constant, fits, ZERO } from '../../../ir/ranges.js';
import type { Op } from '../../op.js';
import { column, everyLane, fitOf, type Lanes, mapLanes, type Packer, packAll, type Rule } from './packer.js';
import { shuffle, truncate } from './shuffles.js';
import * as v from './vectors.js';

/** The value that a node clamps to the whole range of a lane. A limit that it cannot pass is left out of the IR. */
function clampedValue(node: Node, bits: number, isSigned: boolean): Node | undefined {
  const highest = (1n << BigInt(isSigned ? bits - 1 : bits)) - 1n;
  const without = (value: Node, op: 'min' | 'max', limit: bigint): Node =>
    withConstant(value, op) && bigIntOf(value.args[1]) === limit ? value.args[0] : value;
  const value = without(without(node, 'min', highest), 'max', isSigned ? ~highest : 0n);
  return value !== node && fits(node, bits, isSigned) ? value : undefined;
}

function saturatingSum(name: 'add' | 'sub', a: Op, b: Op, bits: number, isSigned: boolean): Op {
  if (bits <= 16) return v.onIntegers(`${name}_sat_${v.signOf(isSigned)}`, bits, a, b);
  if (!isSigned) return v.onIntegers(name, bits, a, v.extreme('min', b, name === 'add' ? v.invert(a) : a, bits, false));
  const wrapped = v.onIntegers(name, bits, a, b);
  const overflows = v.and(v.xor(wrapped, a), v.xor(name === 'add' ? wrapped : a, b));
  const limit = v.xor(v.shiftRight(a, bits - 1, bits, true), v.lowOnes(bits - 1, bits));
  return v.blend(v.shiftRight(overflows, bits - 1, bits, true), limit, wrapped);
}

function narrowing(packer: Packer, values: Lanes, bits: number, isSigned: boolean): Op {
  const wide = packAll(packer, values, 2 * bits);
  if (bits <= 16)
    return v.onIntegers(`narrow_${v.shapeOf(2 * bits)}_${v.signOf(isSigned)}`, bits, wide[0], wide[1] ?? wide[0]);
  const [low, high] = [0, 4].map((skipped) => truncate(wide, 64, 32, values.length, skipped));
  const isInRange = v.onIntegers('eq', 32, high, isSigned ? v.shiftRight(low, 31, 32, true) : v.ZEROS);
  return v.blend(isInRange, low, v.xor(v.shiftRight(high, 31, 32, true), v.lowOnes(isSigned ? 31 : 32, 32)));
}

/** A shift has overflowed if shifting back gives another value. */
function saturatingShift(shifted: Node, bits: number, isSigned: boolean): Node {
  const [value, amount] = shifted.args;
  const highest = constant((1n << BigInt(isSigned ? bits - 1 : bits)) - 1n);
  const [wrapped, isNegative] = [field(shifted, 0, bits, isSigned), less(value, ZERO)];
  const isWhole = equal(shiftRight(wrapped, amount), field(value, 0, bits, isSigned));
  return isSigned
    ? select(isWhole, wrapped, select(isNegative, invert(highest), highest))
    : select(isNegative, ZERO, select(isWhole, wrapped, highest));
}

/** The factors of a rounded product of two Q15 numbers. */
function q15Factors(value: Node): readonly Node[] | undefined {
  const total = value.op === 'shiftRight' && is(value.args[1], 15) ? value.args[0] : undefined;
  const product = total?.op === 'add' && is(total.args[1], 1 << 14) ? total.args[0] : undefined;
  return product?.op === 'multiply' && product.args.every((arg) => fits(arg, 16, true)) ? product.args : undefined;
}

export const saturated: Rule = (packer, lanes, bits, first) => {
  const isSigned = first.min < 0;
  if (!everyLane(lanes, (lane) => clampedValue(lane, bits, isSigned) !== undefined)) return undefined;
  const values = mapLanes(lanes, (lane) => clampedValue(lane, bits, isSigned));
  const isSum = ({ op, args }: Node): boolean =>
    (op === 'add' || op === 'subtract') && args.every((term) => fits(term, bits, isSigned));
  if (everyLane(values, isSum)) {
    const [a, b] = [0, 1].map((index) => packer.pack(column(values, index), bits));
    const [sums, differences] = (['add', 'sub'] as const).map((name) => saturatingSum(name, a, b, bits, isSigned));
    const sourceOf = (value: Node | undefined): Op | undefined => value && (value.op === 'add' ? sums : differences);
    return shuffle(
      Array.from({ length: 16 }, (_, index) => {
        const source = sourceOf(values[Math.floor((8 * index) / bits)]);
        return source && { source, index };
      }),
    );
  }
  if (bits === 16 && isSigned && everyLane(values, (value) => q15Factors(value) !== undefined)) {
    const factors = [0, 1].map((index) => mapLanes(values, (value) => q15Factors(value)?.[index]));
    return v.onIntegers('q15mulr_sat_s', 16, ...factors.map((side) => packer.pack(side, 16)));
  }
  const isShift = ({ op, args }: Node): boolean =>
    op === 'shiftLeft' && fits(args[0], bits, isSigned || args[0].min < 0);
  if (everyLane(values, isShift))
    return packer.pack(
      mapLanes(values, (value) => saturatingShift(value, bits, isSigned)),
      bits,
    );
  const fitsTwice = bits < 64 && everyLane(values, (value) => fits(value, 2 * bits, true));
  return fitsTwice ? narrowing(packer, values, bits, isSigned) : undefined;
};

/** Half of sums or differences of two lanes, or of sums of two lanes and one. */
export function halved(packer: Packer, totals: Lanes, bits: number): Op | undefined {
  const roundsUp = everyLane(totals, ({ op, args }) => op === 'add' && is(args[1], 1));
  const sums = roundsUp ? column(totals, 0) : totals;
  const subtracts = !roundsUp && everyLane(sums, ({ op }) => op === 'subtract');
  const isSum = subtracts || everyLane(sums, ({ op }) => op === 'add');
  const fit = isSum ? fitOf(bits, column(sums, 0), column(sums, 1)) : undefined;
  if (fit?.bits !== bits) return undefined;
  const [a, b] = [0, 1].map((index) => packer.pack(column(sums, index), bits));
  if (roundsUp && !fit.isSigned && bits <= 16) return v.onIntegers('avgr_u', bits, a, b);
  const half = v.shiftRight(v.xor(a, b), 1, bits, fit.isSigned);
  if (subtracts) return v.onIntegers('sub', bits, half, v.and(b, v.invert(a)));
  return roundsUp ? v.onIntegers('sub', bits, v.or(a, b), half) : v.onIntegers('add', bits, v.and(a, b), half);
}
