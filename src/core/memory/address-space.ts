import {
  ADDRESS_LIMIT,
  alignUp,
  EXECUTE,
  hex,
  MemoryLimitError,
  PAGE_SIZE,
  pageOf,
  rightsBits,
  type Span,
  sizeOf,
} from '../addresses.js';
import { Backing, type Copier, forEachPiece } from './backing.js';
import type { Executable } from './code.js';
import { bitOf, CHUNK_SIZE, type Chunk, chunkOf, type Pool } from './pool.js';
import { areAlike, type Range, rangeOf } from './range.js';
import { gapsBetween, highestPages, SpanTree } from './span-tree.js';
import { type Quota, Usage } from './usage.js';

/** The lowest pages stay unmapped, so that null pointers fault. */
const LOWEST_CHOSEN = 16 * PAGE_SIZE;
/** The last 64 KiB below 2 GiB stand for the host's functions. */
export const HOST_ADDRESSES = 0x7fff0000;
const HIGH: Span = { start: 2 ** 32, end: 2 ** 47 };

const isExecutable = ({ rights, device }: Range): boolean => (rights & EXECUTE) !== 0 && !device;

/** Ends some mappings within their last pages, for the guest's instructions. */
export interface Fences {
  /** The first address in a page that must not be touched, or the page's end. */
  endIn(page: number): number;
  /** Whether the current instruction may read past a fence all the same. */
  excusesRead?(): boolean;
}

/** A page on its way from one backing to another. */
const transit = new Uint8Array(PAGE_SIZE);

/** What is mapped where, for one process, and the one way to its pages. Only a device may take part of a page. */
export class AddressSpace implements Executable, Copier {
  ranges: SpanTree<Range> = new SpanTree();
  /** The pages that are its alone, at their addresses. */
  readonly own: Backing;
  readonly usage: Usage;
  /** Addresses that it does not choose, although they are free. */
  readonly avoided: SpanTree<Span> = new SpanTree();
  fences: Fences | undefined = undefined;
  onUnmap: (start: number, end: number) => void = () => {};
  /** Called when a page cannot be had within the limit, so that an access fails. */
  onExhausted: () => void = () => {};
  /** Whether some of what it would read may lie only in a file. */
  dependsOnFiles = false;

  constructor(
    readonly pool: Pool,
    readonly limit: number,
    total: Quota = { left: Infinity },
  ) {
    this.own = new Backing(pool);
    this.usage = new Usage(this.own, limit, total);
  }

  isFree(address: number, size: number): boolean {
    return this.ranges.overlapping(address, address + size).length === 0;
  }

  isMapped(address: number, size: number): boolean {
    return this.extent(address, size, () => true) === size;
  }

  /** Whether all of some bytes are memory that is there, not a device, and have some rights. */
  allows(address: number, size: number, wanted: number): boolean {
    const passes = ({ device, rights, file, shift, end }: Range): boolean =>
      !device && (rights & wanted) === wanted && (!file || file.reaches(Math.min(end, address + size) - 1 + shift));
    return this.extent(address, size, passes) === size;
  }

  /** The first of some addresses that lies behind a fence, or their end. */
  firstFenced(start: number, end: number): number {
    const { fences } = this;
    for (let page = pageOf(start); fences && page < end; page += PAGE_SIZE) {
      const fence = fences.endIn(page);
      if (fence < page + PAGE_SIZE) return Math.min(Math.max(fence, start), end);
    }
    return end;
  }

  /** Throws unless all of some bytes are mapped, and none is a device. */
  requireMemory(address: number, size: number): void {
    const length = this.extent(address, size, ({ device }) => !device);
    if (length === size) return;
    const problem = this.ranges.at(address + length) ? 'is a device, not memory' : 'is not mapped';
    throw new RangeError(`${hex(address + length)} ${problem}`);
  }

  /** The highest free addresses below the limit, which are clear of those that people pick, or else some above 4 GiB. */
  findFree(size: number): number {
    const low = { start: LOWEST_CHOSEN, end: Math.min(this.limit, HOST_ADDRESSES) };
    const address = highestPages(this.ranges, this.avoided, alignUp(size), low) ?? this.findHigh(alignUp(size));
    if (address === undefined) throw new MemoryLimitError(size, this.limit);
    return address;
  }

  findHigh(size: number): number | undefined {
    return highestPages(this.ranges, this.avoided, size, HIGH);
  }

  /** Maps zeros on the pages of some bytes. */
  map(address: number, size: number, rights: string): void {
    this.add(rangeOf(pageOf(address), alignUp(address + size), rightsBits(rights)));
  }

  /** Maps pages that are free. Past the limit it throws a `MemoryLimitError`. */
  add(range: Range): void {
    const [taken] = this.ranges.within(range.start, range.end);
    if (taken) throw new RangeError(`${hex(taken.start)} is already mapped`);
    this.rewrite(range, [range]);
  }

  /** Unmaps whatever is on the pages of some bytes. */
  unmap(address: number, size: number): void {
    const [start, end] = [pageOf(address), alignUp(address + size)];
    if (this.isFree(start, end - start)) return;
    this.rewrite({ start, end }, []);
    this.unpin(start, end);
    this.own.discard(start, end);
    this.usage.giveBack(start, end);
    this.onUnmap(start, end);
  }

