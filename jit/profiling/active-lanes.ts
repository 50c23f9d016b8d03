// How a region reads a gauge.
import { times } from '../../src/core/big-integers.js';
import { add, minimum, multiply, shiftRightBy, subtract } from '../ir/arithmetic.js';
import { and, countOnes, field, hasBit, load } from '../ir/bits.js';
import { select } from '../ir/conditions.js';
import type { Node } from '../ir/node.js';
import { constant } from '../ir/ranges.js';
import { statePlace } from '../plan/parts.js';
import { pOffset } from '../runtime/scratch.js';
import { allElements } from '../specializer/pending-registers.js';
import type { Gauge } from './recorder.js';

const predicateBits = (n: number, bits: number): Node => load(statePlace(pOffset(n)), bits / 8);

/** A counter's lowest set bit gives the size of what it counts, the bits above that how many, and bit 15 inverts. */
function counted({ predicate, bits: allBytes }: Gauge, { size, countBits }: NonNullable<Gauge['counter']>): Node {
  const counter = predicateBits(predicate, 16);
  const bytes = minimum(field(and(counter, subtract(counter, constant(1))), 1, countBits), constant(allBytes));
  const lanesEvery = (step: number): Node => {
    const first = shiftRightBy(add(bytes, constant(step - 1)), Math.log2(step));
    return select(hasBit(counter, 15), subtract(constant(allBytes / step), first), first);
  };
  return [3, 2, 1, 0].reduce(
    (otherwise, bit) => select(hasBit(counter, bit), lanesEvery(Math.max(1 << bit, size / 8)), otherwise),
    constant(0),
  );
}

function countOf(gauge: Gauge): Node {
  const { predicate, fullAt, bits, tile, counter } = gauge;
  if (counter) return counted(gauge, counter);
  const active = (n: number, depth = 1, part = 0): Node => {
    const lanes = allElements(fullAt * depth, bits) << BigInt((part * fullAt) / 8);
    return countOnes(and(predicateBits(n, bits), constant(lanes)), bits);
  };
  if (!tile) return active(predicate);
  const { columns, depth } = tile;
  const parts = times(depth, (part) => multiply(active(predicate, depth, part), active(columns, depth, part)));
  return parts.reduce((sum, part) => add(sum, part));
}

export const activeLanes = (gauge: Gauge): Node => field(countOf(gauge), 0, 16);
