import { type Span, sizeOf } from '../../core/addresses.js';
import { now } from '../../core/clock.js';
import type { Pool } from '../../core/memory/pool.js';
import { decodeUtf8 } from '../byte-string.js';
import type { ErrorCode } from '../errno.js';
import type { OpenFile } from '../files/descriptors.js';
import { CachedFile, type CacheOwner, versionOf } from './cached-file.js';
import type { FilePages } from './file-pages.js';
import { SparseFile } from './sparse-file.js';

/** A larger private mapping keeps its file open whatever that costs, as it is too long to read at once. */
const MAX_COPIED_BYTES = 64 << 20;
/** About how many milliseconds it takes to read a chunk again. */
const CHUNK_COST = 0.03;
/** Exchanges that nobody asked for take a tenth of the time, once they have used up a credit in milliseconds. */
const TIMES_THE_COST = 10;
const CREDIT = 500;

/** The files that any process has mapped. It keeps their pages in agreement with reads, writes and the host's processes. */
export class MappedFiles implements CacheOwner {
  /** Whether changes to a file that is no longer mapped could not be written. */
  hasLostChanges = false;
  private readonly files = new Map<string, CachedFile>();
  private readonly changed = new Set<CachedFile>();
  /** Those that processes of the host may share with us. */
  private readonly shared = new Set<CachedFile>();
  /** Those that take one of the host's descriptors. */
  private readonly open = new Set<CachedFile>();
  private paidAt = 0;

  constructor(
    private readonly pool: Pool,
    private readonly warn: (message: string) => void,
    /** Whether a private mapping may keep its file open, given how many of the host's are. */
    private readonly mayKeepOpen: (count: number, isOnHost: boolean) => boolean,
  ) {}

  /** Runs an action that maps a span of a file, with the pages for it. */
  map<Result>(open: OpenFile, span: Span, isShared: boolean, action: (pages: FilePages) => Result): Result {
    const pages = open.file instanceof SparseFile ? open.file.pages : this.cached(open, span, isShared);
    pages.hold(1);
    try {
      return action(pages);
    } finally {
      pages.hold(-1);
    }
  }

  /** The pages of a file, if they follow it. */
  find({ identity }: OpenFile): CachedFile | undefined {
    const file = this.files.get(identity);
    return file?.isOpen ? file : undefined;
  }

  /** Runs an action on some bytes of a file. It sees what the guest wrote to mappings, and they see what it writes. */
  coherently<Result>(open: OpenFile, { start, end }: Span, writes: boolean, action: () => Result): Result {
    const file = this.find(open);
    file?.store(start, end);
    try {
      return action();
    } finally {
      if (writes) file?.refresh(start, end);
    }
  }

  /** Writes the guests' changes to their files. False if some could not be written. */
  store(): boolean {
    const results = Array.from(this.changed, (file) => file.store());
    for (const file of this.changed) if (!file.isChanged) this.changed.delete(file);
    return !results.includes(false);
  }

  /** Lets the guests and the host's processes see each other's changes. Gives the milliseconds that this will cost. */
  exchange(): number {
    if (this.shared.size === 0) return 0;
    const startedAt = now();
    let chunks = 0;
    for (const file of this.shared) {
      chunks += file.chunkCount;
      file.store();
      file.refresh();
    }
    return now() - startedAt + CHUNK_COST * chunks;
  }

  /** The same, unless large mappings and frequent calls make it dear. */
  exchangeIfCheap(): void {
    if (this.shared.size === 0 || this.paidAt > now() + CREDIT) return;
    this.paidAt = Math.max(this.paidAt, now()) + TIMES_THE_COST * this.exchange();
  }

  onChange(file: CachedFile): void {
    this.changed.add(file);
  }

  onFailure({ path }: CachedFile, code: ErrorCode): void {
    this.warn(`changes to the mapped file ${decodeUtf8(path)} could not be written (${code})`);
  }

  onClose(file: CachedFile, isStored: boolean): void {
    this.hasLostChanges ||= !isStored;
    for (const set of [this.changed, this.shared, this.open]) set.delete(file);
    if (this.files.get(file.identity) === file) this.files.delete(file.identity);
  }

  private cached(open: OpenFile, span: Span, isShared: boolean): CachedFile {
    const known = this.files.get(open.identity);
    const version = known && versionOf(open.file.status());
    if (known && !known.isOpen && !isShared && known.version === version && known.offers(span)) return known;
    const file = known?.isOpen ? known : new CachedFile(this.pool, open, this);
    this.files.set(open.identity, file);
    file.adopt(open, isShared);
    if (file.isOnHost && isShared) this.shared.add(file);
    if (file === known) {
      // Another process of the host may have written to it.
      if (this.shared.has(file)) file.refresh(span.start, span.end);
      else if (file.version !== version) file.refresh();
      file.version = version as string;
      return file;
    }
    const isSmall = Math.min(sizeOf(span), file.size) <= MAX_COPIED_BYTES;
    if (!isShared && isSmall && !this.mayKeepOpen(this.open.size, file.isOnHost)) file.letGo(span);
    if (file.isOpen && file.isOnHost) this.open.add(file);
    return file;
  }
}
