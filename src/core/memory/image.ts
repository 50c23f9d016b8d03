// An address space at one moment, for snapshots. Taking one and going back to one cost what has changed.
import { clipped, hex, MemoryLimitError, PAGE_SIZE, type Span, sizeOf } from '../addresses.js';
import type { AddressSpace } from './address-space.js';
import type { Contents } from './backing.js';
import { bytesIn, PageCopies, type PageCopy, ZEROS } from './copies.js';
import { areAlike, PLAIN, type Range, rangeOf } from './range.js';
import { gapsBetween, SpanTree } from './span-tree.js';

/** It has a copy of all that was in files too, so it suits any machine. Its devices are of no account. */
export interface MemoryImage {
  readonly ranges: SpanTree<Range>;
  readonly contents: Contents;
  readonly charged: number;
  readonly shared: readonly Range[];
  /** Stored snapshots have no word for a reservation, so going back to one of those leaves them in place. */
  readonly hasReservations: boolean;
}

export interface FlatMapping extends Readonly<Span> {
  readonly rights: number;
}

/** The same as lists, in order of address. Pages of zeros are left out. */
export interface FlatImage {
  readonly mappings: readonly FlatMapping[];
  readonly pages: ReadonlyMap<number, PageCopy>;
}

const isMemory = ({ device }: Range): boolean => !device;
const isReservation = ({ isLazy, file }: Range): boolean => isLazy && !file;

/** Makes private copies of the pages that are in files, and gives the ranges that go on sharing theirs. */
function copyFiles(space: AddressSpace): Range[] {
  const ranges = space.ranges.overlapping().filter(({ file }) => file);
  const growth = ranges.reduce((sum, range) => sum + (range.isLazy ? sizeOf(range) : 0), 0);
  if (growth > space.usage.room) throw new MemoryLimitError(growth, space.limit);
  const bytes = new Uint8Array(PAGE_SIZE);
  for (const old of ranges) {
    const range = { ...old, isLazy: false };
    if (old.isLazy) space.rewrite(range, [range]);
    for (let page = range.start; page < range.end && range.file?.reaches(page + range.shift); page += PAGE_SIZE) {
      if (range.isShared) space.own.write(bytes.subarray(0, range.file.read(bytes, page + range.shift)), page);
      else if (!space.own.owns(page)) space.touch(range, page, true);
    }
  }
  const shared = ranges.filter(({ isShared }) => isShared);
  space.dependsOnFiles = shared.length > 0;
  return shared;
}

/** Without copies of its files it is quicker to take, and good only while those stay mapped in this space. */
export function takeImage(space: AddressSpace, copiesFiles = true): MemoryImage {
  const shared = copiesFiles && space.dependsOnFiles ? copyFiles(space) : [];
  const { ranges, own, usage } = space;
  return { ranges: ranges.copy(), contents: own.save(), charged: usage.charged, shared, hasReservations: true };
}

/** Whether an image has memory at all of some addresses. */
export const covers = ({ ranges }: MemoryImage, { start, end }: Span): boolean =>
  gapsBetween(ranges.overlapping(start, end).filter(isMemory), start, end).length === 0;

/** Throws if an image does not fit. */
export function checkImage(space: AddressSpace, { ranges, charged }: MemoryImage): void {
  if (charged > space.limit) throw new MemoryLimitError(charged, space.limit);
  for (const { start, end } of space.ranges.differences(ranges)[1].filter(isMemory)) {
    const device = space.ranges.within(start, end).find((range) => range.device);
    if (device)
      throw new RangeError(`the snapshot has memory at ${hex(device.start)}, where this machine has a device`);
  }
}

/** `checkImage` comes first. It changes only what differs, so views stay good and code keeps its translations. */
export function restoreImage(space: AddressSpace, image: MemoryImage): void {
  const { ranges, contents, charged, shared, hasReservations } = image;
  const [present, wanted] = space.ranges.differences(ranges).map((some) => some.filter(isMemory));
  for (const { start, end } of present.filter((range) => hasReservations || !isReservation(range))) {
    const kept = ranges.overlapping(start, end).filter(isMemory);
    for (const gap of gapsBetween(kept, start, end)) space.unmap(gap.start, sizeOf(gap));
  }
  for (const old of wanted) {
    const range = !old.file || (old.file.pool === space.pool && old.file.isHeld) ? old : { ...old, ...PLAIN };
    const alike = space.ranges.overlapping(range.start, range.end).filter((it) => areAlike(it, range));
    for (const gap of gapsBetween(alike, range.start, range.end))
      space.rewrite(gap, [clipped(range, gap.start, gap.end)], true);
  }
  space.own.restore(contents);
  space.usage.charge(charged - space.usage.charged);
  for (const { start, end } of shared.filter((range) => range.mostRights === PLAIN.mostRights)) {
    for (const page of contents.copies.positions(start, end))
      if (space.allows(page, 1, 0)) space.write(page, bytesIn(contents.copies.at(page) as PageCopy));
  }
}

/** Of a reservation, only the pages that were written remain. */
export function flatten({ ranges, contents: { copies } }: MemoryImage): FlatImage {
  const mappings: FlatMapping[] = [];
  const pages = new Map<number, PageCopy>();
  for (const { start, end, rights, isLazy } of ranges.overlapping().filter(isMemory)) {
    if (!isLazy) mappings.push({ start, end, rights });
    for (const page of copies.positions(start, end)) {
      if (isLazy) mappings.push({ start: page, end: page + PAGE_SIZE, rights });
      if (copies.at(page) !== ZEROS) pages.set(page, copies.at(page) as PageCopy);
    }
  }
  return { mappings, pages };
}

export function unflatten({ mappings, pages }: FlatImage): MemoryImage {
  const [ranges, copies] = [new SpanTree<Range>(), new PageCopies()];
  for (const { start, end, rights } of mappings) ranges.add(rangeOf(start, end, rights));
  for (const [page, copy] of pages) copies.update([page], () => copy);
  const charged = mappings.reduce((sum, mapping) => sum + sizeOf(mapping), 0);
  return {
    ranges,
    contents: { copies, ownedBytes: PAGE_SIZE * pages.size },
    charged,
    shared: [],
    hasReservations: false,
  };
}
