import { PAGE_SIZE, pageOf, type Span } from '../addresses.js';
import { type AddressSpace, MissingPageError } from './address-space.js';
import { forEachPiece } from './backing.js';

/** Keeps some bytes in one piece in the buffer until they are unmapped, for a live array. Nothing, if that cannot be. */
export function pin(space: AddressSpace, address: number, size: number): number | undefined {
  space.requireMemory(address, size);
  const end = address + size;
  const ranges = space.ranges.overlapping(address, end);
  const [first, last] = [ranges[0], ranges[ranges.length - 1]];
  if (ranges.some(({ isShared }) => isShared)) {
    const { file, shift } = first;
    const span = { start: address + shift, end: end + shift };
    const isOne = ranges.every((range) => range.isShared && range.file === file && range.shift === shift);
    return isOne && file?.reaches(span.end - 1) ? file.pin(span.start, span.end, span) : undefined;
  }
  // Pages that would be copied or charged at their first write must be so now.
  for (const range of ranges.filter(({ file, isLazy }) => file || isLazy)) {
    const start = Math.max(address, range.start);
    const length = Math.min(end, range.end) - start;
    const done = forEachPiece(start, length, (at) => space.touch(range, pageOf(at), true) !== undefined);
    if (done < length) throw new MissingPageError(start + done);
  }
  return space.own.pin(address, end, {
    start: first.isLazy ? address : first.start,
    end: last.isLazy ? end : last.end,
  });
}

/**
 * Comes before pages with a live array on them are unmapped. JavaScript can still write through the array, so the space
 * gives neither their places nor their addresses to anything else, until `reclaim`.
 */
export function retire({ own, avoided }: AddressSpace, { start, end }: Span): void {
  own.retire(start, end);
  // With the unmapped page after each array, neighbours join, and a search passes over all of them in one step.
  const span = {
    start: avoided.at(start - 1)?.start ?? start,
    end: avoided.at(end + PAGE_SIZE)?.end ?? end + PAGE_SIZE,
  };
  avoided.cut(span.start, span.end);
  avoided.add(span);
}

export function reclaim(space: AddressSpace, { start, end }: Span): void {
  space.avoided.cut(start, end + PAGE_SIZE);
  space.own.reclaim(start, end);
  if (space.isFree(start, end - start)) space.unpin(start, end);
}
