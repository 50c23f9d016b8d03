import { PAGE_SHIFT, PAGE_SIZE } from '../addresses.js';
import { ARENA } from '../arena.js';

/**
 * The parts of an entry, in bytes. Bits 12 to 31 of an address pick it.
 * - `shift` has 64 bits, and added to an address gives its place in the buffer.
 * - `end` is the place up to which an access that starts in the page may go, or 0. The other pages of the slot lie a
 *   multiple of 4 GiB away, and so would their places, so one comparison with it refuses them too.
 * - `lowLast` is the last address that such an access may reach, for code that has words of 32 bits and knows that one
 *   holds its address. It needs no carry then.
 */
export const ENTRY = { shift: 0, shiftHigh: 4, end: 8, lowLast: 12 } as const;
export const ENTRY_SHIFT = 4;
export const SLOT_MASK: number = (1 << (32 - PAGE_SHIFT)) - 1;
/**
 * An entry reaches to the end of the next page at most, so an access is good if `lowLast` less its own last address,
 * unsigned, has only so many bits.
 */
export const REACH_BITS = PAGE_SHIFT + 1;

const WORDS = 1 << (ENTRY_SHIFT - 2);
const [READS, WRITES] = [ARENA.readTlb / 4, ARENA.writeTlb / 4];
/** Slots are remembered, and emptied, in groups of this many. */
const GROUP_SHIFT = 4;
/** An entry of zeros is empty, but for the slots from which an access could end just below address 0, or at it. */
const SLOTS_NEAR_ZERO = [0, SLOT_MASK - 2, SLOT_MASK - 1, SLOT_MASK];

/** Says where the pages of the current address space are in the buffer, for generated code and the interpreter. */
export class Tlb {
  /** How often an entry has pushed out that of another page. */
  conflicts = 0;
  private readonly groups = new Set<number>();

  constructor(private readonly words: Int32Array) {
    for (const slot of SLOTS_NEAR_ZERO) this.empty(slot, 1, true);
  }

  /** The place of some bytes at an address with no tag, or 0. */
  find(address: number, bytes: number, isWrite: boolean): number {
    const { words } = this;
    const at = (isWrite ? WRITES : READS) + WORDS * (address >>> PAGE_SHIFT);
    const place = address + words[at + 1] * 2 ** 32 + (words[at] >>> 0);
    return address < 2 ** 48 && place > 0 && place + bytes <= words[at + 2] >>> 0 ? place : 0;
  }

  /** Lets accesses go from the start of a page up to `end`, and on into neighbours that are open. The pages lie within one group. */
  open(start: number, end: number, place: number, tag: number, isWrite: boolean): void {
    const { words } = this;
    const high = (start / 2 ** 32) | (tag << 24);
    const first = start >>> 0;
    const [shift, shiftHigh] = [(place - first) | 0, (-high - Number(place < first)) | 0];
    const table = isWrite ? WRITES : READS;
    /** The address up to which a page's entry reaches, if it has the same shift. */
    const reachOf = (page: number): number => {
      const at = table + WORDS * (page >>> PAGE_SHIFT);
      const isAlike = page === page >>> 0 && words[at] === shift && words[at + 1] === shiftHigh && words[at + 2] !== 0;
      return isAlike ? (words[at + 2] >>> 0) - place + first : -1;
    };
    const stop = first + end - start;
    const last = Math.max(stop, stop % PAGE_SIZE === 0 ? reachOf(stop) : 0) - 1;
    this.groups.add(first >>> (PAGE_SHIFT + GROUP_SHIFT));
    for (let page = reachOf(first - PAGE_SIZE) >= first ? first - PAGE_SIZE : first; page < stop; page += PAGE_SIZE) {
      const at = table + WORDS * (page >>> PAGE_SHIFT);
      if (words[at + 2] !== 0 && (words[at] !== shift || words[at + 1] !== shiftHigh)) this.conflicts++;
      const reach = Math.min(last, page + 2 * PAGE_SIZE - 1);
      words[at] = shift;
      words[at + 1] = shiftHigh;
      words[at + 2] = place + reach + 1 - first;
      words[at + 3] = high === 0 && page < 2 ** 31 ? reach : page - 1;
    }
  }

  /** Stops all accesses to the pages of a range, or only writes. */
  close(start: number, end: number, readsToo: boolean): void {
    // The page before may reach into the range.
    const from = Math.floor(start / PAGE_SIZE) - 1;
    const count = Math.ceil(end / PAGE_SIZE) - from;
    const { groups } = this;
    const size = 1 << GROUP_SHIFT;
    if (count > size * groups.size) {
      for (const group of groups) {
        if (((size * group + size - 1 - from) & SLOT_MASK) >= count + size - 1) continue;
        this.empty(size * group, size, readsToo);
        if (readsToo) groups.delete(group);
      }
      return;
    }
    for (let page = from; page < from + count; ) {
      const slot = page & SLOT_MASK;
      const length = Math.min(size - (slot % size), from + count - page);
      if (groups.has(slot >> GROUP_SHIFT)) this.empty(slot, length, readsToo);
      page += length;
    }
  }

  /** In an empty entry, `lowLast` is just before its page. */
  private empty(first: number, count: number, readsToo: boolean): void {
    const { words } = this;
    for (let slot = first; slot < first + count; slot++) {
      const [at, last] = [WORDS * slot, (slot << PAGE_SHIFT) - 1];
      words[WRITES + at + 2] = 0;
      words[WRITES + at + 3] = last;
      if (!readsToo) continue;
      words[READS + at + 2] = 0;
      words[READS + at + 3] = last;
    }
  }
}
