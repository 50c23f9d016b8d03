import { isConstant, type Node, type Place, placeOf, same, withConstant } from '../../../ir/node.js';
import { fits, ZERO } from '../../../ir/ranges.js';
import type { Op } from '../../op.js';
import { WORDS, word } from '../words.js';
import { INTEGER_RULES, signExtended } from './integers.js';
import { CONDITION_RULES } from './masks.js';
import { everyLane, firstOf, isUniform, type Lanes, mapLanes, type Packer } from './packer.js';
import { CONVERSION_RULES, isSingle, REAL_RULES } from './reals.js';
import { isVectorLane, Router } from './router.js';
import { type Byte, shuffle } from './shuffles.js';
import * as v from './vectors.js';
import { fromWideValues } from './wide.js';

const RULES = { integer: { ...INTEGER_RULES, ...CONVERSION_RULES }, real: REAL_RULES, condition: CONDITION_RULES };

/** Integers of more kinds than this in one vector are computed one at a time. */
const MAX_KINDS = 4;

/** What the back end's scalar half gives to packing. */
export interface Scalars {
  word(node: Node): Op;
  condition(node: Node): Op;
  loadVector(place: Place, name: string, bytes: number): Op;
}

/** Whether one instruction can do both nodes. */
function isAlike(a: Node, b: Node): boolean {
  if (a.op !== b.op || (a.size !== b.size && a.op !== 'bit')) return false;
  if (a.type === 'real') return isSingle(a) === isSingle(b);
  if (a.type === 'condition') return a.args[0]?.type === b.args[0]?.type;
  if (a.op === 'integerOfReal') return a.min === b.min;
  const isShift = a.op === 'shiftLeft' || a.op === 'shiftRight';
  return !isShift || (isConstant(a.args[1]) || isConstant(b.args[1]) ? same(a.args[1], b.args[1]) : true);
}

const isRepeatedOrConstant = (lanes: Lanes): boolean =>
  everyLane(lanes, isConstant) || (isUniform(lanes) && lanes.filter(Boolean).length > 2);

/** Finds the vector operations that compute the lanes of one transaction. What has no rule is done lane by lane. */
export class Packing implements Packer {
  readonly router: Router;
  private readonly scalarNodes: Map<Node, boolean> = new Map();

  constructor(private readonly scalars: Scalars) {
    this.router = new Router((place, bytes) =>
      scalars.loadVector(place, bytes === 16 ? 'load' : `load${8 * bytes}_zero`, bytes),
    );
  }

  loadVector(place: Place): Op {
    return this.scalars.loadVector(place, 'load', 16);
  }

  word(node: Node): Op {
    return this.scalars.word(node);
  }

  condition(node: Node): Op {
    return this.scalars.condition(node);
  }

  isShared(lanes: Lanes): boolean {
    const first = firstOf(lanes);
    const tested = first.op === 'not' ? first.args[0] : first;
    return tested.op === 'bit' && tested.args[0].op === 'register' && isUniform(lanes);
  }

  /** Whether a node owes nothing to the lanes of a vector. */
  isScalar(node: Node): boolean {
    let known = this.scalarNodes.get(node);
    if (known === undefined) {
      known =
        node.op === 'load'
          ? this.isOnlyInMemory(node)
          : node.type !== 'real' && !this.router.homeOf(node, 1) && node.args.every((arg) => this.isScalar(arg));
      this.scalarNodes.set(node, known);
    }
    return known;
  }

  private isOnlyInMemory(load: Node): boolean {
    return !isVectorLane(load) && !this.router.homeOf(load, 1);
  }

  /** Notes that some values are the lanes of a vector, so that what is made of them is worth packing too. */
  produce(lanes: readonly Node[], bits: number): void {
    const vector = this.pack(lanes, bits);
    if (lanes.length < 2 || isUniform(lanes) || !this.router.route(lanes, bits)) return;
    for (const lane of lanes) if (lane.op === 'load') this.scalarNodes.set(lane, false);
    // Lanes that came from several vectors are best found in this one from now on.
    if (vector.name === 'v128.or') this.router.settle(lanes, vector, bits);
  }

