import { PAGE_SHIFT } from '../../src/core/memory.js';
import { add, splitOffset } from '../ir/arithmetic.js';
import { field } from '../ir/bits.js';
import { both, less, TRUE } from '../ir/conditions.js';
import { type Node, operation, type Place, same } from '../ir/node.js';
import { constant, fits, within } from '../ir/ranges.js';
import type { Table } from '../runtime/links.js';

/** How far apart the accesses that share a check may be. */
const MAX_MERGED_SPAN = 2048;
const MAX_OFFSET = 0xffff;

export const lookup = (table: Table, index: Node): Node =>
  operation('lookup', 'integer', [index], 0, 0, 2 ** table.bits - 1, table);

/** A check that the bytes from `base + from` to `base + to` are plain memory at their own place in the buffer. */
export class DirectCheck {
  readonly base: Node;
  from: number;
  private to: number;

  /** It splits a small constant from the address, so that its neighbours have the same base. */
  constructor(
    address: Node,
    bytes: number,
    private readonly reach: Table,
  ) {
    const unwrapped = address.op === 'unsigned' && address.size === 64 ? address.args[0] : address;
    const [rest, offset] = splitOffset(unwrapped);
    const [base, from] = Math.abs(offset) > MAX_OFFSET ? [unwrapped, 0] : [rest, offset];
    this.base = fits(base, 32, true) ? base : field(base, 0, 64);
    this.from = from;
    this.to = from + bytes;
  }

  /** Widens this check to do another's work, if they are near each other. */
  absorb(other: DirectCheck): boolean {
    const [from, to] = [Math.min(this.from, other.from), Math.max(this.to, other.to)];
    if (this.reach !== other.reach || !same(this.base, other.base) || to - from > MAX_MERGED_SPAN) return false;
    this.from = from;
    this.to = to;
    return true;
  }

  /** A negative start counts as one above 2 GiB, where no page has any reach. */
  get condition(): Node {
    const { base, from, to } = this;
    const isShort = fits(base, 32, true);
    const page = field(add(base, constant(from)), PAGE_SHIFT, 32 - PAGE_SHIFT);
    const last = field(add(base, constant(to - 1)), 0, isShort ? 32 : 64);
    // A back end may add an offset without wrapping round.
    const isLow = isShort || from <= 0 ? TRUE : less(base, constant(2 ** 31));
    return both(isLow, less(last, within(lookup(this.reach, page), 0, 2 ** 31 - 1)));
  }
}

/** The place at an offset, which is small and not negative, into a checked block of memory. */
export function placeIn({ space, base, offset }: Place, amount: Node): Place {
  const [varying, fixed] = splitOffset(amount);
  return { space, base: add(base, varying), offset: offset + fixed, isIndexed: false };
}
