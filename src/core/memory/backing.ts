import { PAGE_SIZE, pageOf } from '../addresses.js';
import { bytesIn, copyOf, PageCopies } from './copies.js';
import { bitOf, Chunk, chunkOf, type Pool, type Tenant } from './pool.js';
import { gapsBetween, SpanTree } from './span-tree.js';
import { Windows } from './windows.js';

/** All that has been written to a backing, at one moment. */
export interface Contents {
  readonly copies: PageCopies;
  readonly ownedBytes: number;
}

export interface Copier {
  /** Forgets its private copies of a file's pages from a position on. */
  forgetCopies(file: Backing, position: number): void;
}

/**
 * Pages by position: the private memory of a process, whose positions are its addresses, or a file. A page gets a
 * place in the buffer when it is touched. It holds zeros until it is written, and from then on is **owned**.
 */
export class Backing implements Tenant {
  /** The pages from here on cannot be touched. */
  size: number = Infinity;
  ownedBytes = 0;
  chunkCount = 0;
  /** How many bytes of it are mapped, in all address spaces. */
  private holds = 0;
  /** The address spaces that may have private copies of its pages. */
  readonly copiers: Set<Copier> = new Set();
  private readonly chunks = new SpanTree<Chunk>();
  private latest: Chunk | undefined = undefined;
  private readonly changed = new Set<Chunk>();
  /** What the owned pages held when they were last saved. */
  private copies = new PageCopies();
  private readonly seed: number;
  private windows: Windows | undefined = undefined;

  constructor(readonly pool: Pool) {
    this.seed = pool.takeSeed();
  }

  get isHeld(): boolean {
    return this.holds > 0;
  }

  /** Counts bytes as mapped, or with a negative number as no longer so. It closes when none are left. */
  hold(bytes: number): void {
    this.holds += bytes;
    if (this.holds === 0) this.close();
  }

  /** Whether the page at a position lies before the end. */
  reaches(position: number): boolean {
    return pageOf(position) < this.size;
  }

  chunkAt(position: number): Chunk | undefined {
    const { latest } = this;
    if (latest !== undefined && latest.start <= position && position < latest.end) return latest;
    this.latest = this.chunks.at(position);
    return this.latest;
  }

  isPresent(position: number): boolean {
    return ((this.chunkAt(position)?.present ?? 0) & bitOf(position)) !== 0;
  }

  owns(position: number): boolean {
    return ((this.chunkAt(position)?.changed ?? 0) & bitOf(position)) !== 0 || this.copies.at(position) !== undefined;
  }

  /** The positions of the owned pages in a range, in no order. */
  ownedIn(start: number, end: number): number[] {
    const owned = this.copies.positions(start, end);
    for (const chunk of this.chunks.overlapping(start, end))
      for (const page of chunk.pages(chunk.changed & chunk.maskOf(start, end)))
        if (!this.copies.at(page)) owned.push(page);
    return owned;
  }

  /** Readies a page for an access, and gives its chunk. Nothing, if that cannot be done. */
  touch(page: number, isWrite: boolean): Chunk | undefined {
    const chunk = this.chunkAt(page) ?? this.admit(page, this.pool.findPlace(chunkOf(page), this.seed));
    const bit = bitOf(page);
    if (chunk === undefined || ((chunk.present & bit) === 0 && !this.fill(chunk, page))) return undefined;
    return !isWrite || (chunk.changed & bit) !== 0 || this.change(chunk, page) ? chunk : undefined;
  }

  /** Copies bytes out, and tells how many it could. A page that is not in the buffer stays out of it, if it can. */
  read(into: Uint8Array, position: number): number {
    return forEachPiece(position, into.length, (at, done, size) => {
      const page = pageOf(at);
      const copy = this.isPresent(page) ? undefined : this.copies.at(page);
      if (copy) into.set(bytesIn(copy).subarray(at - page, at - page + size), done);
      else if (this.startsAsZeros && !this.isPresent(page)) into.fill(0, done, done + size);
      else {
        const place = this.touch(page, false)?.placeOf(at);
        if (place === undefined) return false;
        into.set(this.pool.arena.bytes.subarray(place, place + size), done);
      }
      return true;
    });
  }

