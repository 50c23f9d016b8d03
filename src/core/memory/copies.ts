import { PAGE_SHIFT, PAGE_SIZE, PAGE_WORDS, type Span } from '../addresses.js';
import { CHUNK_SIZE, chunkOf, isZero } from './pool.js';
import { SpanTree } from './span-tree.js';

/** What a page held at some moment. It never changes, so processes and snapshots share it. */
export type PageCopy = Readonly<Int32Array>;

export const ZEROS: PageCopy = new Int32Array(PAGE_WORDS);

export const bytesIn = (words: PageCopy): Uint8Array => new Uint8Array(words.buffer, words.byteOffset, PAGE_SIZE);

/** A copy of a page, which is an earlier one if that is the same. */
export function copyOf(words: Int32Array, earlier: PageCopy = ZEROS): PageCopy {
  let index = 0;
  while (index < PAGE_WORDS && words[index] === earlier[index]) index++;
  return index === PAGE_WORDS ? earlier : earlier !== ZEROS && isZero(words) ? ZEROS : words.slice();
}

/** The copies of the pages of one chunk. */
interface Group extends Readonly<Span> {
  readonly pages: readonly (PageCopy | undefined)[];
}

const NO_PAGES: Group['pages'] = new Array(CHUNK_SIZE / PAGE_SIZE).fill(undefined);
const indexOf = (position: number): number => (position >>> PAGE_SHIFT) & 15;

/** Copies of pages, by position. A copy of them all costs nothing. */
export class PageCopies {
  constructor(private readonly groups: SpanTree<Group> = new SpanTree()) {}

  copy(): PageCopies {
    return new PageCopies(this.groups.copy());
  }

  at(position: number): PageCopy | undefined {
    return this.groups.at(position)?.pages[indexOf(position)];
  }

  /** Changes the copies of some pages, which lie in one chunk. */
  update(positions: readonly number[], change: (position: number, old?: PageCopy) => PageCopy | undefined): void {
    if (positions.length === 0) return;
    const start = chunkOf(positions[0]);
    const old = this.groups.at(start);
    const pages = [...(old?.pages ?? NO_PAGES)];
    for (const position of positions) pages[indexOf(position)] = change(position, pages[indexOf(position)]);
    if (pages.every((page, index) => page === old?.pages[index])) return;
    if (pages.some(Boolean)) this.groups.add({ start, end: start + CHUNK_SIZE, pages });
    else this.groups.delete(old as Group);
  }

  delete(start: number, end: number): void {
    for (const group of this.groups.overlapping(start, end))
      this.update(positionsIn(group, start, end), () => undefined);
  }

  /** The positions in a range that have a copy, in order. */
  positions(start: number, end: number): number[] {
    return this.groups.overlapping(start, end).flatMap((group) => positionsIn(group, start, end));
  }

  /** The positions at which another has something else. */
  differences(other: PageCopies): number[] {
    const groups = this.groups.differences(other.groups).flat();
    return groups.flatMap((group) => positionsIn(group, 0, Infinity)).filter((at) => this.at(at) !== other.at(at));
  }
}

function positionsIn(group: Group, start: number, end: number): number[] {
  const positions: number[] = [];
  for (let at = Math.max(start, group.start); at < Math.min(end, group.end); at += PAGE_SIZE)
    if (group.pages[indexOf(at)]) positions.push(at);
  return positions;
}
