import { alignUp, type Memory, MemoryLimitError, PAGE_SIZE } from '../../core/memory.js';
import { ADDRESS_LIMIT, type Rights, rightsText, type Span, without } from '../../core/memory-map.js';
import { fail } from '../errno.js';
import { MappedFiles } from './mapped-files.js';
import type { FileMapping } from './shared-files.js';

const HIGH_START = 2 ** 32;
/** The size of one of glibc's arenas, of which each thread reserves one. */
const LARGE_RESERVATION = 64 << 20;
const LOWEST_ADDRESS = PAGE_SIZE;
const COPY_BYTES = 1 << 20;

/** Neighbouring pages that are alike. Those that are not backed hold zeros, and take no memory yet. */
export interface Part extends Span {
  readonly rights: Rights;
  readonly isBacked: boolean;
}

/**
 * A process's mappings, to be used while they are in the machine. All ranges are whole pages, and whatever fails
 * throws an `Errno`.
 */
export class AddressSpace {
  readonly files: MappedFiles;
  heap: Span = { start: 0, end: 0 };
  /** Where signal handlers return to, once one has run. */
  signalReturn = 0;

  constructor(
    private readonly memory: Memory,
    private readonly onLimit: () => void,
    warn: (message: string) => void,
  ) {
    this.files = new MappedFiles(memory, warn);
  }

  inherit(parent: AddressSpace): void {
    this.files.inherit(parent.files);
    this.heap = { ...parent.heap };
    this.signalReturn = parent.signalReturn;
  }

  /** Whether a mapping is too large to be given its memory at once, if it does not insist. */
  isHuge(size: number): boolean {
    return size > this.memory.layout.spareBytes / 2;
  }

  /** Generated code is fastest on low addresses, so large reservations may take only half of them. */
  place(size: number, rights: Rights, hint: number = 0): number {
    const { memory } = this;
    const isLarge = rights === '' && size >= LARGE_RESERVATION;
    const hintFits = hint >= LOWEST_ADDRESS && hint + size <= ADDRESS_LIMIT && memory.isFree(hint, size);
    // Go asks for its heap at high addresses, and takes a low one when it gets no other.
    if (hintFits && !(isLarge && hint >= HIGH_START)) return hint;
    if (size > ADDRESS_LIMIT) fail('ENOMEM');
    const address = this.withinLimit(() => memory.findFree(size));
    if (!isLarge || (address >= memory.limit / 2 && address < HIGH_START)) return address;
    if (hintFits) return hint;
    if (address >= HIGH_START) return address;
    const gap = memory.layout.gaps(HIGH_START, ADDRESS_LIMIT).find(({ start, end }) => end - start >= size);
    return gap?.start ?? fail('ENOMEM');
  }

  /** Maps zeros in place of whatever was there. Those without rights need no memory until they get some. */
  map(address: number, size: number, rights: Rights, isLazy: boolean = rights === ''): void {
    this.vacate(address, size);
    if (isLazy) this.memory.mapLazily(address, size, rights);
    else this.withinLimit(() => this.memory.map(address, size, rights));
  }

  mapFile(mapping: FileMapping, rights: Rights): void {
    // What it replaces may be all that holds the file.
    mapping.open.hold();
    try {
      this.vacate(mapping.start, mapping.end - mapping.start);
      this.requireRoom(mapping.end - mapping.start);
      this.files.map(mapping, rights);
    } finally {
      mapping.open.release();
    }
  }

  unmap(start: number, size: number): void {
    this.files.release({ start, end: start + size });
    this.memory.unmap(start, size);
  }

  protect(start: number, size: number, rights: Rights): void {
    const range = { start, end: start + size };
    if (!this.memory.isMapped(start, size)) fail('ENOMEM');
    const isReadOnly = ({ isShared, open }: FileMapping): boolean => isShared && !open.allows(true);
    if (rights.includes('w') && this.files.within(range).some(isReadOnly)) fail('EACCES');
    for (const part of this.parts(range)) {
      const length = part.end - part.start;
      const isCommitted = !part.isBacked && part.rights === '' && rights !== '' && !this.isHuge(length);
      if (isCommitted) this.map(part.start, length, rights);
      else this.memory.protect(part.start, length, rights);
    }
  }

