// Node cannot map a file, so the guest's changes to a page are found by comparing, and written as they would be by hand.
import { PAGE_SIZE, type Span } from '../../core/addresses.js';
import type { HostFile } from '../host.js';

/** So many writes are always made one by one. They take some milliseconds. */
const FREE_WRITES = 4096;

function changedRuns(bytes: Uint8Array, old: Uint8Array, size: number): Span[] {
  const runs: Span[] = [];
  for (let at = 0; at < size; at++) {
    const start = at;
    while (at < size && bytes[at] !== old[at]) at++;
    if (at > start) runs.push({ start, end: at });
  }
  return runs;
}

/** Writes only the bytes that the guest has changed, so that those of another process of the host are kept. */
export class WriteBack {
  private writes = 0;
  private hasOtherWriters = false;
  private readonly inFile = new Uint8Array(PAGE_SIZE);

  begin(): void {
    this.writes = 0;
  }

  /** `size` is how much of the page lies within the file, which never grows by this. */
  page(file: HostFile, position: number, size: number, bytes: Uint8Array, old: Uint8Array): void {
    const runs = changedRuns(bytes, old, size);
    this.writes += runs.length;
    const isJoined = runs.length > 1 && this.writes > FREE_WRITES && this.isAlone(file, position, size, old);
    for (const { start, end } of isJoined ? [{ start: runs[0].start, end: runs[runs.length - 1].end }] : runs)
      for (let at = start; at < end; ) at += file.write(bytes.subarray(at, end), position + at);
  }

  /**
   * An array of small numbers changes a million runs, which would take minutes. So while nobody else has been seen to
   * write to the file, the bytes between the runs, which it has just been found to hold, go with them.
   */
  private isAlone(file: HostFile, position: number, size: number, old: Uint8Array): boolean {
    this.hasOtherWriters ||= file.read(this.inFile, position) < size || changedRuns(this.inFile, old, size).length > 0;
    return !this.hasOtherWriters;
  }
}
