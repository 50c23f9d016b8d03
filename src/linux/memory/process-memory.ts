import {
  ADDRESS_LIMIT,
  alignUp,
  MemoryLimitError,
  PAGE_SIZE,
  READ,
  type Span,
  sizeOf,
  WRITE,
} from '../../core/addresses.js';
import type { AddressSpace } from '../../core/memory/address-space.js';
import { type Range, rangeOf } from '../../core/memory/range.js';
import type { SymbolSource } from '../../machine/load/symbols.js';
import { fail } from '../errno.js';
import type { GuardedHeap } from '../heap-guard/guarded-heap.js';
import type { FilePages } from './file-pages.js';
import type { Marks } from './marks.js';

const HIGH_START = 2 ** 32;
/** The size of one of glibc's arenas, of which each thread reserves one. */
const LARGE_RESERVATION = 64 << 20;
const LOWEST_ADDRESS = PAGE_SIZE;

export const fileOf = ({ file }: Range): FilePages | undefined => file as FilePages | undefined;

/** An address space, and Linux's rules for changing it. All ranges are whole pages, and what fails throws an `Errno`. */
export class ProcessMemory {
  heap: Span = { start: 0, end: 0 };
  /** Where signal handlers return to, once one has run. */
  signalReturn = 0;
  /** In the order in which they were loaded. */
  symbols: readonly SymbolSource[] = [];
  /** How many processes have it. */
  users = 1;
  /** Whether it has ever had pages that other processes may have too. */
  isSharing = false;
  marks: Marks | undefined;
  guardedHeap: GuardedHeap | undefined;
  /** The commands of `membarrier` that it has registered for. */
  barriers = 0;

  constructor(
    readonly space: AddressSpace,
    /** Tells the user that the program asked for, or touched, more than it may have. */
    private readonly onLimit: (space: AddressSpace, isRefused: boolean) => void,
  ) {
    space.onExhausted = () => onLimit(space, false);
  }

  fork(): ProcessMemory {
    const { heap, signalReturn, symbols, isSharing, barriers } = this;
    const child = new ProcessMemory(
      this.withinLimit(() => this.space.fork()),
      this.onLimit,
    );
    const marks = this.marks?.fork(child.space);
    const guardedHeap = this.guardedHeap?.fork(child.space);
    return Object.assign(child, { heap: { ...heap }, signalReturn, symbols, isSharing, barriers, marks, guardedHeap });
  }

  /** Whether a mapping is too large to count against the limit at once, if it does not insist. */
  isHuge(size: number): boolean {
    return size > this.space.usage.room / 2;
  }

  /** JavaScript is quickest on low addresses, so large reservations may take only half of them. */
  place(size: number, isReservation: boolean, hint: number = 0): number {
    const { space } = this;
    const isLarge = isReservation && size >= LARGE_RESERVATION;
    const hintFits = hint >= LOWEST_ADDRESS && hint + size <= ADDRESS_LIMIT && space.isFree(hint, size);
    // Go asks for its heap at high addresses, and takes a low one when it gets no other.
    if (hintFits && !(isLarge && hint >= HIGH_START)) return hint;
    const high = space.findHigh(size) ?? fail('ENOMEM');
    const address = space.findFree(size);
    if (!isLarge || (address >= space.limit / 2 && address < HIGH_START)) return address;
    return hintFits ? hint : high;
  }

  /** Maps a range in place of whatever was there. */
  map(range: Range): void {
    const { space } = this;
    if (range.start < LOWEST_ADDRESS) fail('EPERM');
    if (range.end > ADDRESS_LIMIT) fail('ENOMEM');
    space.unmap(range.start, sizeOf(range));
    this.withinLimit(() => space.add(range));
    this.isSharing ||= range.isShared;
    this.marks?.reset(range, true);
  }

  unmap(start: number, size: number): void {
    this.space.unmap(start, size);
    this.marks?.reset({ start, end: start + size }, false);
  }

  /** A reservation starts to count against the limit when it gets rights. */
  protect(start: number, end: number, rights: number): void {
    const { space } = this;
    if (!space.isMapped(start, end - start)) fail('ENOMEM');
    const parts = space.ranges.within(start, end).map((part) => {
      const isCommitted = part.rights === 0 && rights !== 0 && !part.file && !this.isHuge(sizeOf(part));
      return rights & ~part.mostRights ? fail('EACCES') : { ...part, rights, isLazy: part.isLazy && !isCommitted };
    });
    this.withinLimit(() => space.rewrite({ start, end }, parts));
  }

  /** Gives a mapping another size, where it is or at addresses that it does not overlap. */
  remap(from: number, oldSize: number, to: number, size: number): void {
    const { space } = this;
    const kept = Math.min(size, oldSize);
    const last = space.ranges.at(from + Math.max(kept - 1, 0)) as Range;
    const isApart = ({ file, shift }: Range): boolean => file !== last.file || shift !== last.shift;
    if (space.ranges.overlapping(from, from + kept).some(isApart)) fail('EFAULT');
    const shift = last.file ? last.shift + from - to : 0;
    const added = { ...last, start: to + kept, end: to + size, shift };
    if (to < LOWEST_ADDRESS) fail('EPERM');
    if (fileOf(last)?.offers({ start: added.start + shift, end: added.end + shift }) === false) fail('ENOMEM');
    // What it replaces may be all that holds the file.
    last.file?.hold(1);
    try {
      if (to !== from) space.unmap(to, size);
      if (size > kept) this.map(added);
      if (oldSize > kept) space.unmap(from + kept, oldSize - kept);
      if (to !== from && kept > 0) space.move({ start: from, end: from + kept }, to);
    } finally {
      last.file?.hold(-1);
    }
  }

  /** Moves the end of the heap if it can, by no more than some room, and returns where it is. */
  setBreak(wanted: number, room: number): number {
    const { space, heap } = this;
    const [from, to] = [alignUp(heap.end), alignUp(wanted)];
    if (wanted < heap.start) return heap.end;
    if (to < from) this.unmap(to, from - to);
    if (to > from) {
      // The C library turns to mmap if this fails, so it is not yet time to speak of the limit.
      if (to - from > Math.min(room, space.usage.room) || !space.isFree(from, to - from)) return heap.end;
      this.map(rangeOf(from, to, READ | WRITE));
    }
    heap.end = wanted;
    return wanted;
  }

  private withinLimit<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof MemoryLimitError)) throw error;
      this.onLimit(this.space, true);
      return fail('ENOMEM');
    }
  }
}
