import { ADDRESS_LIMIT, PAGE_SIZE, pageOf, READ, type Span, untagged, WRITE } from '../addresses.js';
import { Arena, DEFAULT_MEMORY_LIMIT } from '../arena.js';
import { highWord, lowWord } from '../big-integers.js';
import { Trap } from '../trap.js';
import { AddressSpace } from './address-space.js';
import { bitOf, CHUNK_SIZE, type Chunk, chunkOf, Pool } from './pool.js';
import type { Range } from './range.js';
import { SpanTree } from './span-tree.js';
import type { Tlb } from './tlb.js';
import { lowBytes, readValue, writeValue } from './values.js';

/** One read or write by the guest. A vector instruction makes one for each active element. */
export interface MemoryAccess {
  readonly access: 'read' | 'write';
  readonly address: number;
  /** All 64 bits of the address, with its tag. It is not enumerable. */
  readonly fullAddress: bigint;
  /** In bytes. */
  readonly size: number;
  readonly value: bigint;
  /** The address of the instruction. */
  readonly pc: number;
}

/** Addresses whose reads, writes or both are recorded. */
export interface Watch extends Readonly<Span> {
  readonly serial: number;
  readonly rights: number;
}

/** Guest memory as the CPU sees it: the current address space, behind the TLB. */
export class Memory {
  readonly arena: Arena;
  readonly pool: Pool;
  space: AddressSpace;
  readonly watches: SpanTree<Watch> = new SpanTree();
  /** The guest's accesses to watched addresses, until someone takes them. */
  readonly watched: Omit<MemoryAccess, 'pc'>[] = [];
  /** Told of each of the guest's writes before it happens. */
  onStore: ((address: bigint, bytes: number) => void) | undefined = undefined;
  /** Set by the guest's access to a device, until someone clears it. */
  hasUsedDevice = false;
  readonly tlb: Tlb;
  private refusals = 0;

  constructor(
    readonly limit: number = DEFAULT_MEMORY_LIMIT,
    wantsWasm = false,
    wantsShared = false,
  ) {
    this.arena = new Arena(limit, wantsWasm, wantsShared);
    this.pool = new Pool(this.arena);
    this.tlb = this.pool.tlb;
    this.space = new AddressSpace(this.pool, limit);
    this.enter(this.space);
  }

  /** Counts the misses that will come again, unlike those at the first touch of a page. */
  get lastingMisses(): number {
    return this.refusals + this.tlb.conflicts;
  }

  /** Makes another space current. No page is copied, and code that the two have alike keeps its translations. */
  enter(space: AddressSpace): void {
    const { pool } = this;
    if (pool.code.current === space) return;
    this.space = space;
    pool.favoured = space.own;
    pool.generation++;
    this.tlb.close(0, ADDRESS_LIMIT, true);
    pool.code.enter(space);
  }

  /** Gives what removes the watch. */
  watch(watch: Watch): () => void {
    this.watches.add(watch);
    this.tlb.close(watch.start, watch.end, (watch.rights & READ) !== 0);
    return () => this.watches.delete(watch);
  }

  /**
   * Serves a miss in the TLB. It gives the place of the bytes at an address of two words, or 0 if only the interpreter
   * may access them, and fills entries where it can. Bytes that merely share a page with code or a watch get none.
   */
  locate(low: number, high: number, bytes: number, isWrite: boolean): number {
    const { pool } = this;
    pool.isFrozen = true;
    try {
      const place = this.reach((high & 0xffffff) * 2 ** 32 + (low >>> 0), bytes, high >>> 24, isWrite);
      if (place === 0) this.refusals++;
      return place;
    } finally {
      pool.isFrozen = false;
    }
  }

  /** Whether an access would succeed without touching a device. For first-fault and non-fault loads. */
  isPlain(address: bigint, bytes: number): boolean {
    const [{ space }, at] = [this, untagged(address)];
    if (this.tlb.find(at, bytes, false) !== 0) return true;
    return space.allows(at, bytes, READ) && space.firstFenced(at, at + bytes) === at + bytes;
  }

  /** Throws the fault that an access would raise. Addresses wrap at 64 bits, and their top byte is ignored. */
  check(address: bigint, bytes: number, access: 'read' | 'write'): void {
    const [at, isWrite] = [untagged(address), access === 'write'];
    if (this.tlb.find(at, bytes, isWrite) !== 0 || this.deviceAt(at, bytes, isWrite ? WRITE : READ)) return;
    if (this.locate(lowWord(address), highWord(address), bytes, isWrite) === 0)
      this.forEachPiece(address, bytes, access, () => {});
  }

