// Finds the writes that one store of a vector can do.
import { field } from '../../ir/bits.js';
import { displaced, follows, type Node, same } from '../../ir/node.js';
import type { Write } from '../../ir/transaction.js';

/** No lane is wider than 64 bits. */
export const inLanes = (value: Node, bits: number): Node[] =>
  bits <= 64 ? [value] : Array.from({ length: bits / 64 }, (_, index) => field(value, 64 * index, 64));

function split(write: Write): Write[] {
  const { place, bytes, value, condition } = write;
  if (bytes <= 8) return [write];
  return inLanes(value, 8 * bytes).map((lane, index) => ({
    place: displaced(place, 8 * index),
    bytes: 8,
    value: lane,
    condition,
  }));
}

/** Sorts each stretch of writes that share a base and do not overlap, since their order makes no difference. */
function sorted(writes: readonly Write[]): Write[] {
  const stretches: Write[][] = [];
  let taken = new Set<number>();
  for (const write of writes) {
    const { place, bytes } = write;
    const first = stretches.at(-1)?.[0];
    const isInStep = first && first.bytes === bytes && (place.offset - first.place.offset) % bytes === 0;
    if (!isInStep || !same(first.place.base, place.base) || taken.has(place.offset)) {
      stretches.push([]);
      taken = new Set();
    }
    stretches[stretches.length - 1].push(write);
    taken.add(place.offset);
  }
  return stretches.flatMap((stretch) => stretch.sort((a, b) => a.place.offset - b.place.offset));
}

/** Cuts writes into runs of neighbours that fill 1, 2, 4, 8 or 16 bytes. */
export function neighbours(unsorted: readonly Write[]): Write[][] {
  const writes = sorted(unsorted.flatMap(split));
  const runs: Write[][] = [];
  for (let first = 0; first < writes.length; first += runs[runs.length - 1].length) {
    const { place, bytes } = writes[first];
    let count = 1;
    const isNext = (write: Write | undefined): boolean =>
      write?.bytes === bytes && follows(place, count * bytes, write.place);
    while (count * bytes < 16 && isNext(writes[first + count])) count++;
    runs.push(writes.slice(first, first + (1 << (31 - Math.clz32(count)))));
  }
  return runs;
}
