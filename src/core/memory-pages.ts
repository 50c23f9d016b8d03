import { ANNEX, Arena } from './arena.js';
import { PageContents } from './memory-contents.js';
import {
  alignDown,
  alignUp,
  type Device,
  EXECUTE,
  hex,
  MemoryLimitError,
  MemoryMap,
  PAGE_SHIFT,
  PAGE_SIZE,
  READ,
  type Region,
  rightsBits,
  rightsText,
  type Span,
  UNTOUCHED,
  WRITE,
} from './memory-map.js';

export const DEFAULT_MEMORY_LIMIT = 2 ** 30;
/** Places in the buffer must be positive 32-bit integers, and the last 64 KiB of those stand for the host. */
export const MAX_MEMORY_LIMIT = 0x7fff0000;

const LOW_PAGES = 1 << (32 - PAGE_SHIFT);

/** The most that one touch backs ahead of a program that goes through untouched pages in order. */
const MAX_BACKED_AHEAD = 1 << 20;

/** Addresses whose reads, writes or both are recorded. */
export interface Watch extends Readonly<Span> {
  readonly rights: number;
}

/** The pages of guest memory: what is mapped, what is watched, where code is, and so what generated code may touch. */
export class Pages {
  readonly arena: Arena;
  /** One fixed buffer. A mapping is backed at its own address if that part is free, and elsewhere if not. */
  readonly buffer: ArrayBuffer;
  readonly view: DataView;
  readonly bytes: Uint8Array;
  /**
   * For each page of the low 4 GiB, the address up to which generated code may access directly what starts there:
   * the end of this page or of the next. It is 0 for watched pages and devices, and for writing to code and to
   * unchanged pages.
   */
  readonly readReach: Int32Array;
  readonly writeReach: Int32Array;
  layout: MemoryMap;
  /** Changes whenever an address may have lost its place in the buffer. */
  generation = 0;
  /** Called when what would be fetched from some addresses has changed. */
  onCodeChange: (start: number, end: number) => void = () => {};
  onUnmap: (start: number, end: number) => void = () => {};
  /** Called when an untouched page cannot be backed, so that the access faults. */
  onExhausted: () => void = () => {};

  protected watches: readonly Watch[] = [];
  /** For each page of the buffer with code, its address and which of its words have been fetched. */
  protected readonly codePages: Map<number, { readonly address: number; readonly words: Uint8Array }> = new Map();
  protected readonly contents: PageContents;

  constructor(
    readonly limit: number = DEFAULT_MEMORY_LIMIT,
    wantsWasm = false,
  ) {
    this.arena = new Arena(limit, wantsWasm);
    this.buffer = this.arena.buffer;
    this.view = new DataView(this.buffer, 0, limit);
    this.bytes = new Uint8Array(this.buffer, 0, limit);
    this.readReach = this.arena.view(Int32Array, ANNEX.readReach, LOW_PAGES);
    this.writeReach = this.arena.view(Int32Array, ANNEX.writeReach, LOW_PAGES);
    this.layout = new MemoryMap(limit);
    this.contents = new PageContents(this.buffer, limit);
  }

  /** In order of address. */
  get regions(): readonly Readonly<Region>[] {
    return this.layout.regions;
  }

  isFree(address: number, size: number): boolean {
    return this.layout.overlapping(address, address + size).length === 0;
  }

  isMapped(address: number, size: number): boolean {
    return this.layout.gaps(address, address + size).length === 0;
  }

  /** A free range, from the top of the buffer down, so that it is direct and clear of the addresses people pick. */
  findFree(size: number, alignment: number = PAGE_SIZE): number {
    const address = this.layout.findFree(alignUp(size), Math.max(alignment, PAGE_SIZE));
    if (address === undefined) throw new MemoryLimitError(size, this.limit);
    return address;
  }

  /** Maps zeros on the pages of a range, which must be free. Past the limit it throws a `MemoryLimitError`. */
  map(address: number, size: number, rights: string): void {
    const { start, end } = this.freePages(address, size);
    this.layout.add(start, end, rightsBits(rights));
    for (const region of this.layout.overlapping(start, end)) {
      this.contents.clear(Math.max(start, region.start) + region.shift, Math.min(end, region.end) + region.shift);
    }
    this.refresh(start, end);
    if (rights.includes('x')) this.onCodeChange(start, end);
  }

  /** Like `map`, but a page counts against the limit only once it is touched. */
  mapLazily(address: number, size: number, rights: string): void {
    const { start, end } = this.freePages(address, size);
    this.layout.addUntouched(start, end, rightsBits(rights));
  }

  /** Maps the very pages that are at another address. */
  mapAlias(address: number, size: number, rights: string, source: number): void {
    const { start, end } = this.freePages(address, size);
    this.layout.addAlias(start, end, rightsBits(rights), source);
    this.refresh(start, end);
  }

  mapDevice(address: number, size: number, device: Device): void {
    const { start, end } = this.freePages(address, size);
    this.layout.addDevice(start, end, device);
  }

  /** Unmaps whatever is on the pages of a range. */
  unmap(address: number, size: number): void {
    const [start, end] = [alignDown(address), alignUp(address + size)];
    this.invalidate(start, end);
    this.layout.remove(start, end);
    this.generation++;
    this.refresh(start, end);
    this.onUnmap(start, end);
  }

  /** Sets the rights of whatever is on the pages of a range. */
  protect(address: number, size: number, rights: string): void {
    const [start, end, bits] = [alignDown(address), alignUp(address + size), rightsBits(rights)];
    const changesCode = this.layout.overlapping(start, end).some((region) => (region.rights ^ bits) & EXECUTE);
    if (changesCode) this.invalidate(start, end);
    this.layout.setRights(start, end, bits);
    this.refresh(start, end);
    if (changesCode) this.onCodeChange(start, end);
  }

