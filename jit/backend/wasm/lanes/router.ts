import { ZT0_OFFSET } from '../../../../src/core/layout.js';
import {
  bigIntOf,
  displaced,
  isConstant,
  type Node,
  numberOf,
  type Place,
  placeOf,
  same,
  withConstant,
} from '../../../ir/node.js';
import { fits } from '../../../ir/ranges.js';
import { isVectorOffset } from '../../../runtime/scratch.js';
import type { Op } from '../../op.js';
import { type Byte, shuffle } from './shuffles.js';

/** The values of neighbouring lanes. A missing one may be anything. */
export type Lanes = readonly (Node | undefined)[];

/** The lane of a vector that holds a node. */
export interface Home {
  readonly source: Op;
  readonly start: number;
  readonly bytes: number;
}

const ZERO_BYTE: Byte = { source: undefined, index: 0 };
/** Lanes from more places in memory than this are loaded one at a time. */
const MAX_BASES = 2;

const scratch = new DataView(new ArrayBuffer(8));

function constantByte(node: Node, byte: number, laneBytes: number): number {
  const { type, detail } = node;
  if (type === 'condition') return detail ? 255 : 0;
  if (type === 'integer')
    return typeof detail === 'number'
      ? Math.floor(detail / 256 ** byte) & 255
      : Number((bigIntOf(node) >> BigInt(8 * byte)) & 255n);
  if (laneBytes === 4) scratch.setFloat32(0, numberOf(node), true);
  else scratch.setFloat64(0, numberOf(node), true);
  return scratch.getUint8(byte);
}

export function isVectorLane(node: Node): boolean {
  const { space, offset } = placeOf(node);
  return space.kind === 'registers' && isVectorOffset(offset);
}

/** Knows which vectors already hold the bytes of which nodes, and moves them to where they are wanted. */
export class Router {
  private readonly homes: Map<Node, Home[]> = new Map();
  /** The bases in memory that the current route reads. */
  private bases: Node[] = [];

  constructor(
    /** Loads 4, 8 or 16 bytes, with zeros above them. */
    private readonly load: (place: Place, bytes: number) => Op,
  ) {}

  settle(lanes: Lanes, source: Op, bits: number, isOnlyHome = false): void {
    const bytes = bits / 8;
    for (let lane = 0; lane < lanes.length; lane++) {
      const node = lanes[lane];
      // What is the same for every piece must not come to depend on one.
      if (!node || isConstant(node) || (source.varies && !node.varies && !isOnlyHome)) continue;
      const home = { source, start: lane * bytes, bytes };
      const known = this.homes.get(node);
      if (known) known.push(home);
      else this.homes.set(node, [home]);
    }
  }

  /** A lane of at least so many bytes that holds a node, and of just that size if there is one. */
  homeOf(node: Node, least: number, wanted: number = least): Home | undefined {
    const homes = this.homes.get(node);
    return homes && (homes.find(({ bytes }) => bytes === wanted) ?? homes.find(({ bytes }) => bytes >= least));
  }

  isAvailable(node: Node, bytes: number): boolean {
    for (let byte = 0; byte < bytes; byte++) if (!this.locate(node, byte, bytes)) return false;
    return true;
  }

  /**
   * The lanes as a vector, if that takes only moves. Only the low `kept` bytes of each are needed, and they go to its
   * byte `start`.
   */
  route(lanes: Lanes, bits: number, kept: number = bits / 8, start = 0): Op | undefined {
    const bytes: (Byte | undefined)[] = new Array(16).fill(undefined);
    this.bases = [];
    for (let lane = 0; lane < lanes.length; lane++) {
      const node = lanes[lane];
      for (let byte = 0; node && byte < kept; byte++) {
        const found = this.locate(node, byte, bits / 8);
        if (!found) return undefined;
        bytes[(lane * bits) / 8 + start + byte] = found;
      }
    }
    return this.bases.length > MAX_BASES ? undefined : shuffle(bytes);
  }

  private locate(node: Node, byte: number, laneBytes: number): Byte | undefined {
    const { op, type, args, size } = node;
    if (op === 'constant') return { source: undefined, index: constantByte(node, byte, laneBytes) };
    const home = this.homeOf(
      node,
      type === 'integer' ? byte + 1 : type === 'real' ? Infinity : 1,
      Math.max(laneBytes, byte + 1),
    );
    if (home) return { source: home.source, index: home.start + (byte % home.bytes) };
    if (type !== 'integer')
      return op === 'realOfBits' && size === 8 * laneBytes ? this.locate(args[0], byte, laneBytes) : undefined;
    if (byte > 0 && fits(node, 8 * byte, false)) return ZERO_BYTE;
    switch (op) {
      case 'load':
        return this.loadedByte(node, byte);
      case 'within':
        return this.locate(args[0], byte, laneBytes);
      case 'unsigned':
      case 'signed':
        return 8 * byte + 8 <= size ? this.locate(args[0], byte, laneBytes) : undefined;
      case 'join': {
        const part = Math.floor((8 * byte) / size);
        return size % 8 === 0 ? this.locate(args[part], byte - (part * size) / 8, size / 8) : undefined;
      }
      case 'bitsOfReal':
        return size >= 32 && !isConstant(args[0]) ? this.locate(args[0], byte, size / 8) : undefined;
      default: {
        const isLeft = withConstant(node, 'shiftLeft');
        if (!(isLeft || withConstant(node, 'shiftRight')) || numberOf(args[1]) % 8 !== 0) return undefined;
        const from = byte + numberOf(args[1]) / (isLeft ? -8 : 8);
        return from < 0 ? ZERO_BYTE : this.locate(args[0], from, laneBytes);
      }
    }
  }

  private loadedByte(node: Node, byte: number): Byte | undefined {
    const place = placeOf(node);
    const at = place.offset + byte;
    if (place.isIndexed) return undefined;
    // A slice of ZA may start anywhere, as in memory.
    if (place.space.kind === 'registers' && place.offset < ZT0_OFFSET)
      return isVectorLane(node)
        ? { source: this.load(displaced(place, (at & ~15) - place.offset), 16), index: at & 15 }
        : undefined;
    if (!this.bases.includes(place.base)) this.bases.push(place.base);
    // The loads of a whole run share their vectors. Reading past its end is harmless, but slow just after a store.
    const [start, end] = this.runOf(node);
    const window = at - ((at - start) & 15);
    const bytes = end - window > 8 ? 16 : end - window > 4 ? 8 : 4;
    return { source: this.load(displaced(place, window - place.offset), bytes), index: at - window };
  }

  private readonly runs: Map<Node, readonly [number, number]> = new Map();

  /** The offsets between which the transaction loads neighbours of a load's size. */
  private runOf(node: Node): readonly [number, number] {
    const known = this.runs.get(node);
    if (known) return known;
    const { space, base, offset } = placeOf(node);
    const loadAt = (at: number): Node | undefined =>
      space.loads.get(at)?.find((other) => other.size === node.size && same(other.args[0], base));
    const run: [number, number] = [offset, offset];
    while (loadAt(run[0] - node.size)) run[0] -= node.size;
    run[1] = run[0];
    for (let member = loadAt(run[1]); member; member = loadAt(run[1])) {
      this.runs.set(member, run);
      run[1] += node.size;
    }
    return run;
  }
}
