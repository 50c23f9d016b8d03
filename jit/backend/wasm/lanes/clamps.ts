// Saturating and halving arithmetic, without the wider lanes that their exact sums would need.
import { bigIntOf, is, type Node, withConstant } from '../../../ir/node.js';
import { fits } from '../../../ir/ranges.js';
import type { Op } from '../../op.js';
import { column, everyLane, firstOf, fitOf, type Lanes, mapLanes, type Packer, packAll, type Rule } from './packer.js';
import { truncate } from './shuffles.js';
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

export const saturated: Rule = (packer, lanes, bits, first) => {
  const isSigned = first.min < 0;
  if (!everyLane(lanes, (lane) => clampedValue(lane, bits, isSigned) !== undefined)) return undefined;
  const values = mapLanes(lanes, (lane) => clampedValue(lane, bits, isSigned));
  const { op } = firstOf(values);
  const isOfLanes = (value: Node): boolean => value.op === op && value.args.every((term) => fits(term, bits, isSigned));
  if ((op === 'add' || op === 'subtract') && everyLane(values, isOfLanes)) {
    const [a, b] = [0, 1].map((index) => packer.pack(column(values, index), bits));
    return saturatingSum(op === 'add' ? 'add' : 'sub', a, b, bits, isSigned);
  }
  const fitsTwice = bits < 64 && everyLane(values, (value) => fits(value, 2 * bits, true));
  return fitsTwice ? narrowing(packer, values, bits, isSigned) : undefined;
};

/** Half of sums of two lanes, or of two lanes and one. */
export function halved(packer: Packer, totals: Lanes, bits: number): Op | undefined {
  const roundsUp = everyLane(totals, ({ op, args }) => op === 'add' && is(args[1], 1));
  const sums = roundsUp ? column(totals, 0) : totals;
  const fit = everyLane(sums, ({ op }) => op === 'add') ? fitOf(bits, column(sums, 0), column(sums, 1)) : undefined;
  if (fit?.bits !== bits) return undefined;
  const [a, b] = [0, 1].map((index) => packer.pack(column(sums, index), bits));
  if (roundsUp && !fit.isSigned && bits <= 16) return v.onIntegers('avgr_u', bits, a, b);
  const half = v.shiftRight(v.xor(a, b), 1, bits, fit.isSigned);
  return roundsUp ? v.onIntegers('sub', bits, v.or(a, b), half) : v.onIntegers('add', bits, v.and(a, b), half);
}
