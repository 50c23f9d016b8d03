import { add, splitOffset } from '../ir/arithmetic.js';
import { field } from '../ir/bits.js';
import { type Extent, Node, type Place, same } from '../ir/node.js';
import { fits } from '../ir/ranges.js';

/** How far apart the accesses that share a check may be. */
const MAX_MERGED_SPAN = 2048;
const MAX_OFFSET = 0xffff;

/** A check that the TLB lets some bytes near a base be accessed, and the place in the buffer that the base has then. */
export class TlbCheck {
  readonly extent: Extent;
  readonly condition: Node;
  readonly place: Node;

  /** It splits a small constant from the address, so that its neighbours have the same base. */
  constructor(address: Node, bytes: number, isWrite: boolean) {
    const unwrapped = address.op === 'unsigned' && address.size === 64 ? address.args[0] : address;
    const [rest, offset] = splitOffset(unwrapped);
    const [whole, from] = Math.abs(offset) > MAX_OFFSET ? [unwrapped, 0] : [rest, offset];
    const base = fits(whole, 32, true) ? whole : field(whole, 0, 64);
    this.extent = { from, to: from + bytes, isWrite };
    this.condition = new Node('inTlb', 'condition', [base], 0, this.extent, 0, 0);
    this.place = new Node('place', 'integer', [base], 0, this.extent, 0, 2 ** 32 - 1);
  }

  /** Widens this check to do another's work, if they are near each other. */
  absorb(other: TlbCheck): boolean {
    const { extent } = this;
    const [from, to] = [Math.min(extent.from, other.extent.from), Math.max(extent.to, other.extent.to)];
    const isAlike = extent.isWrite === other.extent.isWrite && same(this.place.args[0], other.place.args[0]);
    if (!isAlike || to - from > MAX_MERGED_SPAN) return false;
    Object.assign(extent, { from, to });
    return true;
  }

  /** The same place, where a miss is served on the spot. It is 0 if `path` fails, or if only the interpreter may go on. */
  located(path: Node): Node {
    return new Node('locate', 'integer', [path, this.place.args[0]], 0, this.extent, 0, 2 ** 32 - 1);
  }
}

/** The place at an offset, which is small and not negative, into a vector or a checked block of memory. */
export function placeIn({ space, base, offset }: Place, amount: Node): Place {
  const [varying, fixed] = splitOffset(amount);
  return { space, base: add(base, varying), offset: offset + fixed, isIndexed: false };
}
