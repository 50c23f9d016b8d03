import { alignUp, PAGE_SIZE, pageOf, type Span } from '../../core/addresses.js';
import { bytesIn, copyOf, type PageCopy } from '../../core/memory/copies.js';
import { bitOf, type Chunk, type Pool } from '../../core/memory/pool.js';
import { gapsBetween, SpanTree } from '../../core/memory/span-tree.js';
import type { ByteString } from '../byte-string.js';
import { attempt, Errno, type ErrorCode } from '../errno.js';
import type { OpenFile } from '../files/descriptors.js';
import type { FileStatus } from '../host.js';
import { FilePages } from './file-pages.js';
import { WriteBack } from './write-back.js';

/** Past so many changed pages, they are written before another may change, since each has a copy. */
const MAX_CHANGED_PAGES = 1 << 14;

/** What a page held before the guest wrote to it. */
interface Original extends Readonly<Span> {
  readonly copy: PageCopy;
}

/** What a cached file tells whoever keeps them all. */
export interface CacheOwner {
  onChange(file: CachedFile): void;
  onFailure(file: CachedFile, code: ErrorCode): void;
  onClose(file: CachedFile, isStored: boolean): void;
}

export const versionOf = ({ mtime, size }: FileStatus): string => `${mtime} ${size}`;

/** The pages of a file that lies outside the buffer. They are read as they are touched, and written back on request. */
export class CachedFile extends FilePages {
  readonly identity: string;
  readonly isOnHost: boolean;
  /** The file's time and size when its pages were last all dropped. */
  version: string;
  /** Nothing, once it has let go. */
  private reader: OpenFile | undefined;
  private writer: OpenFile | undefined = undefined;
  private readonly held = new Set<OpenFile>();
  private lastPath: ByteString = '';
  private kept: Span = { start: 0, end: 0 };
  private readonly originals = new SpanTree<Original>();
  private changedPages = 0;
  private writeBack: WriteBack | undefined = undefined;

  constructor(
    pool: Pool,
    open: OpenFile,
    private readonly owner: CacheOwner,
  ) {
    super(pool);
    const status = open.file.status();
    [this.identity, this.isOnHost, this.reader] = [open.identity, open.isOnHost, open];
    [this.size, this.version] = [status.size, versionOf(status)];
    this.held.add(open.hold());
  }

  get path(): ByteString {
    return this.reader?.path ?? this.lastPath;
  }

  get isOpen(): boolean {
    return this.reader !== undefined;
  }

  get isChanged(): boolean {
    return this.changedPages > 0;
  }

  /** Takes another opening of the file that is being mapped. As in Linux, one with a lock keeps it until the end. */
  adopt(open: OpenFile, isShared: boolean): void {
    if (isShared && open.allows(true)) this.writer ??= open;
    if ((open === this.writer || open.onRelease) && !this.held.has(open)) this.held.add(open.hold());
  }

  /** Reads all of a span now, and closes the file. From then on it is a copy, which follows no change. */
  letGo({ start, end }: Span): void {
    const wanted = Math.min(end, this.size);
    const { reader } = this;
    for (let page = start; page < wanted; page += PAGE_SIZE) {
      this.reader = reader;
      if (!this.touch(page, false)) return;
      // It counts as written, so that it is kept when the buffer is full.
      this.reader = undefined;
      this.touch(page, true);
    }
    [this.reader, this.lastPath, this.kept] = [undefined, reader?.path ?? '', { start, end: wanted }];
    this.release();
  }

  override offers({ start, end }: Span): boolean {
    return this.isOpen || (this.kept.start <= start && Math.min(end, this.size) <= this.kept.end);
  }

  /** Another process may have made the file grow. */
  override reaches(position: number): boolean {
    if (pageOf(position) >= this.size) this.size = Math.max(this.size, this.sizeNow());
    return super.reaches(position);
  }

  /** Writes the guest's changes to some bytes to the file. False if some could not be written. */
  store(start = 0, end: number = Infinity): boolean {
    const originals = this.originals.overlapping(start, end);
    if (originals.length === 0) return true;
    const { file } = this.writer as OpenFile;
    const bytes = new Uint8Array(PAGE_SIZE);
    this.writeBack ??= new WriteBack();
    this.writeBack.begin();
    try {
      const { size } = file.status();
      for (const { start: page, copy } of originals) {
        this.read(bytes, page);
        this.writeBack.page(file, page, Math.min(PAGE_SIZE, size - page), bytes, bytesIn(copy));
        this.discard(page, page + PAGE_SIZE);
      }
      return true;
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      this.owner.onFailure(this, error.code);
      return false;
    }
  }

  /** Waits until what has been written is on the disk. */
  flush(): void {
    this.writer?.file.flush?.();
  }

  /** Makes the pages of some bytes be read again, but for those with changes that are still to be written. */
  refresh(start = 0, end: number = Infinity): void {
    const [from, to] = [pageOf(start), end === Infinity ? end : alignUp(end)];
    this.resize(this.sizeNow());
    for (const gap of gapsBetween(this.originals.overlapping(from, to), from, to)) this.discard(gap.start, gap.end);
  }

  override discard(start: number, end: number): void {
    this.changedPages -= this.originals.cut(start, end).length;
    super.discard(start, end);
  }

  override close(): void {
    this.owner.onClose(this, this.store());
    this.reader = undefined;
    super.close();
    this.release();
  }

  protected override get startsAsZeros(): boolean {
    return false;
  }

  /** It reads the neighbours that are missing too. A page that cannot be read stays missing. */
  protected override load(chunk: Chunk, page: number): void {
    const { pool, reader } = this;
    const isMissing = (at: number): boolean => (chunk.present & bitOf(at)) === 0 && !this.owns(at);
    let [start, end] = [page, page + PAGE_SIZE];
    while (start > chunk.start && isMissing(start - PAGE_SIZE)) start -= PAGE_SIZE;
    while (end < Math.min(chunk.end, this.size) && isMissing(end)) end += PAGE_SIZE;
    for (let at = start; at < end; at += PAGE_SIZE) pool.soil(chunk.placeOf(at));
    const bytes = pool.arena.bytes.subarray(chunk.placeOf(start), chunk.placeOf(end));
    const count = attempt(() => reader?.file.read(bytes, start)) ?? 0;
    bytes.fill(0, count, alignUp(count));
    chunk.present |= chunk.maskOf(start, start + count);
  }

  protected override mayOwn(page: number, place: number): boolean {
    if (!this.reader) return true;
    const isFull = this.changedPages >= MAX_CHANGED_PAGES;
    if (!this.writer || (isFull && (this.pool.isFrozen || !this.store()))) return false;
    this.originals.add({ start: page, end: page + PAGE_SIZE, copy: copyOf(this.pool.page(place)) });
    if (this.changedPages++ === 0) this.owner.onChange(this);
    return true;
  }

  protected override cutPage(size: number): void {
    const page = pageOf(size);
    if (this.owns(page)) this.zeroWithinPage(size, page + PAGE_SIZE);
    else this.discard(page, page + PAGE_SIZE);
  }

  private sizeNow(): number {
    return attempt(() => this.reader?.file.status().size) ?? this.size;
  }

  private release(): void {
    for (const open of this.held) attempt(() => open.release());
    this.held.clear();
  }
}
