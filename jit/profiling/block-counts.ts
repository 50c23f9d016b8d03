import { P_OFFSET, P_STRIDE } from '../../src/core/layout.js';
import type { Blocks } from '../cache/blocks.js';
import { BLOCK, GAUGE, WATCH } from '../runtime/records.js';
import type { Counters } from './counters.js';
import type { Notes } from './notes.js';
import type { Gauge, Recorder, Spot } from './recorder.js';

/** Closures and baseline code add to one counter for each block, and to one for each instruction that has a gauge. */
export class BlockCounts<Owner> {
  /** The instructions of the block that is being decoded. */
  private readonly decoded: Spot<Owner>[] = [];
  /** By the place of a counter. */
  private readonly spots: Map<number, readonly Spot<Owner>[]> = new Map();
  private readonly gauges: Map<number, Gauge> = new Map();
  /** The places of the counters, so that decoding the same code again takes no more of them. */
  private readonly ofBlocks: Map<Spot<Owner>, number[]> = new Map();
  private readonly ofLanes: Map<Spot<Owner>, number> = new Map();

  constructor(
    private readonly recorder: Recorder<Owner>,
    private readonly counters: Counters,
    private readonly notes: Notes<Owner>,
  ) {}

  /** Gives a set of `WATCH` for the instruction that would have an index in its block. */
  watch(pc: number, word: number, index: number): number {
    const spot = this.recorder.spotOf(pc, word >>> 0);
    if (this.counters.isFull || (spot.noteBefore && index > 0)) return WATCH.isLeftOut;
    this.decoded[index] = spot;
    return (spot.noteAfter ? WATCH.isLast : 0) | (spot.gauge ? WATCH.hasGauge : 0);
  }

  writeGauge(blocks: Blocks, place: number, index: number): void {
    const spot = this.decoded[index];
    const gauge = spot.gauge as Gauge;
    const counter = this.ofLanes.get(spot) ?? this.counters.create((total) => (spot.activeLanes += total));
    const start = P_OFFSET + gauge.predicate * P_STRIDE;
    this.ofLanes.set(spot, counter);
    this.gauges.set(counter, gauge);
    blocks.set(place, GAUGE.counter, counter);
    blocks.set(place, GAUGE.start, start);
    blocks.set(place, GAUGE.end, start + 4 * Math.ceil(gauge.bits / 32));
    blocks.set(place, GAUGE.mask, gauge.mask);
  }

  /** Finishes the block whose instructions have just been watched. */
  finish(blocks: Blocks, block: number): void {
    const { notes, ofBlocks } = this;
    const spots = this.decoded.slice(0, blocks.get(block, BLOCK.length));
    const [first, last] = [spots[0], spots[spots.length - 1]];
    const isSame = (other: readonly Spot[] = []): boolean =>
      other.length === spots.length && other.every((spot, index) => spot === spots[index]);
    const known = ofBlocks.get(first) ?? [];
    let counter = known.find((place) => isSame(this.spots.get(place)));
    if (!counter) {
      counter = this.counters.create((total) => {
        for (const spot of spots) spot.count += total;
      });
      this.spots.set(counter, spots);
      ofBlocks.set(first, [...known, counter]);
    }
    blocks.set(block, BLOCK.counter, counter);
    blocks.set(block, BLOCK.noteBefore, notes.numberOf(first.noteBefore, first.owner));
    blocks.set(block, BLOCK.noteAfter, notes.numberOf(last.noteAfter, last.owner));
  }

  /** The active lanes just now, of the gauge that has a counter. */
  lanesOf(counter: number): number {
    return (this.gauges.get(counter) as Gauge).read();
  }

  /** Counts some instructions of a block that has stopped part of the way, or takes their counts back. */
  correct(counter: number, from: number, to: number, change: 1 | -1): void {
    const spots = this.spots.get(counter) as readonly Spot[];
    for (let index = from; index < to && this.recorder.follower.isCounting; index++) spots[index].count += change;
  }
}
