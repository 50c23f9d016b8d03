import { alignDown, alignUp, PAGE_SIZE } from '../core/addresses.js';
import type { ElfFile } from './file.js';
import { damaged } from './reader.js';
import { SymbolTable } from './symbol-table.js';

export type SegmentRights = '' | 'r' | 'w' | 'x' | 'rw' | 'rx' | 'wx' | 'rwx';

/** What loading needs of guest memory. Ranges are whole pages, and new pages hold zeros. */
export interface LoadTarget {
  map(address: number, size: number, rights: SegmentRights): void;
  protect(address: number, size: number, rights: SegmentRights): void;
  write(address: number, bytes: Uint8Array): void;
}

/** Chooses a free, page-aligned address for a file that may go anywhere. It maps nothing. */
export type Placer = (size: number) => number;

/** A file in guest memory. */
export interface Image {
  /** The pages from the first to the last that it takes. */
  readonly start: number;
  readonly end: number;
  /** What was added to the file's own addresses. */
  readonly bias: number;
  readonly entry: number | undefined;
  readonly symbols: SymbolTable;
}

const RIGHTS_BY_FLAGS: readonly SegmentRights[] = ['', 'x', 'w', 'wx', 'r', 'rx', 'rw', 'rwx'];
/** Larger alignments only serve huge pages. */
const MAX_ALIGNMENT = 1 << 21;

export function checkedAlignment(alignment: number): number {
  if (alignment > 1 && !Number.isInteger(Math.log2(alignment))) throw damaged('an alignment is no power of two');
  return Math.min(Math.max(alignment, 1), MAX_ALIGNMENT);
}

export const placeAligned = (place: Placer, size: number, alignment: number): number =>
  alignUp(place(size + Math.max(alignment - PAGE_SIZE, 0)), alignment);

interface PageRun {
  readonly start: number;
  readonly end: number;
  readonly flags: number;
}

/** The segments as disjoint runs of pages. A page that two segments share has the rights of both. */
function pageRuns(file: ElfFile): PageRun[] {
  const ranges = file.loadable.map(({ address, size, flags }) => ({
    start: alignDown(address),
    end: alignUp(address + size),
    flags,
  }));
  const edges = [...new Set(ranges.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  return edges.slice(1).flatMap((end, index) => {
    const start = edges[index];
    const covering = ranges.filter((range) => range.start <= start && end <= range.end);
    return covering.length > 0 ? [{ start, end, flags: covering.reduce((all, { flags }) => all | flags, 0) & 7 }] : [];
  });
}

/** Maps a linked file's segments as a kernel does. `patch` runs while they are all still writable. */
export function mapSegments(file: ElfFile, memory: LoadTarget, place: Placer, patch?: (bias: number) => void): Image {
  const runs = pageRuns(file);
  const [start, end] = [runs[0].start, runs[runs.length - 1].end];
  let bias = 0;
  if (file.kind === 'shared') {
    const alignment = Math.max(PAGE_SIZE, ...file.loadable.map((segment) => checkedAlignment(segment.alignment)));
    const base = alignDown(start, alignment);
    bias = placeAligned(place, end - base, alignment) - base;
  }
  for (const run of runs) memory.map(run.start + bias, run.end - run.start, 'rw');
  for (const segment of file.loadable) memory.write(segment.address + bias, file.segmentData(segment).bytes);
  patch?.(bias);
  for (const run of runs) memory.protect(run.start + bias, run.end - run.start, RIGHTS_BY_FLAGS[run.flags]);
  const entry = file.entry === 0 ? undefined : file.entry + bias;
  const symbols = SymbolTable.of(() => ({ file, bias }));
  return { start: start + bias, end: end + bias, bias, entry, symbols };
}
