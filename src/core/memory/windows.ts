import { alignUp, type Span } from '../addresses.js';
import { CHUNK_SIZE, chunkOf, type Pool } from './pool.js';
import { gapsBetween, SpanTree } from './span-tree.js';

/** Whole chunks that lie in one piece in the buffer once they are pinned, at their positions plus `shift`. */
interface Window extends Readonly<Span> {
  readonly shift: number;
}

/** Sets parts of the pool aside for the live arrays on one backing. */
export class Windows {
  private readonly windows = new SpanTree<Window>();

  constructor(private readonly pool: Pool) {}

  /** What gives the places of some positions, if they can have a window. Arrays that exist already cannot move. */
  shiftFor(from: number, to: number): number | undefined {
    const whole = this.windows.at(from);
    return whole && whole.end >= to ? whole.shift : this.open(chunkOf(from), alignUp(to, CHUNK_SIZE));
  }

  private open(start: number, end: number): number | undefined {
    const { arena, windows: taken } = this.pool;
    const [low, high] = [arena.poolStart, arena.buffer.byteLength];
    const known = this.windows.overlapping(start, end);
    const added = gapsBetween(known, start, end);
    const fits = (shift: number | undefined): shift is number =>
      shift !== undefined &&
      start + shift >= low &&
      end + shift <= high &&
      known.every((window) => window.shift === shift) &&
      added.every((gap) => taken.overlapping(gap.start + shift, gap.end + shift).length === 0);
    // Low addresses go in order, and others beside their neighbours, so that a later array can span several mappings.
    const neighbours = [this.windows.at(start - 1)?.shift, this.windows.at(end)?.shift];
    const highest = taken.highestGap(end - start, low, high);
    const shift = [known[0]?.shift, ...neighbours, low, highest && highest - start].find(fits);
    if (shift === undefined) return undefined;
    for (const gap of added) {
      this.windows.add({ ...gap, shift });
      taken.add({ start: gap.start + shift, end: gap.end + shift });
    }
    return shift;
  }

  /** Gives back the chunks that lie wholly in a range. */
  release(from: number, to: number): void {
    for (const { start, end, shift } of this.windows.cut(alignUp(from, CHUNK_SIZE), chunkOf(to)))
      this.pool.windows.cut(start + shift, end + shift);
  }
}
