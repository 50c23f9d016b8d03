import { alignDown, alignUp, PAGE_SHIFT, PAGE_SIZE, type Span } from './memory-map.js';

/** A page has never been mapped, or may hold anything, or was found zero and has not been written since. */
const [FRESH, DIRTY, BLANK] = [0, 1, 2];

/** Smaller ranges are quick to scan, so their pages are not made blank. */
const LARGE_RANGE = 1 << 20;
/** One write makes this much dirty, so that generated code seldom meets a blank page. */
const DIRTIED_BYTES = 2 << 20;

export function isZero(words: Int32Array): boolean {
  for (let index = 0; index < words.length; index++) if (words[index] !== 0) return false;
  return true;
}

/**
 * Knows which pages of a buffer are still zero, so that mapping a large range again costs only what was written to it.
 * Generated code writes unseen, so it may not write to a blank page; every other writer calls `dirty` first.
 */
export class ZeroPages {
  private readonly states: Uint8Array;

  constructor(
    private readonly buffer: ArrayBuffer,
    size: number,
  ) {
    this.states = new Uint8Array(size / PAGE_SIZE);
  }

  isBlank(page: number): boolean {
    return this.states[page] === BLANK;
  }

  /** Zeroes some pages, without writing to those that the host has not had to provide yet. */
  clear(start: number, end: number): void {
    const { states, buffer } = this;
    for (let page = start >> PAGE_SHIFT; page < end >> PAGE_SHIFT; page++) {
      if (states[page] === FRESH) states[page] = DIRTY;
      else if (states[page] === DIRTY) {
        const words = new Int32Array(buffer, page * PAGE_SIZE, PAGE_SIZE / 4);
        if (!isZero(words)) words.fill(0);
        else if (end - start >= LARGE_RANGE) states[page] = BLANK;
      }
    }
  }

  /** Notes that some bytes will be written. If any was blank, it gives the range in which no page is any more. */
  dirty(at: number, size: number): Span | undefined {
    const { states } = this;
    let page = at >> PAGE_SHIFT;
    while (page * PAGE_SIZE < at + size && states[page] !== BLANK) page++;
    if (page * PAGE_SIZE >= at + size) return undefined;
    const [start, end] = [alignDown(at, DIRTIED_BYTES), alignUp(at + size, DIRTIED_BYTES)];
    for (page = start / PAGE_SIZE; page < end / PAGE_SIZE; page++) if (states[page] === BLANK) states[page] = DIRTY;
    return { start, end };
  }
}
