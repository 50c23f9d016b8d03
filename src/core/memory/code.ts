import { PAGE_SHIFT, PAGE_SIZE, PAGE_WORDS, pageOf } from '../addresses.js';
import { SpanTree } from './span-tree.js';

/** An address space, as far as this needs one. */
export interface Executable {
  /** The place of a page that may be executed, or 0. From now on, the TLB lets no write to it pass. */
  placeOfCode(page: number): number;
}

/** The words that have been fetched from one page of addresses. They hold for whichever space is current. */
class CodePage {
  readonly end: number;
  readonly words = new Int32Array(PAGE_WORDS);
  readonly isFetched = new Uint8Array(PAGE_WORDS);
  count = 0;
  /** Grows with each word that is added. */
  version = 0;
  readonly homes = new Map<Executable, Home>();

  constructor(readonly start: number) {
    this.end = start + PAGE_SIZE;
  }
}

/** Where a space has a page of code. */
interface Home {
  readonly page: CodePage;
  readonly space: Executable;
  readonly place: number;
  /** Up to which version that is known to hold the same words. The spaces that have one place share this. */
  readonly checked: { version: number };
}

/**
 * Knows which words have been fetched, and tells when an address would give another, by whatever route that comes
 * about. It compares words, so code that two processes have alike, or that is written back unchanged, stays translated.
 */
export class Code {
  onChange: (start: number, end: number) => void = () => {};
  /** Nothing, from when the current space is closed until another is entered. */
  current: Executable | undefined = undefined;
  private readonly pages = new SpanTree<CodePage>();
  /** By the number of their page in the buffer. */
  private readonly homes = new Map<number, Home[]>();
  /** The current space has no home for these just now. */
  private readonly homeless: CodePage[] = [];
  private latest: Home | undefined = undefined;

  constructor(private readonly buffer: Int32Array) {}

  /** The word at an aligned address of the current space, if it may be executed. It is signed, so that it is never boxed. */
  fetch(address: number): number | undefined {
    const home = this.homeOf(address);
    if (home === undefined) return undefined;
    const { page } = home;
    const index = (address >> 2) & (PAGE_WORDS - 1);
    if (page.isFetched[index] === 0) {
      page.isFetched[index] = 1;
      page.words[index] = this.buffer[(home.place >>> 2) + index];
      page.count++;
      home.checked.version = ++page.version;
    }
    return page.words[index];
  }

  /** All the words of a page at once, as a live view. */
  fetchPage(start: number): Int32Array | undefined {
    const home = this.homeOf(start);
    if (home === undefined || home.page.count === PAGE_WORDS) return home?.page.words;
    const { page } = home;
    page.words.set(this.buffer.subarray(home.place >>> 2, (home.place >>> 2) + PAGE_WORDS));
    page.isFetched.fill(1);
    page.count = PAGE_WORDS;
    home.checked.version = ++page.version;
    return page.words;
  }

  isAt(address: number): boolean {
    return this.pages.at(address) !== undefined;
  }

  /** Whether any space has code in a page of the buffer. */
  isIn(place: number): boolean {
    return this.homes.has(place >>> PAGE_SHIFT);
  }

  /** Whether the current space has fetched any of some bytes, which lie in one page of the buffer. */
  isFetched(place: number, size: number): boolean {
    const offset = place & (PAGE_SIZE - 1);
    for (const { page, space } of this.homes.get(place >>> PAGE_SHIFT) ?? []) {
      for (let index = offset >> 2; space === this.current && 4 * index < offset + size; index++)
        if (page.isFetched[index] === 1) return true;
    }
    return false;
  }

  /** Follows a write to some bytes in one page of the buffer. It may come first if none of them has been fetched. */
  written(place: number, size: number): void {
    const offset = place & (PAGE_SIZE - 1);
    for (const home of this.homes.get(place >>> PAGE_SHIFT) ?? []) {
      if (home.space === this.current) this.compare(home, offset >> 2, (offset + size + 3) >> 2);
      else this.unbind(home);
    }
  }

  /** A page of the buffer no longer holds what it did. `settle` must follow, once all is in order again. */
  lost(place: number): void {
    for (const home of this.homes.get(place >>> PAGE_SHIFT) ?? []) this.evict(home);
  }

  /** Follows any change to a range of a space. */
  recheck(space: Executable, start: number, end: number): void {
    for (const page of this.pages.overlapping(start, end)) {
      const home = page.homes.get(space);
      if (home) this.evict(home);
    }
    this.settle();
  }

  settle(): void {
    for (let page = this.homeless.pop(); page; page = this.homeless.pop()) this.verify(page);
  }

  enter(space: Executable | undefined): void {
    this.current = space;
    this.latest = undefined;
    for (const page of space ? this.pages.overlapping() : []) this.verify(page);
  }

  private homeOf(address: number): Home | undefined {
    const home = this.latest;
    return home !== undefined && address >= home.page.start && address < home.page.end ? home : this.findHome(address);
  }

  private findHome(address: number): Home | undefined {
    const known = this.pages.at(address);
    const place = known ? 0 : (this.current?.placeOfCode(pageOf(address)) ?? 0);
    this.latest =
      place === 0 ? known?.homes.get(this.current as Executable) : this.bind(new CodePage(pageOf(address)), place);
    if (this.latest && !known) this.pages.add(this.latest.page);
    return this.latest;
  }

  private verify(page: CodePage): void {
    const space = this.current as Executable;
    const known = page.homes.get(space);
    if (known?.checked.version === page.version) return;
    const place = known?.place ?? space.placeOfCode(page.start);
    if (place === 0) {
      this.drop(page);
      this.onChange(page.start, page.end);
      return;
    }
    const home = known ?? this.bind(page, place);
    if (home.checked.version !== page.version) this.compare(home, 0, PAGE_WORDS);
  }

  /** Forgets the words from the first to the last that differs. */
  private compare(home: Home, from: number, to: number): void {
    const { page } = home;
    const { words, isFetched } = page;
    const { buffer } = this;
    const base = home.place >>> 2;
    let [first, end] = [from, to];
    while (first < end && (isFetched[first] === 0 || words[first] === buffer[base + first])) first++;
    while (first < end && (isFetched[end - 1] === 0 || words[end - 1] === buffer[base + end - 1])) end--;
    home.checked.version = page.version;
    if (first === end) return;
    for (let index = first; index < end; index++) page.count -= isFetched[index];
    isFetched.fill(0, first, end);
    if (page.count === 0) this.drop(page);
    this.onChange(page.start + 4 * first, page.start + 4 * end);
  }

  private bind(page: CodePage, place: number): Home {
    const neighbours = this.homes.get(place >>> PAGE_SHIFT) ?? [];
    const checked = neighbours.find((other) => other.page === page)?.checked ?? { version: -1 };
    const home = { page, space: this.current as Executable, place, checked };
    page.homes.set(home.space, home);
    this.homes.set(place >>> PAGE_SHIFT, [...neighbours, home]);
    return home;
  }

  private unbind(home: Home): void {
    const others = (this.homes.get(home.place >>> PAGE_SHIFT) ?? []).filter((other) => other !== home);
    if (others.length > 0) this.homes.set(home.place >>> PAGE_SHIFT, others);
    else this.homes.delete(home.place >>> PAGE_SHIFT);
    home.page.homes.delete(home.space);
    if (home === this.latest) this.latest = undefined;
  }

  private evict(home: Home): void {
    this.unbind(home);
    if (home.space === this.current) this.homeless.push(home.page);
  }

  private drop(page: CodePage): void {
    for (const home of page.homes.values()) this.unbind(home);
    this.pages.delete(page);
  }
}
