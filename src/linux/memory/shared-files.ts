import type { Memory } from '../../core/memory.js';
import { isSame, isZero, type PageCopy } from '../../core/memory-contents.js';
import { alignDown, alignUp, PAGE_SIZE, type Span } from '../../core/memory-map.js';
import { realTime } from '../clock.js';
import type { OpenFile } from '../files/descriptors.js';
import type { HostFile } from '../host.js';

/** Pages that were filled from a file. */
export interface FileMapping extends Readonly<Span> {
  readonly open: OpenFile;
  /** The place in the file of the byte at `start`. */
  readonly offset: number;
  readonly isShared: boolean;
}

const CHUNK_BYTES = 1 << 20;
/** A page with more runs of changed bytes than this is merged with the file's, and written in one piece. */
const MAX_RUNS = 32;
/** A file that changed this recently, in nanoseconds, may change again and keep its time. */
const CLOCK_GRAIN = 20_000_000n;

const bytesIn = (words: Int32Array): Uint8Array => new Uint8Array(words.buffer, words.byteOffset, PAGE_SIZE);
const copyOf = (words: Int32Array): PageCopy => (isZero(words) ? undefined : words.slice());

function changedRuns(bytes: Uint8Array, old: Uint8Array, size: number): Span[] {
  const runs: Span[] = [];
  for (let at = 0; at < size; at++) {
    const start = at;
    while (at < size && bytes[at] !== old[at]) at++;
    if (at > start) runs.push({ start, end: at });
  }
  return runs;
}

function writeRuns(file: HostFile, position: number, bytes: Uint8Array, runs: readonly Span[]): void {
  const write = (source: Uint8Array, { start, end }: Span): void => {
    for (let at = start; at < end; ) at += file.write(source.subarray(at, end), position + at);
  };
  if (runs.length <= MAX_RUNS) for (const run of runs) write(bytes, run);
  else {
    const merged = new Uint8Array(PAGE_SIZE);
    file.read(merged, position);
    for (const { start, end } of runs) for (let at = start; at < end; at++) merged[at] = bytes[at];
    write(merged, { start: runs[0].start, end: runs[runs.length - 1].end });
  }
}

interface Known {
  /** What each writable page held when it last agreed with the file, by its place there. */
  readonly pages: Map<number, PageCopy>;
  /** The file's time and size when all its mappings were last read. */
  version?: string;
}

/**
 * Keeps the shared mappings of one address space in agreement with their files. Guest memory holds a copy, so this
 * finds the bytes that the guest has changed, and writes only those.
 */
export class SharedFiles {
  private readonly files = new Map<string, Known>();

  constructor(private readonly memory: Memory) {}

  inherit(parent: SharedFiles): void {
    for (const [identity, known] of parent.files) this.files.set(identity, { ...known, pages: new Map(known.pages) });
  }

  /** Takes a new mapping, which agrees with its file. */
  add({ start, end, offset, open }: FileMapping): void {
    const { pages } = this.known(open);
    for (let at = start; at < end && open.allows(true); at += PAGE_SIZE) {
      pages.set(offset + at - start, copyOf(this.wordsAt(at)));
    }
  }

  keepOnly(mappings: readonly FileMapping[]): void {
    for (const identity of this.files.keys()) {
      if (!mappings.some(({ open, isShared }) => isShared && open.identity === identity)) this.files.delete(identity);
    }
  }

  /** Writes what the guest has changed in a range. The file never grows. */
  store({ start, end, offset, open }: FileMapping, range: Span): void {
    if (!open.allows(true)) return;
    const { pages } = this.known(open);
    let size: number | undefined;
    for (let at = Math.max(start, alignDown(range.start)); at < Math.min(end, range.end); at += PAGE_SIZE) {
      const position = offset + at - start;
      const [words, old] = [this.wordsAt(at), pages.get(position)];
      if (old ? isSame(words, old) : isZero(words)) continue;
      size ??= open.file.status().size;
      const before = old ? bytesIn(old) : new Uint8Array(PAGE_SIZE);
      const runs = changedRuns(bytesIn(words), before, Math.min(PAGE_SIZE, size - position));
      writeRuns(open.file, position, bytesIn(words), runs);
      pages.set(position, copyOf(words));
    }
  }

  /** Reads a range again, once `store` has saved the guest's changes to it. */
  load({ start, end, offset, open }: FileMapping, range: Span): void {
    const { pages } = this.known(open);
    const last = Math.min(end, alignUp(Math.min(range.end, end)));
    for (let from = Math.max(start, alignDown(range.start)); from < last; from += CHUNK_BYTES) {
      const chunk = new Uint8Array(Math.min(CHUNK_BYTES, last - from));
      open.file.read(chunk, offset + from - start);
      for (let at = from; at < from + chunk.length; at += PAGE_SIZE) {
        const words = new Int32Array(chunk.buffer, at - from, PAGE_SIZE / 4);
        if (isSame(words, this.wordsAt(at))) continue;
        this.memory.write(at, bytesIn(words));
        if (pages.has(offset + at - start)) pages.set(offset + at - start, copyOf(words));
      }
    }
  }

  /** Those of some mappings whose files may have changed since this was last asked. */
  outdated(mappings: readonly FileMapping[]): FileMapping[] {
    const verdicts = new Map<Known, boolean>();
    return mappings.filter(({ start, end, open }) => {
      const known = this.known(open);
      if (!verdicts.has(known)) {
        const { mtime, size } = open.file.status();
        verdicts.set(known, known.version !== `${mtime} ${size}`);
        known.version = realTime() - mtime > CLOCK_GRAIN ? `${mtime} ${size}` : undefined;
      }
      // A host program's writes through its own mapping need not change the time, so small ones are always read.
      return verdicts.get(known) || end - start <= CHUNK_BYTES;
    });
  }

  private known({ identity }: OpenFile): Known {
    const known = this.files.get(identity) ?? { pages: new Map() };
    this.files.set(identity, known);
    return known;
  }

  private wordsAt(address: number): Int32Array {
    return new Int32Array(this.memory.buffer, address + (this.memory.layout.at(address)?.shift ?? 0), PAGE_SIZE / 4);
  }
}
