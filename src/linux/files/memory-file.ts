import type { Quota } from '../../core/memory/usage.js';
import type { ByteString } from '../byte-string.js';
import { realTime } from '../clock.js';
import { fail } from '../errno.js';
import { type FileChange, type FileStatus, type HostFile, kindOf, O, S } from '../host.js';
import { changeStatus, copyInto, newStatus } from './streams.js';

export function spend(quota: Quota, bytes: number): void {
  if (bytes > quota.left) fail('ENOSPC');
  quota.left -= bytes;
}

/** A file, directory or symbolic link in memory. */
export class MemoryFile implements HostFile {
  readonly entries: Map<string, MemoryFile> = new Map();
  /** Where it was last given a name. */
  place: { directory: MemoryFile; name: ByteString } | undefined;
  private readonly info: FileStatus;
  private openings = 0;
  /** The bytes that it started with are the caller's, and are copied before any change. */
  private isBorrowed = true;

  constructor(
    mode: number,
    private readonly quota: Quota,
    private data: Uint8Array = new Uint8Array(0),
    private readonly label: ByteString = '',
  ) {
    this.info = { ...newStatus(mode), size: data.length };
  }

  get kind(): number {
    return kindOf(this.info);
  }

  get contents(): Uint8Array {
    return this.data.subarray(0, this.info.size);
  }

  read(into: Uint8Array, position: number = 0): number {
    if (this.kind === S.DIRECTORY) fail('EISDIR');
    return copyInto(into, this.contents, position);
  }

  /** With no position, it appends. */
  write(bytes: Uint8Array, position: number = this.info.size): number {
    this.truncate(Math.max(this.info.size, position + bytes.length));
    this.data.set(bytes, position);
    return bytes.length;
  }

  truncate(size: number): void {
    spend(this.quota, size - this.info.size);
    if (this.isBorrowed || size > this.data.length || size < this.info.size) {
      const data = new Uint8Array(Math.ceil(size * 1.5));
      copyInto(data.subarray(0, size), this.contents, 0);
      [this.data, this.isBorrowed] = [data, false];
    }
    Object.assign(this.info, { size, mtime: realTime() });
  }

  status(): FileStatus {
    return { ...this.info, blocks: Math.ceil(this.info.size / 512) };
  }

  change(change: FileChange): void {
    changeStatus(this.info, change);
  }

  name(): ByteString {
    const above = this.place?.directory.name().replace(/^\/$/, '');
    const path = this.place ? `${above}/${this.place.name}` : this.label || '/';
    return this.info.nlink === 0 ? `${path} (deleted)` : path;
  }

  location(): ByteString {
    const { place } = this;
    const isThere = this.info.nlink > 0 && (!place || place.directory.entries.get(place.name) === this);
    return isThere ? this.name() : fail('ENOENT');
  }

  reopen(flags: number): this {
    if (flags & O.TRUNC && this.kind === S.REGULAR) this.truncate(0);
    this.openings++;
    return this;
  }

  close(): void {
    this.openings--;
    this.addLinks(0);
  }

  /** Its space is free once it has no name and is not open. */
  addLinks(count: number): void {
    this.info.nlink += count;
    if (this.info.nlink === 0 && this.openings === 0) this.truncate(0);
  }
}

/** A file with no name. */
export function anonymousFile(quota: Quota, data?: Uint8Array, label?: ByteString): MemoryFile {
  const file = new MemoryFile(S.REGULAR | 0o600, quota, data, label).reopen(0);
  file.addLinks(-1);
  return file;
}
