import { alignDown, alignUp, PAGE_SHIFT, PAGE_SIZE, type Span } from './memory-map.js';

/**
 * A page has never been mapped, or may hold anything, or has not been written since it was found to be zero, or
 * since it was found to equal its copy.
 */
const [FRESH, DIRTY, BLANK, COPIED] = [0, 1, 2, 3];

/** Smaller ranges are quick to scan, so their pages are not made blank. */
const LARGE_RANGE = 1 << 20;
/** One write makes this much dirty, so that generated code seldom meets a page that it may not write to. */
const DIRTIED_BYTES = 2 << 20;
/** All that is dirty is compared at the next switch of address spaces, so after one, writes start by dirtying less. */
const FIRST_DIRTIED_BYTES = 32 << 10;
const WORDS_PER_PAGE = PAGE_SIZE / 4;

/** What a page held at some moment, or nothing for zeros. It never changes, so address spaces may share it. */
export type PageCopy = Int32Array | undefined;

export function isZero(words: Int32Array): boolean {
  for (let index = 0; index < words.length; index++) if (words[index] !== 0) return false;
  return true;
}

export function isSame(a: Int32Array, b: Int32Array): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/**
 * Knows which pages of a buffer are unchanged, so that mapping a large range again, or switching to another address
 * space, costs only what was written. Generated code writes unseen, so it may not write to such a page; every other
 * writer calls `dirty` first.
 */
export class PageContents {
  private readonly states: Uint8Array;
  /** The latest copy of each page, once any has been made. */
  private copies: PageCopy[] | undefined;
  private dirtiedBytes = DIRTIED_BYTES;

  constructor(
    private readonly buffer: ArrayBuffer,
    size: number,
  ) {
    this.states = new Uint8Array(size / PAGE_SIZE);
  }

  isUnchanged(page: number): boolean {
    return this.states[page] >= BLANK;
  }

  /** Zeroes some pages, without writing to those that the host has not had to provide yet. */
  clear(start: number, end: number): void {
    const { states } = this;
    for (let page = start >> PAGE_SHIFT; page < end >> PAGE_SHIFT; page++) {
      if (states[page] === FRESH) states[page] = DIRTY;
      else if (states[page] !== BLANK) {
        const words = this.wordsOf(page);
        states[page] = DIRTY;
        if (!isZero(words)) words.fill(0);
        else if (end - start >= LARGE_RANGE) states[page] = BLANK;
      }
    }
  }

  /** Notes that some bytes will be written. If any was unchanged, it gives the range in which no page is any more. */
  dirty(at: number, size: number): Span | undefined {
    const { states, dirtiedBytes } = this;
    let page = at >> PAGE_SHIFT;
    while (page * PAGE_SIZE < at + size && states[page] < BLANK) page++;
    if (page * PAGE_SIZE >= at + size) return undefined;
    const [start, end] = [alignDown(at, dirtiedBytes), alignUp(at + size, dirtiedBytes)];
    for (page = start / PAGE_SIZE; page < end / PAGE_SIZE; page++) if (states[page] >= BLANK) states[page] = DIRTY;
    this.dirtiedBytes = Math.min(2 * dirtiedBytes, DIRTIED_BYTES);
    return { start, end };
  }

  /** A page that has changed stays dirty, since it is likely to change again. */
  copy(page: number): PageCopy {
    const copies = this.allCopies();
    const state = this.states[page];
    if (state !== DIRTY) return state === COPIED ? copies[page] : undefined;
    const [words, old] = [this.wordsOf(page), copies[page]];
    this.dirtiedBytes = FIRST_DIRTIED_BYTES;
    if (old && isSame(words, old)) this.states[page] = COPIED;
    else if (!isZero(words)) copies[page] = words.slice();
    else {
      this.states[page] = BLANK;
      copies[page] = undefined;
    }
    return copies[page];
  }

  restore(page: number, copy: PageCopy): void {
    const copies = this.allCopies();
    const state = this.states[page];
    if (copy ? state === COPIED && copies[page] === copy : state === BLANK) return;
    if (copy) this.wordsOf(page).set(copy);
    else if (state !== FRESH) this.wordsOf(page).fill(0);
    copies[page] = copy;
    this.states[page] = DIRTY;
  }

  private allCopies(): PageCopy[] {
    this.copies ??= new Array<PageCopy>(this.states.length).fill(undefined);
    return this.copies;
  }

  private wordsOf(page: number): Int32Array {
    return new Int32Array(this.buffer, page * PAGE_SIZE, WORDS_PER_PAGE);
  }
}