  pack(lanes: Lanes, bits: number): Op {
    const first = firstOf(lanes);
    if (!first) return v.ZEROS;
    const isRepeated = !isConstant(first) && isUniform(lanes);
    if (isRepeated && first.op === 'load' && 8 * first.size === bits && lanes[1] && this.isOnlyInMemory(first))
      return this.scalars.loadVector(placeOf(first), `load${bits}_splat`, first.size);
    const routed = this.router.route(lanes, bits);
    if (routed) return routed;
    if (isRepeated && this.isScalar(first)) return v.splat(this.scalar(first), bits);
    const packed = this.compute(lanes, bits, first);
    if (!packed) return this.byLanes(lanes, bits);
    this.router.settle(lanes, packed, bits);
    return packed;
  }

  private compute(lanes: Lanes, bits: number, first: Node): Op | undefined {
    if (first.type === 'real' && bits === 64 && everyLane(lanes, isSingle))
      return v.vector('f64x2.promote_low_f32x4', this.pack(lanes, 32));
    const known =
      first.type === 'integer'
        ? (this.fromNarrowerLanes(lanes, bits, first) ?? this.offsetScalar(lanes, bits, first))
        : undefined;
    if (known) return known;
    const kinds = this.kindsOf(lanes, bits);
    if (kinds.length === 1) {
      const packed = RULES[first.type][first.op]?.(this, lanes, bits, first);
      return packed ?? (bits === 64 && !this.isScalar(first) ? fromWideValues(this, lanes) : undefined);
    }
    if (
      first.type === 'integer' &&
      (kinds.length > MAX_KINDS ||
        (everyLane(lanes, (lane) => this.isScalar(lane)) && !kinds.every(isRepeatedOrConstant)))
    )
      return undefined;
    const bytes: Byte[] = [];
    for (const kind of kinds) {
      const source = this.pack(kind, bits);
      for (let index = 0; index < 16; index++)
        if (kind[Math.floor((8 * index) / bits)]) bytes[index] = { source, index };
    }
    return shuffle(Array.from(bytes));
  }

  /** Signed values that have been computed already, in lanes that hold them whole. */
  private fromNarrowerLanes(lanes: Lanes, bits: number, first: Node): Op | undefined {
    const bytes = this.router.homeOf(first, 1)?.bytes;
    const isHeld = (lane: Node): boolean =>
      fits(lane, 8 * (bytes as number), true) && this.router.homeOf(lane, bytes as number) !== undefined;
    return bytes && 8 * bytes < bits && everyLane(lanes, isHeld)
      ? signExtended(this, lanes, 8 * bytes, bits)
      : undefined;
  }

  /** A sequence: one value plus a constant for each lane, of which the IR leaves out a zero. */
  private offsetScalar(lanes: Lanes, bits: number, first: Node): Op | undefined {
    const startOf = (lane: Node): Node => (withConstant(lane, 'add') ? lane.args[0] : lane);
    if (isUniform(lanes) || !everyLane(lanes, (lane) => startOf(lane) === startOf(first))) return undefined;
    const offsets = mapLanes(lanes, (lane) => (lane === startOf(first) ? ZERO : lane.args[1]));
    return v.onIntegers('add', bits, this.pack(mapLanes(lanes, startOf), bits), this.pack(offsets, bits));
  }

  /** Sorts the lanes into those that need only be moved, and those that each op computes. */
  private kindsOf(lanes: Lanes, bits: number): Lanes[] {
    const available = mapLanes(lanes, (lane) => (this.router.isAvailable(lane, bits / 8) ? lane : undefined));
    const isMixed = available.some(Boolean) && lanes.some((lane, index) => lane !== available[index]);
    const kinds: (Node | undefined)[][] = [];
    lanes.forEach((lane, index) => {
      if (!lane || (isMixed && available[index])) return;
      let kind = kinds.find((members) => isAlike(firstOf(members), lane));
      if (!kind) {
        kind = new Array(lanes.length).fill(undefined);
        kinds.push(kind);
      }
      kind[index] = lane;
    });
    return isMixed ? [available, ...kinds] : kinds;
  }

  private scalar(node: Node): Op {
    return node.type === 'integer'
      ? this.word(node)
      : WORDS.subtract(word(0), WORDS.fromCondition(this.scalars.condition(node)));
  }

  private byLanes(lanes: Lanes, bits: number): Op {
    let result = this.pack(
      mapLanes(lanes, (lane) => (isConstant(lane) ? lane : undefined)),
      bits,
    );
    lanes.forEach((lane, index) => {
      if (lane && !isConstant(lane)) result = v.withLane(result, index, this.scalar(lane), bits);
    });
    return result;
  }
}