  /** Lets go of the places of some pages that are not mapped. */
  unpin(start: number, end: number): void {
    const [from, to] = [chunkOf(start), alignUp(end, CHUNK_SIZE)];
    const vacant = {
      start: this.isFree(from, start - from) ? from : start,
      end: this.isFree(end, to - end) ? to : end,
    };
    this.own.unpin(start, end, vacant);
  }

  /** Sets the rights of whatever is on the pages of some bytes. */
  protect(address: number, size: number, rights: string): void {
    const span = { start: pageOf(address), end: alignUp(address + size) };
    const parts = this.ranges.within(span.start, span.end).map((part) => ({ ...part, rights: rightsBits(rights) }));
    this.rewrite(span, parts);
  }

  /** Puts some ranges in place of all that are in a span, and leaves the private pages as they are. */
  rewrite({ start, end }: Span, parts: readonly Range[], mayPassLimit = false): void {
    const { ranges, usage, pool } = this;
    const old = ranges.within(start, end);
    const growth = this.chargeFor(parts) - (old.length > 0 ? this.chargeFor(old) : 0);
    if (growth > usage.room && !mayPassLimit) throw new MemoryLimitError(growth, this.limit);
    usage.notePeaks();
    usage.charge(growth);
    if (old.length > 0) ranges.cut(start, end);
    for (const part of parts) this.insert(part);
    if (pool.code.current === this && old.length > 0) pool.tlb.close(start, end, true);
    this.count(parts, 1);
    // Code has no home where nothing was mapped.
    if (old.length > 0) {
      this.count(old, -1);
      pool.code.recheck(this, start, end);
    }
    // That an address could not be fetched from is remembered too.
    if (pool.code.current === this && parts.some(isExecutable))
      for (const gap of gapsBetween(old.filter(isExecutable), start, end)) pool.code.onChange(gap.start, gap.end);
  }

  /** Makes private pages as they were when they were mapped. */
  discard(start: number, end: number): void {
    const parts = this.ranges.within(start, end);
    const before = this.chargeFor(parts);
    this.usage.notePeaks();
    this.usage.giveBack(start, end);
    this.own.discard(start, end);
    this.usage.charge(this.chargeFor(parts) - before);
    this.dependsOnFiles ||= parts.some(({ file }) => file);
  }

  forgetCopies(file: Backing, position: number): void {
    for (const { start, end, shift } of this.ranges.overlapping().filter((range) => range.file === file))
      this.discard(Math.min(Math.max(start, position - shift), end), end);
  }

  /** Moves what is mapped in a span to free addresses that it does not overlap. It costs the pages that were written. */
  move({ start, end }: Span, to: number): void {
    const distance = to - start;
    const peaks = { ...this.usage.notePeaks() };
    const parts = this.ranges.within(start, end);
    for (const { file, shift, ...part } of parts) {
      const moved = {
        ...part,
        start: part.start + distance,
        end: part.end + distance,
        shift: file ? shift - distance : 0,
      };
      this.rewrite(moved, [{ ...moved, file }], true);
    }
    for (const page of this.own.ownedIn(start, end)) {
      this.own.read(transit, page);
      this.own.write(transit, page + distance);
      if (this.ranges.at(page)?.isLazy) this.usage.charge(PAGE_SIZE);
    }
    this.unmap(start, end - start);
    // No page was ever there twice, as far as the guest can tell.
    Object.assign(this.usage.notePeaks(), peaks);
  }

  /** Another space with the same contents, as `fork` makes. Each of its pages is copied when it is first touched. */
  fork(): AddressSpace {
    const { usage } = this;
    if (usage.charged > usage.total.left) throw new MemoryLimitError(usage.charged, this.limit);
    const child = new AddressSpace(this.pool, this.limit, usage.total);
    child.ranges = this.ranges.copy();
    child.count(child.ranges.overlapping(), 1);
    child.own.restore(this.own.save());
    child.usage.inherit(usage);
    return child;
  }

  /** Gives back all that it has. The code that it ran stays known, for the next space that has the same. */
  close(): void {
    const { pool, usage } = this;
    if (pool.code.current === this) pool.code.enter(undefined);
    const ranges = this.ranges.overlapping();
    this.ranges = new SpanTree();
    usage.notePeaks();
    usage.charge(-usage.charged);
    pool.code.recheck(this, 0, ADDRESS_LIMIT);
    this.count(ranges, -1);
    for (const { file } of ranges) file?.copiers.delete(this);
    this.own.close();
  }

  /** The backing in which the page at an address of a range would be read now. */
  backingAt({ file, isShared }: Range, address: number): Backing {
    return file && (isShared || !this.own.owns(address)) ? file : this.own;
  }

  /** The place of an address, in the chunk that `touch` gave for it. */
  placeIn(chunk: Chunk, { shift }: Range, address: number): number {
    return chunk.placeOf(chunk.tenant === this.own ? address : address + shift);
  }