  /** Private pages go back to how they were first mapped. Shared ones stay as they are. */
  discard(start: number, size: number): void {
    const range = { start, end: start + size };
    const mappings = this.files.within(range);
    const ranges = mappings.filter(({ isShared }) => isShared).reduce<Span[]>(without, [range]);
    for (const { start, end, rights, isBacked } of ranges.flatMap((it) => this.parts(it))) {
      if (!isBacked) continue;
      const isDirect = this.memory.layout.at(start)?.shift === 0;
      this.memory.unmap(start, end - start);
      // Pages far from the buffer give their memory back, since that is how a huge mapping is kept small.
      if (isDirect || mappings.length > 0) this.memory.map(start, end - start, rights);
      else this.memory.mapLazily(start, end - start, rights);
    }
    if (mappings.length > 0) this.files.store();
    for (const mapping of mappings) if (!mapping.isShared) this.files.fill(mapping, range);
  }

  /** Grows a mapping where it is, or moves it to a range that does not overlap it. */
  remap(from: number, oldSize: number, to: number, size: number): void {
    const range = { start: from, end: from + oldSize };
    const parts = this.parts({ start: from, end: from + Math.min(size, oldSize) });
    const [{ rights }] = parts;
    const [file] = this.files.within(range).sort((a, b) => a.start - b.start);
    if (file && file.start > from) fail('EFAULT');
    const kept = to === from ? oldSize : 0;
    const added = { start: to + kept, end: to + size };
    const mapping = file && { ...file, ...added, offset: file.offset + from - file.start + kept };
    if (mapping?.isShared && to !== from) {
      if (to < LOWEST_ADDRESS) fail('EPERM');
      this.requireRoom(size - oldSize);
      mapping.open.hold();
      this.unmap(from, oldSize);
      try {
        this.mapFile(mapping, rights);
        return;
      } finally {
        mapping.open.release();
      }
    }
    const isLazy = parts.some(({ isBacked }) => !isBacked);
    if (mapping) this.mapFile(mapping, 'r');
    else this.map(added.start, size - kept, 'r', isLazy);
    for (const part of to === from ? [] : parts.filter(({ isBacked }) => isBacked)) {
      if (isLazy) this.map(to + part.start - from, part.end - part.start, 'r');
      for (let at = part.start; at < part.end; at += COPY_BYTES) {
        this.memory.write(to + at - from, this.memory.read(at, Math.min(COPY_BYTES, part.end - at)));
      }
    }
    this.memory.protect(added.start, size - kept, rights);
    if (to !== from) this.unmap(from, oldSize);
  }

  /** Moves the end of the heap if it can, and returns where it is. */
  setBreak(wanted: number): number {
    const [from, to] = [alignUp(this.heap.end), alignUp(wanted)];
    if (wanted < this.heap.start) return this.heap.end;
    if (to < from) this.unmap(to, from - to);
    if (to > from) {
      // The C library turns to mmap if this fails, so it is not yet time to speak of the limit.
      if (!this.memory.isFree(from, to - from) || to - from > this.memory.layout.spareBytes) return this.heap.end;
      this.map(from, to - from, 'rw');
    }
    this.heap.end = wanted;
    return wanted;
  }

  /** The mapped parts of a range. */
  parts({ start, end }: Span): Part[] {
    return this.memory.layout.overlapping(start, end).map((region) => ({
      start: Math.max(start, region.start),
      end: Math.min(end, region.end),
      rights: rightsText(region.rights),
      isBacked: region.device === undefined,
    }));
  }

  private vacate(address: number, size: number): void {
    if (address < LOWEST_ADDRESS) fail('EPERM');
    if (address + size > ADDRESS_LIMIT) fail('ENOMEM');
    this.unmap(address, size);
  }

  private requireRoom(size: number): void {
    if (size > this.memory.layout.spareBytes) this.refuse();
  }

  private withinLimit<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (error instanceof MemoryLimitError) this.refuse();
      throw error;
    }
  }

  private refuse(): never {
    this.onLimit();
    return fail('ENOMEM');
  }
}
