import type { Memory } from '../../core/memory.js';
import { ADDRESS_LIMIT, type Rights, type Span, without } from '../../core/memory-map.js';
import { decodeUtf8 } from '../byte-string.js';
import { attempt, Errno } from '../errno.js';
import type { OpenFile } from '../files/descriptors.js';
import { FileEnds } from './file-ends.js';
import { type FileMapping, SharedFiles } from './shared-files.js';

const COPY_BYTES = 1 << 17;
export const EVERYWHERE: Span = { start: 0, end: ADDRESS_LIMIT };

/** The addresses at which a mapping has some bytes of its file. */
const addressesOf = (mapping: FileMapping, { start, end }: Span): Span => ({
  start: mapping.start + Math.max(start - mapping.offset, 0),
  end: Math.min(mapping.start + end - mapping.offset, mapping.end),
});

/** The pages of one address space that come from files. Shared memory is a file too, one without a name. */
export class MappedFiles {
  all: readonly FileMapping[] = [];
  readonly ends: FileEnds;
  private readonly shared: SharedFiles;

  constructor(
    private readonly memory: Memory,
    private readonly warn: (message: string) => void,
  ) {
    this.ends = new FileEnds(memory);
    this.shared = new SharedFiles(memory);
  }

  inherit(parent: MappedFiles): void {
    for (const mapping of parent.all) this.note(mapping);
    this.ends.inherit(parent.ends);
    this.shared.inherit(parent.shared);
  }

  within({ start, end }: Span): FileMapping[] {
    return this.all.filter((mapping) => mapping.start < end && start < mapping.end);
  }

  /** Records a private mapping whose pages are already filled. */
  note(mapping: FileMapping): void {
    mapping.open.hold();
    this.all = [...this.all, mapping];
  }

  /** Maps a free range. Two shared mappings of one page have the same memory, so each sees the other's writes at once. */
  map(mapping: FileMapping, rights: Rights): void {
    const { memory } = this;
    const bytes = { start: mapping.offset, end: mapping.offset + mapping.end - mapping.start };
    const others = this.sharing(mapping.open);
    this.coherently(mapping.open, bytes, () => {});
    for (const other of mapping.isShared ? others : []) {
      const source = addressesOf(other, bytes);
      const distance = mapping.start - mapping.offset - (other.start - other.offset);
      for (const { start, end } of memory.layout.gaps(source.start + distance, source.end + distance)) {
        memory.mapAlias(start, end - start, rights, start - distance);
      }
    }
    try {
      for (const gap of memory.layout.gaps(mapping.start, mapping.end)) {
        memory.map(gap.start, gap.end - gap.start, rights);
        this.fill(mapping, gap);
      }
    } catch (error) {
      memory.unmap(mapping.start, mapping.end - mapping.start);
      throw error;
    }
    this.note(mapping);
    if (mapping.isShared) this.shared.add(mapping);
    this.followEnds([mapping]);
  }

  /** Copies the part of a mapping that lies in a range from its file, over zeros. */
  fill({ open: { file }, start, end, offset }: FileMapping, range: Span): void {
    const last = Math.min(end, range.end, start + file.status().size - offset);
    const first = Math.max(start, range.start);
    const buffer = new Uint8Array(Math.max(Math.min(COPY_BYTES, last - first), 0));
    for (let at = first; at < last; at += COPY_BYTES) {
      const bytes = buffer.subarray(0, last - at);
      this.memory.write(at, bytes.subarray(0, file.read(bytes, offset + at - start)));
    }
  }

  /** Parts a range from the files that it was mapped from. */
  release(range: Span): void {
    if (this.within(range).length === 0) return;
    this.store(range);
    this.forget(range);
  }

  /** The same, when the guest's changes are already stored. */
  forget(range: Span): void {
    const leaving = this.within(range);
    this.all = this.all.filter((mapping) => !leaving.includes(mapping));
    for (const mapping of leaving) {
      for (const part of without([mapping], range)) {
        this.note({ ...part, offset: mapping.offset + part.start - mapping.start });
      }
      attempt(() => mapping.open.release());
    }
    this.ends.forget(range);
    this.shared.keepOnly(this.all);
  }

  /** Writes the guest's changes to shared mappings to their files. False if some could not be written. */
  store(range: Span = EVERYWHERE): boolean {
    const results = this.all.map((mapping) => !mapping.isShared || this.tryToStore(mapping, range));
    return !results.includes(false);
  }

  /** Stores the guest's changes, and then takes in those of others. */
  exchange(): void {
    const shared = this.all.filter(({ isShared }) => isShared);
    if (shared.length === 0 || !this.store()) return;
    attempt(() => {
      for (const mapping of this.shared.outdated(shared)) this.shared.load(mapping, mapping);
    });
    this.followEnds(shared);
  }

  /** Whether an address was past its file's end, and is no longer since another process has made the file grow. */
  hasGrownTo(address: number): boolean {
    if (!this.ends.rightsAt(address)) return false;
    this.exchange();
    return !this.ends.rightsAt(address);
  }

  /** Runs an action that reads or changes the rights in a range, with those that the guest gave in place. */
  withOwnRights(range: Span, action: () => void): void {
    this.ends.open(range);
    try {
      action();
    } finally {
      this.followEnds(this.all);
    }
  }

  /** The shared mappings of a file. */
  sharing({ identity }: OpenFile): FileMapping[] {
    return this.all.filter(({ isShared, open }) => isShared && open.identity === identity);
  }

  /** Runs an action on some bytes of a file, and keeps the file and its shared mappings in agreement. */
  coherently<Result>(open: OpenFile, bytes: Span, action: () => Result): Result {
    const mappings = this.sharing(open);
    const stored = mappings.map((mapping) => this.tryToStore(mapping, addressesOf(mapping, bytes)));
    const result = action();
    this.followEnds(mappings);
    if (stored.includes(false)) return result;
    for (const mapping of mappings) attempt(() => this.shared.load(mapping, addressesOf(mapping, bytes)));
    return result;
  }

  private followEnds(mappings: readonly FileMapping[]): void {
    for (const mapping of mappings) if (mapping.isShared) attempt(() => this.ends.follow(mapping));
  }

  private tryToStore(mapping: FileMapping, range: Span): boolean {
    try {
      this.shared.store(mapping, range);
      return true;
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      this.warn(`changes to the mapped file ${decodeUtf8(mapping.open.path)} could not be written (${error.code})`);
      return false;
    }
  }
}