  /** Copies bytes in, and tells how many it could. */
  write(bytes: Uint8Array, position: number): number {
    const { arena, code } = this.pool;
    return forEachPiece(position, bytes.length, (at, done, size) => {
      const place = this.touch(pageOf(at), true)?.placeOf(at);
      if (place === undefined) return false;
      arena.bytes.set(size === bytes.length ? bytes : bytes.subarray(done, done + size), place);
      code.written(place, size);
      return true;
    });
  }

  /** Makes some pages as they were before they were first touched. */
  discard(start: number, end: number): void {
    this.ownedBytes -= PAGE_SIZE * this.ownedIn(start, end).length;
    this.copies.delete(start, end);
    for (const chunk of this.chunks.overlapping(start, end)) this.drop(chunk, chunk.maskOf(start, end));
    this.pool.code.settle();
  }

  /** It costs what has changed since it was last called. */
  save(): Contents {
    for (const chunk of this.changed) this.saveChunk(chunk);
    return { copies: this.copies.copy(), ownedBytes: this.ownedBytes };
  }

  /** It costs what differs. */
  restore({ copies, ownedBytes }: Contents): void {
    const stale = new Map<Chunk, number>();
    for (const chunk of this.changed) stale.set(chunk, chunk.changed);
    for (const page of this.copies.differences(copies)) {
      const chunk = this.chunkAt(page);
      if (chunk) stale.set(chunk, (stale.get(chunk) ?? 0) | bitOf(page));
    }
    this.copies = copies.copy();
    this.ownedBytes = ownedBytes;
    for (const [chunk, mask] of stale) this.drop(chunk, mask);
    this.pool.code.settle();
  }

  evict(chunk: Chunk): void {
    this.saveChunk(chunk);
    this.drop(chunk, chunk.present);
  }

  /**
   * Puts some bytes in one piece, where they stay until they are unpinned, and gives their place. Writes to them can no
   * longer be seen, so they always count as changed. Room is kept for all of `around`, in case that is wanted later.
   */
  pin(start: number, end: number, around: { start: number; end: number }): number | undefined {
    const { pool } = this;
    this.windows ??= new Windows(pool);
    const shift = this.windows.shiftFor(around.start, around.end) ?? this.windows.shiftFor(start, end);
    if (shift === undefined) return undefined;
    let isWhole = true;
    for (let page = pageOf(start); page < end && isWhole; page += PAGE_SIZE) {
      const place = chunkOf(page) + shift;
      if (this.chunkAt(page)?.place !== place) {
        for (const chunk of new Set([this.chunkAt(page), pool.chunkAt(place)])) chunk?.tenant.evict(chunk);
        this.admit(page, place);
      }
      const chunk = this.touch(page, true);
      if (chunk) chunk.pinned |= bitOf(page);
      else isWhole = false;
    }
    pool.code.settle();
    return isWhole ? start + shift : undefined;
  }

  /** Nothing is mapped in `around` any more. */
  unpin(start: number, end: number, around: { start: number; end: number }): void {
    if (!this.windows) return;
    for (const chunk of this.chunks.overlapping(start, end)) chunk.pinned &= ~chunk.maskOf(start, end);
    const retired = this.chunks.overlapping(around.start, around.end).filter((chunk) => chunk.retired !== 0);
    for (const gap of gapsBetween(retired, around.start, around.end)) this.windows.release(gap.start, gap.end);
    this.pool.generation++;
  }

  /** Unpins some pages, and keeps their places for them until `reclaim`, mapped or not. */
  retire(start: number, end: number): void {
    for (const chunk of this.chunks.overlapping(start, end)) {
      chunk.retired |= chunk.pinned & chunk.maskOf(start, end);
      chunk.pinned &= ~chunk.maskOf(start, end);
    }
    this.pool.generation++;
  }