  setWatches(watches: readonly Watch[]): void {
    const changed = [
      ...watches.filter((watch) => !this.watches.includes(watch)),
      ...this.watches.filter((watch) => !watches.includes(watch)),
    ];
    this.watches = watches;
    for (const { start, end } of changed) this.refresh(alignDown(start), alignUp(end));
  }

  /** Forgets the code that has been fetched from a range, if there is any. */
  invalidate(start: number, end: number): void {
    for (const region of this.layout.overlapping(start, end)) {
      if (region.device || !this.mayHoldCode(region)) continue;
      const last = Math.min(end, region.end);
      for (let from = Math.max(start, region.start); from < last; from = alignDown(from) + PAGE_SIZE) {
        const to = Math.min(last, alignDown(from) + PAGE_SIZE);
        if (this.holdsCode(from + region.shift, to - from)) this.forgetCode(from + region.shift, to - from);
      }
    }
  }

  /** Comes before every write to the buffer that `writeReach` has not allowed. */
  willWrite(at: number, size: number): void {
    const dirtied = this.contents.dirty(at, size);
    if (dirtied) this.refresh(dirtied.start, dirtied.end);
  }

  /** The region at an address. An untouched page there is backed first, if there is room. */
  protected touch(address: number): Region | undefined {
    const region = this.layout.at(address);
    if (region?.device !== UNTOUCHED || region.rights === 0) return region;
    const start = alignDown(address);
    const before = this.layout.at(start - 1);
    const ahead = before && !before.device ? Math.min(before.end - before.start, MAX_BACKED_AHEAD) : 0;
    const size = Math.min(PAGE_SIZE + ahead, region.end - start, this.layout.spareBytes);
    if (size === 0) return void this.onExhausted();
    this.layout.remove(start, start + size);
    this.map(start, size, rightsText(region.rights));
    return this.layout.at(address);
  }

  protected mayHoldCode({ rights }: Region): boolean {
    return (rights & EXECUTE) !== 0 || this.layout.hasAliases;
  }

  /** Notes that the word at an address, and at a place in the buffer, has been fetched. */
  protected markCode(address: number, at: number): void {
    let code = this.codePages.get(at >> PAGE_SHIFT);
    if (code?.address !== alignDown(address)) {
      // A page is known as code under only one of its addresses at a time.
      if (code) this.forgetCode(alignDown(at), PAGE_SIZE);
      code = { address: alignDown(address), words: new Uint8Array(PAGE_SIZE / 4) };
      this.codePages.set(at >> PAGE_SHIFT, code);
      this.refresh(alignDown(at), alignDown(at) + PAGE_SIZE);
    }
    code.words[(at % PAGE_SIZE) >> 2] = 1;
  }

  /** Whether any of some bytes of the buffer have been fetched. */
  protected holdsCode(at: number, bytes: number): boolean {
    const end = at + bytes;
    for (let page = at >> PAGE_SHIFT; page * PAGE_SIZE < end; page++) {
      const words = this.codePages.get(page)?.words;
      if (!words) continue;
      const last = Math.min(end - page * PAGE_SIZE, PAGE_SIZE);
      for (let word = Math.max(at - page * PAGE_SIZE, 0) >> 2; word * 4 < last; word++) if (words[word]) return true;
    }
    return false;
  }

  /** The bytes lie in one page of the buffer. */
  private forgetCode(at: number, size: number): void {
    const code = this.codePages.get(at >> PAGE_SHIFT);
    if (!code) return;
    const first = at % PAGE_SIZE;
    if (!code.words.fill(0, first >> 2, (first + size + 3) >> 2).includes(1)) {
      this.codePages.delete(at >> PAGE_SHIFT);
      this.refresh(at - first, at - first + PAGE_SIZE);
    }
    this.onCodeChange(code.address + alignDown(first, 4), code.address + alignUp(first + size, 4));
  }

  private freePages(address: number, size: number): Span {
    const [start, end] = [alignDown(address), alignUp(address + size)];
    const [taken] = this.layout.overlapping(start, end);
    if (taken) throw new RangeError(`${hex(Math.max(start, taken.start))} is already mapped`);
    return { start, end };
  }

  /** Works out the reach of some pages, and of the page before them. */
  protected refresh(start: number, end: number): void {
    const last = Math.min(end, this.limit) / PAGE_SIZE;
    const first = start / PAGE_SIZE;
    if (first >= last) return;
    for (const right of [READ, WRITE]) {
      const reach = right === READ ? this.readReach : this.writeReach;
      const set = (span: Span, value: number): void => {
        const from = Math.max(first, Math.floor(span.start / PAGE_SIZE));
        reach.fill(value, from, Math.min(last, Math.ceil(span.end / PAGE_SIZE)));
      };
      reach.fill(0, first, last);
      for (const region of this.layout.overlapping(start, end)) {
        if (region.shift === 0 && !region.device && region.rights & right) set(region, PAGE_SIZE);
      }
      for (const watch of this.watches) if (watch.rights & right) set(watch, 0);
      for (let page = first; right === WRITE && page < last; page++) {
        if (this.contents.isUnchanged(page) || this.codePages.has(page)) reach[page] = 0;
      }
      for (let page = Math.max(first - 1, 0); page < last; page++) {
        if (reach[page]) reach[page] = (page + (reach[page + 1] ? 2 : 1)) * PAGE_SIZE;
      }
    }
  }
}
