// What the rules that pack lanes into vectors have in common.
import type { Node, Place } from '../../../ir/node.js';
import { rangeFits } from '../../../ir/ranges.js';
import type { Op } from '../../op.js';
import type { Lanes, Router } from './router.js';

export type { Lanes };

export interface Packer {
  readonly router: Router;
  /**
   * A vector whose lanes of `bits` hold some values: the low bits of an integer, all ones for a condition that holds,
   * or a real as a single or a double.
   */
  pack(lanes: Lanes, bits: number): Op;
  loadVector(place: Place): Op;
  /** One lane at a time. */
  word(node: Node): Op;
  condition(node: Node): Op;
  /** Whether all the lanes test one bit of a scalar register, such as a flag of FPSR. That is worth a branch. */
  isShared(lanes: Lanes): boolean;
}

/** Packs lanes that all have the op of `first`. Nothing, if they are better done one at a time. */
export type Rule = (packer: Packer, lanes: Lanes, bits: number, first: Node) => Op | undefined;

export const firstOf = (lanes: Lanes): Node => lanes.find((lane) => lane !== undefined) as Node;
export const mapLanes = (lanes: Lanes, change: (node: Node) => Node | undefined): Lanes =>
  lanes.map((lane) => lane && change(lane));
export const column = (lanes: Lanes, index: number): Lanes => lanes.map((lane) => lane?.args[index]);
export const everyLane = (lanes: Lanes, test: (node: Node) => boolean): boolean =>
  lanes.every((lane) => !lane || test(lane));

export function isUniform(lanes: Lanes): boolean {
  const first = firstOf(lanes);
  return everyLane(lanes, (lane) => lane === first);
}

/** The lanes of each vector, when they are of `bits`. */
export function chunksOf<Lane>(lanes: readonly Lane[], bits: number): Lane[][] {
  const chunks: Lane[][] = [];
  for (let first = 0; first < lanes.length; first += 128 / bits) chunks.push(lanes.slice(first, first + 128 / bits));
  return chunks;
}

export const packAll = (packer: Packer, lanes: Lanes, bits: number): Op[] =>
  chunksOf(lanes, bits).map((chunk) => packer.pack(chunk, bits));

export interface Fit {
  readonly bits: number;
  readonly isSigned: boolean;
}

/** The narrowest lanes, of at least `least` bits, that hold all the values whole. Signed ones are preferred. */
export function fitOf(least: number, ...lists: Lanes[]): Fit | undefined {
  let [min, max] = [0, 0];
  for (const lanes of lists) {
    for (const lane of lanes) {
      if (lane && lane.min < min) min = lane.min;
      if (lane && lane.max > max) max = lane.max;
    }
  }
  for (let bits = least; bits <= 64; bits *= 2) {
    if (rangeFits(min, max, bits, true)) return { bits, isSigned: true };
    if (rangeFits(min, max, bits, false)) return { bits, isSigned: false };
  }
  return undefined;
}