  /** A guest's read of 1, 2, 4, 8 or 16 bytes, as an unsigned value. */
  load(address: bigint, bytes: number): bigint {
    const at = untagged(address);
    const known = this.tlb.find(at, bytes, false);
    const device = known === 0 ? this.deviceAt(at, bytes, READ) : undefined;
    const place = device ? 0 : known || this.locate(lowWord(address), highWord(address), bytes, false);
    if (place !== 0) return readValue(this.arena.view, place, bytes);
    const value = device ? this.readPiece(device, at + device.shift, bytes) : this.loadPieces(address, bytes);
    if (!this.watches.isEmpty) this.record('read', address, bytes, value);
    return value;
  }

  /** A guest's write of the low bytes of a value. */
  store(address: bigint, bytes: number, value: bigint): void {
    this.onStore?.(address, bytes);
    const at = untagged(address);
    const known = this.tlb.find(at, bytes, true);
    const device = known === 0 ? this.deviceAt(at, bytes, WRITE) : undefined;
    const place = device ? 0 : known || this.locate(lowWord(address), highWord(address), bytes, true);
    if (place !== 0) {
      writeValue(this.arena.view, place, bytes, value);
      return;
    }
    if (device) this.writePiece(device, at + device.shift, bytes, value);
    else this.storePieces(address, bytes, value);
    if (!this.watches.isEmpty) this.record('write', address, bytes, lowBytes(value, bytes));
  }

  /** The instruction word at an address, if it may be executed. From then on, a change to it is reported. */
  fetch(address: number): number | undefined {
    const word = this.isFetchable(address) ? this.pool.code.fetch(address) : undefined;
    return word === undefined ? undefined : word >>> 0;
  }

  /** The same for a whole page, unless it may be written: then a store to data in it would have to be reported too. */
  fetchPage(start: number): Int32Array | undefined {
    const range = this.isFetchable(start) ? this.space.ranges.at(start) : undefined;
    return range && !(range.rights & WRITE) && !range.isShared ? this.pool.code.fetchPage(start) : undefined;
  }

  /** Whether an address is of a kind that code may have, whatever is mapped there. */
  private isFetchable(address: number): boolean {
    return (address & 3) === 0 && address < ADDRESS_LIMIT;
  }

  /** The address that a place in the buffer has in the current space. */
  addressAt(place: number): number | undefined {
    const { space } = this;
    const chunk = this.pool.chunkAt(place);
    if (!chunk) return undefined;
    const position = chunk.start + place - chunk.place;
    if (chunk.tenant === space.own) return space.ranges.at(position) && position;
    const holds = ({ file, start, end, shift }: Range): boolean =>
      file === chunk.tenant && start + shift <= position && position < end + shift;
    const range = space.ranges.overlapping().find(holds);
    return range && position - range.shift;
  }

  /** The range of the one device that takes all of an access, if there is one. */
  private deviceAt(address: number, bytes: number, right: number): Range | undefined {
    const range = this.space.ranges.at(address);
    return range?.device && address + bytes <= range.end && range.rights & right ? range : undefined;
  }

  private readPiece({ device }: Range, at: number, size: number): bigint {
    if (!device) return readValue(this.arena.view, at, size);
    this.hasUsedDevice = true;
    return lowBytes(device.read?.(at, size) ?? 0, size);
  }

  private writePiece({ device }: Range, at: number, size: number, value: bigint): void {
    if (device) {
      this.hasUsedDevice = true;
      device.write?.(at, size, lowBytes(value, size));
    } else {
      writeValue(this.arena.view, at, size, value);
      this.pool.code.written(at, size);
    }
  }

  private loadPieces(address: bigint, bytes: number): bigint {
    let value = 0n;
    this.access(address, bytes, 'read', (range, at, done, size) => {
      value |= this.readPiece(range, at, size) << BigInt(8 * done);
    });
    return value;
  }

  private storePieces(address: bigint, bytes: number, value: bigint): void {
    this.access(address, bytes, 'write', (range, at, done, size) =>
      this.writePiece(range, at, size, value >> BigInt(8 * done)),
    );
  }

  private reach(address: number, bytes: number, tag: number, isWrite: boolean): number {
    const { space, pool } = this;
    const end = address + bytes;
    if (end > ADDRESS_LIMIT || this.firstWatched(address, space.firstFenced(address, end), isWrite) < end) return 0;
    let [shift, reached] = [0, -1];
    for (let page = pageOf(address); page < end; page += PAGE_SIZE) {
      const range = space.ranges.at(page);
      if (!range || range.device || !(range.rights & (isWrite ? WRITE : READ))) return 0;
      const chunk = space.touch(range, page, isWrite);
      if (!chunk) return 0;
      const place = space.placeIn(chunk, range, page);
      if (page > address && place - page !== shift) return this.rejoin(page);
      shift = place - page;
      if (isWrite && pool.code.isIn(place)) {
        const from = Math.max(address, page);
        const size = Math.min(end, page + PAGE_SIZE) - from;
        if (pool.code.isFetched(from + shift, size)) return 0;
        pool.code.written(from + shift, size);
      }
      reached = this.open(range, chunk, page, tag, isWrite);
      if (isWrite) this.open(range, chunk, page, tag, false);
    }
    if (reached < end) this.refusals++;
    return address + shift;
  }