  /** Readies a page of a range for an access, whatever its rights, and gives its chunk. Nothing, if it cannot be had. */
  touch(range: Range, page: number, isWrite: boolean): Chunk | undefined {
    const { own, usage, pool } = this;
    const { file, shift } = range;
    if (file && !file.reaches(page + shift)) return undefined;
    if (file && (range.isShared || !(isWrite || own.owns(page)))) {
      if (!usage.hasBorrowed(page)) usage.borrow(page, page + PAGE_SIZE);
      return file.touch(page + shift, isWrite);
    }
    const isNew = isWrite && (file !== undefined || range.isLazy) && !own.owns(page);
    if (!isNew) return own.touch(page, isWrite) ?? this.exhausted();
    if (range.isLazy && usage.room < PAGE_SIZE) return this.exhausted();
    // Generated code must not find that the code at this address has moved.
    if (file && ((pool.isFrozen && pool.code.isAt(page)) || file.read(transit, page + shift) === 0)) return undefined;
    const chunk = own.touch(page, true);
    if (!chunk) return this.exhausted();
    if (range.isLazy) usage.charge(PAGE_SIZE);
    if (!file) return chunk;
    pool.arena.bytes.set(transit, chunk.placeOf(page));
    pool.tlb.close(page, page + PAGE_SIZE, true);
    usage.giveBack(page, page + PAGE_SIZE);
    pool.code.recheck(this, page, page + PAGE_SIZE);
    return chunk;
  }

  placeOfCode(page: number): number {
    const range = this.ranges.at(page);
    const chunk = range && isExecutable(range) ? this.touch(range, page, false) : undefined;
    if (!range || !chunk) return 0;
    const place = this.placeIn(chunk, range, page);
    this.pool.close(chunk, bitOf(place), false);
    return place;
  }

  /** A copy of some bytes for the host, whatever their rights. */
  read(address: number, size: number): Uint8Array {
    this.requireMemory(address, size);
    const bytes = new Uint8Array(size);
    this.readInto(bytes, address);
    return bytes;
  }

  readInto(bytes: Uint8Array, address: number): void {
    this.transfer(address, bytes, (range, at, piece) => {
      const backing = this.backingAt(range, at);
      const position = backing === this.own ? at : at + range.shift;
      return (range.file?.reaches(at + range.shift) ?? true) && backing.read(piece, position) > 0;
    });
  }

  /** The host's write, whatever the rights. */
  write(address: number, data: Uint8Array): void {
    const { arena, code } = this.pool;
    this.requireMemory(address, data.length);
    this.transfer(address, data.buffer === arena.buffer ? data.slice() : data, (range, at, piece) => {
      const chunk = this.touch(range, pageOf(at), true);
      if (!chunk) return false;
      arena.bytes.set(piece, this.placeIn(chunk, range, at));
      code.written(this.placeIn(chunk, range, at), piece.length);
      return true;
    });
  }

  private transfer(
    address: number,
    bytes: Uint8Array,
    move: (range: Range, at: number, piece: Uint8Array) => boolean,
  ): void {
    const count = forEachPiece(address, bytes.length, (at, done, size) => {
      const range = this.ranges.at(at);
      return range !== undefined && move(range, at, size === bytes.length ? bytes : bytes.subarray(done, done + size));
    });
    if (count < bytes.length) throw new MissingPageError(address + count);
  }

  private exhausted(): undefined {
    if (!this.pool.isFrozen) this.onExhausted();
    return undefined;
  }

  /** How many bytes from an address on lie in ranges that pass a test. */
  private extent(address: number, size: number, passes: (range: Range) => boolean): number {
    let length = 0;
    while (length < size) {
      const range = this.ranges.at(address + length);
      if (!range || !passes(range)) return length;
      length = range.end - address;
    }
    return size;
  }

  private chargeFor(parts: readonly Range[]): number {
    let bytes = 0;
    for (const { start, end, isLazy, device } of parts)
      if (!device) bytes += isLazy ? PAGE_SIZE * this.own.ownedIn(start, end).length : end - start;
    return bytes;
  }

  private count(parts: readonly Range[], sign: 1 | -1): void {
    for (const part of parts) {
      this.usage.mapped += sign * sizeOf(part);
      this.dependsOnFiles ||= sign > 0 && part.file !== undefined;
      if (sign > 0 && !part.isShared) part.file?.copiers.add(this);
      part.file?.hold(sign * sizeOf(part));
    }
  }

  /** It joins neighbours that are alike. */
  private insert(range: Range): void {
    const { ranges } = this;
    const below = ranges.at(range.start - 1);
    const above = ranges.at(range.end);
    const before = below && areAlike(below, range) ? below : range;
    const after = above && areAlike(above, range) ? above : range;
    if (after !== range) ranges.delete(after);
    ranges.add(before === after ? range : { ...range, start: before.start, end: after.end });
  }
}

/** A page is mapped, and still cannot be had. */
export class MissingPageError extends RangeError {
  constructor(address: number) {
    super(`${hex(address)} lies past the end of a mapped file, or past the memory limit`);
  }
}
