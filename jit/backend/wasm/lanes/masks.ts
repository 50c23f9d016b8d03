// Packs conditions as masks, and tests a condition in all lanes at once.

import { field } from '../../../ir/bits.js';
import { both, either, not } from '../../../ir/conditions.js';
import { isConstant, type Node, type NodeOp } from '../../../ir/node.js';
import type { Op } from '../../op.js';
import * as ops from '../../op.js';
import { WORDS, word } from '../words.js';
import {
  chunksOf,
  column,
  everyLane,
  firstOf,
  fitOf,
  isUniform,
  type Lanes,
  mapLanes,
  type Packer,
  packAll,
  type Rule,
} from './packer.js';
import { isSingle } from './reals.js';
import { shuffle, truncate } from './shuffles.js';
import * as v from './vectors.js';

const FLOAT_TESTS: Partial<Record<NodeOp, string>> = { equal: 'eq', less: 'lt', lessOrEqual: 'le' };

/** Masks that are best made in lanes of their own size, in lanes of another. */
function resized(packer: Packer, lanes: Lanes, own: number, bits: number): Op {
  if (own > bits) return truncate(packAll(packer, lanes, own), own, bits, lanes.length);
  const source = packer.pack(lanes, own);
  return shuffle(
    Array.from({ length: (lanes.length * bits) / 8 }, (_, at) => ({
      source,
      index: Math.floor((8 * at) / bits) * (own / 8) + (at % (own / 8)),
    })),
  );
}

const compare: Rule = (packer, lanes, bits, { op, args }) => {
  const [left, right] = [column(lanes, 0), column(lanes, 1)];
  if (args[0].type === 'real') {
    const own = everyLane(left, isSingle) && everyLane(right, isSingle) ? 32 : 64;
    if (own !== bits) return resized(packer, lanes, own, bits);
    return v.onFloats(FLOAT_TESTS[op] as string, bits, packer.pack(left, bits), packer.pack(right, bits));
  }
  const fit = fitOf(bits, left, right);
  if (fit?.bits !== bits) return fit && resized(packer, lanes, fit.bits, bits);
  const [a, b] = [packer.pack(left, bits), packer.pack(right, bits)];
  return op === 'equal' ? v.onIntegers('eq', bits, a, b) : v.less(a, b, bits, fit.isSigned);
};

/** Bits of one scalar, such as a predicate, or the same bit of each lane. */
const bit: Rule = (packer, lanes, bits, first) => {
  const values = column(lanes, 0);
  const start = first.size & ~15;
  if (isUniform(values) && everyLane(lanes, ({ size }) => (size & ~15) === start)) {
    const source = v.splat(packer.word(field(first.args[0], start, 16)), 16);
    const spread = bits > 8 ? source : shuffle(lanes.map((lane) => lane && { source, index: (lane.size >> 3) & 1 }));
    const wanted = v.constantLanes(bits, (lane) => 1 << ((lanes[lane]?.size ?? 0) & (bits > 8 ? 15 : 7)));
    return v.onIntegers('eq', bits, v.and(spread, wanted), wanted);
  }
  if (first.size >= 64 || !everyLane(lanes, ({ size }) => size === first.size)) return undefined;
  if (first.size >= bits) return resized(packer, lanes, 2 ** Math.ceil(Math.log2(first.size + 1)), bits);
  return v.shiftRight(v.shiftLeft(packer.pack(values, bits), bits - 1 - first.size, bits), bits - 1, bits, true);
};

export const CONDITION_RULES: Partial<Record<NodeOp, Rule>> = {
  equal: compare,
  less: compare,
  lessOrEqual: compare,
  bit,
  not: (packer, lanes, bits) => v.invert(packer.pack(column(lanes, 0), bits)),
  both: (packer, lanes, bits) => v.and(packer.pack(column(lanes, 0), bits), packer.pack(column(lanes, 1), bits)),
  either(packer, lanes, bits, { args: [first] }) {
    const [a, b] = [0, 1].map((index) => packer.pack(column(lanes, index), bits));
    return packer.isShared(column(lanes, 0)) ? ops.choose(packer.condition(first), v.ONES, b) : v.or(a, b);
  },
};

/** The narrowest lanes in which any of a condition's comparisons is made. */
function sizeOf({ op, args }: Node): number {
  if (op === 'not' || op === 'both' || op === 'either') return Math.min(...args.map(sizeOf));
  if (op === 'bit' || op === 'constant') return 64;
  return args[0].type === 'real' ? (args.every(isSingle) ? 32 : 64) : (fitOf(8, args)?.bits ?? 64);
}

const comparesReals = ({ op, args }: Node): boolean =>
  op === 'not' || op === 'both' || op === 'either' ? args.some(comparesReals) : args[0]?.type === 'real';

/** Templates put the usual reason for a condition first. This keeps only that, and so implies the condition. */
function usualCase(node: Node): Node {
  const [a, b] = node.args;
  if (node.op === 'both') return both(usualCase(a), usualCase(b));
  if (node.op !== 'either') return node;
  return comparesReals(a) ? usualCase(a) : either(a, usualCase(b));
}

function testAll(packer: Packer, lanes: Lanes): Op {
  const bits = Math.max(sizeOf(firstOf(lanes)), Math.min(2 ** Math.floor(Math.log2(128 / lanes.length)), 32), 8);
  const masks = new Map<number, Op>();
  for (const chunk of chunksOf(lanes, bits)) {
    const wanted = chunk.reduce((set, lane, index) => (lane ? set | (1 << index) : set), 0);
    if (wanted !== 0) masks.set(wanted, v.and(masks.get(wanted) ?? v.ONES, packer.pack(chunk, bits)));
  }
  let result = ops.TRUE;
  for (const [wanted, mask] of masks) {
    const isInverted = mask.name === 'v128.not';
    const found = v.topBitsOf(isInverted ? mask.args[0] : mask, bits);
    const relevant = wanted === 2 ** (128 / bits) - 1 ? found : WORDS.and(found, word(wanted));
    result = ops.both(result, WORDS.equal(relevant, word(isInverted ? 0 : wanted)));
  }
  return result;
}

export function allHold(packer: Packer, lanes: Lanes): Op {
  if (everyLane(lanes, isConstant)) return ops.truth(everyLane(lanes, ({ detail }) => detail === 1));
  const usual = mapLanes(lanes, usualCase);
  const quick = testAll(packer, usual);
  return usual.every((lane, index) => lane === lanes[index]) ? quick : ops.either(quick, testAll(packer, lanes));
}

function opposite(node: Node): Node {
  const [a, b] = node.args;
  return node.op === 'both' ? either(opposite(a), opposite(b)) : not(node);
}

export const anyHolds = (packer: Packer, lanes: Lanes): Op => ops.not(allHold(packer, mapLanes(lanes, opposite)));