  /** An access spans a private copy and a page that is still its file's. With a copy of that too, the next one hits. */
  private rejoin(page: number): 0 {
    const { space } = this;
    const range = space.ranges.at(page) as Range;
    const pages = [page - PAGE_SIZE, page];
    if (range.file && !range.isShared && range.start < page && pages.some((each) => space.own.owns(each)))
      for (const each of pages) space.touch(range, each, true);
    return 0;
  }

  /** Fills the entries of a page and of its neighbours that are as ready, and gives the address that they reach to. */
  private open(range: Range, chunk: Chunk, page: number, tag: number, isWrite: boolean): number {
    const { space, pool } = this;
    const isOwn = chunk.tenant === space.own;
    const alias = isOwn ? 0 : -range.shift;
    const mask = isWrite ? chunk.changed : chunk.present;
    const isReady = (at: number): boolean =>
      (mask & bitOf(at - alias)) !== 0 &&
      !(isWrite && pool.code.isIn(chunk.placeOf(at - alias))) &&
      (range.file === undefined || (at + range.shift < range.file.size && space.backingAt(range, at) === chunk.tenant));
    // Code that reads and writes some bytes looks only for the write.
    if (!isReady(page) || !(range.rights & READ)) return 0;
    const first = Math.max(range.start, chunk.start + alias, chunkOf(page));
    const last = Math.min(range.end, chunk.end + alias, chunkOf(page) + CHUNK_SIZE);
    let [start, end] = [page, page + PAGE_SIZE];
    // The TLB joins these to neighbours that it has already.
    const isWanted = (at: number): boolean => (tag !== 0 || this.tlb.find(at, 1, isWrite) === 0) && isReady(at);
    while (start > first && this.watches.isEmpty && isWanted(start - PAGE_SIZE)) start -= PAGE_SIZE;
    while (end < last && isWanted(end)) end += PAGE_SIZE;
    if (space.firstFenced(start, page) < page) start = page;
    end = space.firstFenced(start, end);
    end = this.firstWatched(start, isWrite ? this.firstWatched(start, end, true) : end, false);
    if (end <= page) return 0;
    chunk.aliases.add(alias);
    if (!isOwn) space.usage.borrow(start, pageOf(end + PAGE_SIZE - 1));
    this.tlb.open(start, end, chunk.placeOf(start - alias), tag, isWrite);
    return end;
  }

  /** The first of some addresses that is watched for an access, or their end. */
  private firstWatched(start: number, end: number, isWrite: boolean): number {
    if (this.watches.isEmpty) return end;
    const watch = this.watches.overlapping(start, end).find(({ rights }) => rights & (isWrite ? WRITE : READ));
    return watch ? Math.max(watch.start, start) : end;
  }

  private record(access: 'read' | 'write', fullAddress: bigint, size: number, value: bigint): void {
    const address = untagged(fullAddress);
    if (this.firstWatched(address, address + size, access === 'write') < address + size)
      this.watched.push({ access, address, fullAddress, size, value });
  }

  /** If any piece would fault, none is visited. */
  private access(address: bigint, bytes: number, access: 'read' | 'write', visit: Visit): void {
    this.forEachPiece(address, bytes, access, () => {});
    this.forEachPiece(address, bytes, access, visit);
  }

  private forEachPiece(address: bigint, bytes: number, access: 'read' | 'write', visit: Visit): void {
    const { space } = this;
    const start = untagged(address);
    for (let done = 0; done < bytes; ) {
      const at = start + done;
      const range = space.ranges.at(at);
      const isAllowed = range !== undefined && (range.rights & (access === 'read' ? READ : WRITE)) !== 0;
      const chunk = isAllowed && !range.device ? space.touch(range, pageOf(at), access === 'write') : undefined;
      if (!isAllowed || !(chunk || range.device)) {
        const cause = range && (!isAllowed || range.file) ? 'protected' : 'unmapped';
        throw new Trap({ kind: 'fault', address: BigInt.asUintN(64, address + BigInt(done)), access, cause });
      }
      const size = Math.min(bytes - done, (chunk ? pageOf(at) + PAGE_SIZE : range.end) - at);
      const fenced = space.firstFenced(at, at + size);
      if (fenced < at + size && !(access === 'read' && space.fences?.excusesRead?.()))
        throw new Trap({ kind: 'fault', address: address + BigInt(fenced - start), access, cause: 'protected' });
      visit(range, chunk ? space.placeIn(chunk, range, at) : at + range.shift, done, size);
      done += size;
    }
  }
}

/** Takes a part of an access, at a place in the buffer or an offset in a device, with how many bytes came before. */
type Visit = (range: Range, at: number, done: number, size: number) => void;