  reclaim(start: number, end: number): void {
    for (const chunk of this.chunks.overlapping(start, end)) {
      for (const page of chunk.pages(chunk.retired & chunk.maskOf(start, end))) this.pool.soil(chunk.placeOf(page));
      chunk.retired &= ~chunk.maskOf(start, end);
      this.drop(chunk, 0);
    }
  }

  /** Gives back all that it has. */
  close(): void {
    this.unpin(0, Infinity, { start: 0, end: Number.MAX_SAFE_INTEGER });
    this.copies = new PageCopies();
    this.ownedBytes = 0;
    for (const chunk of this.chunks.overlapping()) this.drop(chunk, chunk.present);
    this.pool.returnSeed(this.seed);
    this.pool.code.settle();
  }

  // A file overrides these three.

  protected get startsAsZeros(): boolean {
    return true;
  }

  /** Gives a page that is not owned its first contents, and perhaps its neighbours too. */
  protected load(chunk: Chunk, page: number): void {
    this.pool.zero(chunk.placeOf(page));
    chunk.present |= bitOf(page);
  }

  /** Asked before a page becomes owned. */
  protected mayOwn(_page: number, _place: number): boolean {
    return true;
  }

  private admit(page: number, place: number | undefined): Chunk | undefined {
    if (place === undefined) return undefined;
    this.latest = new Chunk(this, chunkOf(page), place);
    this.chunks.add(this.latest);
    this.chunkCount++;
    this.pool.add(this.latest);
    return this.latest;
  }

  private fill(chunk: Chunk, page: number): boolean {
    const copy = this.copies.at(page);
    if (!copy) this.load(chunk, page);
    else {
      this.pool.soil(chunk.placeOf(page));
      this.pool.arena.words.set(copy, chunk.placeOf(page) / 4);
      chunk.present |= bitOf(page);
    }
    return (chunk.present & bitOf(page)) !== 0;
  }

  private change(chunk: Chunk, page: number): boolean {
    if (!this.copies.at(page)) {
      if (!this.mayOwn(page, chunk.placeOf(page))) return false;
      this.ownedBytes += PAGE_SIZE;
    }
    if (chunk.changed === 0) this.changed.add(chunk);
    chunk.changed |= bitOf(page);
    this.pool.soil(chunk.placeOf(page));
    return true;
  }

  private saveChunk(chunk: Chunk): void {
    const { pool } = this;
    this.copies.update(chunk.pages(chunk.changed), (page, old) => copyOf(pool.page(chunk.placeOf(page)), old));
    pool.close(chunk, chunk.changed & ~chunk.pinned, false);
    chunk.changed &= chunk.pinned;
    if (chunk.changed === 0) this.changed.delete(chunk);
  }

  /** Takes pages out of the buffer, whatever they hold. Those that are pinned come straight back. */
  private drop(chunk: Chunk, mask: number): void {
    const { pool } = this;
    pool.close(chunk, mask & chunk.present, true);
    for (const page of chunk.pages(mask & chunk.present)) pool.code.lost(chunk.placeOf(page));
    chunk.present &= ~mask;
    chunk.changed &= ~mask;
    if (chunk.changed === 0) this.changed.delete(chunk);
    for (const page of chunk.pages(mask & chunk.pinned)) this.touch(page, true);
    if ((chunk.present | chunk.pinned | chunk.retired) !== 0) return;
    this.chunks.delete(chunk);
    this.chunkCount--;
    this.latest = undefined;
    pool.remove(chunk);
  }
}

/** Visits the part of some bytes in each page, with how many came before, until a visit fails. Gives how many were done. */
export function forEachPiece(
  start: number,
  size: number,
  visit: (at: number, done: number, size: number) => boolean,
): number {
  let done = 0;
  while (done < size) {
    const length = Math.min(size - done, PAGE_SIZE - ((start + done) & (PAGE_SIZE - 1)));
    if (!visit(start + done, done, length)) break;
    done += length;
  }
  return done;
}
