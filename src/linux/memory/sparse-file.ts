import { alignUp, PAGE_SIZE, pageOf } from '../../core/addresses.js';
import type { Pool } from '../../core/memory/pool.js';
import type { Quota } from '../../core/memory/usage.js';
import type { ByteString } from '../byte-string.js';
import { realTime } from '../clock.js';
import { fail } from '../errno.js';
import { changeStatus, newStatus } from '../files/streams.js';
import { type FileChange, type FileStatus, type HostFile, O, S } from '../host.js';
import { FilePages } from './file-pages.js';

/** Pages that exist only in memory. Those that have been written count against a quota. */
class SharedPages extends FilePages {
  constructor(
    pool: Pool,
    private readonly quota: Quota,
    readonly identity: string,
    readonly path: ByteString,
  ) {
    super(pool);
    this.size = 0;
  }

  /** Makes some bytes zeros, and gives back the whole pages among them. */
  punch(start: number, end: number): void {
    const [from, to] = [Math.min(alignUp(start), end), Math.max(pageOf(end), start)];
    this.zeroWithinPage(start, from);
    if (from < to) this.discard(from, to);
    if (from <= to) this.zeroWithinPage(to, end);
  }

  override discard(start: number, end: number): void {
    this.quota.left += PAGE_SIZE * this.ownedIn(start, end).length;
    super.discard(start, end);
  }

  override close(): void {
    this.quota.left += this.ownedBytes;
    super.close();
  }

  protected override mayOwn(): boolean {
    if (this.quota.left < PAGE_SIZE) return false;
    this.quota.left -= PAGE_SIZE;
    return true;
  }

  protected override cutPage(size: number): void {
    this.zeroWithinPage(size, alignUp(size));
  }
}

/** A file with no name whose pages are the very ones that are mapped: that of `memfd_create`, or of shared memory. */
export class SparseFile implements HostFile {
  readonly pages: SharedPages;
  private readonly info: FileStatus = { ...newStatus(S.REGULAR | 0o777), nlink: 0 };

  /** It starts open. */
  constructor(pool: Pool, quota: Quota, label: ByteString) {
    this.pages = new SharedPages(pool, quota, `${this.info.dev}:${this.info.ino}`, `${label} (deleted)`);
    this.pages.hold(1);
  }

  read(into: Uint8Array, position = 0): number {
    return this.pages.read(into.subarray(0, Math.max(this.pages.size - position, 0)), position);
  }

  write(bytes: Uint8Array, position: number = this.pages.size): number {
    if (!Number.isSafeInteger(position + bytes.length)) fail('EFBIG');
    const count = this.pages.write(bytes, position);
    if (count === 0) return bytes.length === 0 ? 0 : fail('ENOSPC');
    this.truncate(Math.max(this.pages.size, position + count));
    return count;
  }

  truncate(size: number): void {
    this.pages.resize(size);
    this.info.mtime = realTime();
  }

  status(): FileStatus {
    return { ...this.info, size: this.pages.size, blocks: this.pages.ownedBytes / 512 };
  }

  change(change: FileChange): void {
    changeStatus(this.info, change);
  }

  name(): ByteString {
    return this.pages.path;
  }

  location(): ByteString {
    return fail('ENOENT');
  }

  reopen(flags: number): this {
    if (flags & O.TRUNC) this.truncate(0);
    this.pages.hold(1);
    return this;
  }

  close(): void {
    this.pages.hold(-1);
  }
}

export const isSparse = (pages: unknown): pages is SharedPages => pages instanceof SharedPages;
