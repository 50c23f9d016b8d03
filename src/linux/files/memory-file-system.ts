import type { Quota } from '../../core/memory/usage.js';
import { type ByteString, byteStringOf, bytesOf } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import {
  type DirectoryEntry,
  type FileChange,
  type FileStatus,
  type FileSystem,
  type HostFile,
  O,
  S,
  type Space,
} from '../host.js';
import { MemoryFile, spend } from './memory-file.js';

const MAX_LINKS_FOLLOWED = 40;
const MAX_NAME_BYTES = 255;
const BLOCK_BYTES = 4096;

/** Where a path leads. Only its last name may be missing. */
interface Place {
  readonly directory: MemoryFile;
  readonly name: ByteString;
  readonly file: MemoryFile | undefined;
  readonly realPath: ByteString;
}

/** Files that exist only in memory. The guest is their superuser. */
export class MemoryFileSystem implements FileSystem {
  private readonly root: MemoryFile;
  private readonly capacity: number;
  private mask = 0o022;

  constructor(private readonly quota: Quota) {
    this.root = new MemoryFile(S.DIRECTORY | 0o755, quota);
    this.capacity = quota.left;
  }

  /** Adds a file and the directories above it. */
  add(path: ByteString, contents: Uint8Array): void {
    for (const { index } of path.matchAll(/(?<=.)\//gs)) {
      attempt(() => this.makeDirectory(path.slice(0, index), 0o755), 'EEXIST');
    }
    this.create(this.find(path, false), S.REGULAR | 0o755, contents);
  }

  /** Every regular file and its contents. */
  *all(): Generator<[ByteString, Uint8Array]> {
    const queue: [ByteString, MemoryFile][] = [['', this.root]];
    for (const [path, file] of queue) {
      if (file.kind === S.REGULAR) yield [path, file.contents];
      for (const [name, child] of file.entries) queue.push([`${path}/${name}`, child]);
    }
  }

  open(path: ByteString, flags: number, mode: number): HostFile {
    if (flags & O.TMPFILE) fail('ENOTSUP');
    const isExclusive = Boolean(flags & O.CREAT && flags & O.EXCL);
    const place = this.find(path, !(flags & O.NOFOLLOW || isExclusive));
    if (flags & O.CREAT && path.endsWith('/')) fail('EISDIR');
    const isNew = isExclusive || (flags & O.CREAT && !place.file);
    const file = isNew ? this.create(place, S.REGULAR | (mode & ~this.mask)) : (place.file ?? fail('ENOENT'));
    if (file.kind === S.LINK && !(flags & O.PATH)) fail('ELOOP');
    if (file.kind === S.DIRECTORY && flags & (O.ACCMODE | O.CREAT | O.TRUNC)) fail('EISDIR');
    if (file.kind !== S.DIRECTORY && flags & O.DIRECTORY) fail('ENOTDIR');
    return file.reopen(flags);
  }

  status(path: ByteString, follow: boolean): FileStatus {
    return this.existing(path, follow).file.status();
  }

  change(path: ByteString, follow: boolean, change: FileChange): void {
    this.existing(path, follow).file.change(change);
  }

  access(path: ByteString, mode: number): void {
    if (!(this.status(path, true).mode & 0o111) && mode & 1) fail('EACCES');
  }

  list(path: ByteString): DirectoryEntry[] {
    const { entries } = this.existing(path, true).file;
    return [...entries].map(([name, file]) => ({ name, kind: file.kind, ino: file.status().ino }));
  }

  realPath(path: ByteString): ByteString {
    return this.existing(path, true).realPath;
  }

  readLink(path: ByteString): ByteString {
    const { file } = this.existing(path, false);
    return file.kind === S.LINK ? byteStringOf(file.contents) : fail('EINVAL');
  }

  makeDirectory(path: ByteString, mode: number): void {
    this.create(this.find(path, false), S.DIRECTORY | (mode & ~this.mask));
  }

  makePipe(): void {
    fail('EPERM');
  }

  removeDirectory(path: ByteString): void {
    this.remove(this.existing(path, false), true);
  }

  unlink(path: ByteString): void {
    this.remove(this.existing(path, false), false);
  }

  rename(from: ByteString, to: ByteString): void {
    const [source, target] = [this.existing(from, false), this.find(to, false)];
    if (source.file === target.file) return;
    if (source.file === this.root) fail('EBUSY');
    if (target.realPath.startsWith(`${source.realPath}/`)) fail('EINVAL');
    if (target.file) this.remove({ ...target, file: target.file }, source.file.kind === S.DIRECTORY);
    source.directory.entries.delete(source.name);
    target.directory.entries.set(target.name, source.file);
    source.file.place = target;
  }

  link(from: ByteString, to: ByteString, follow: boolean): void {
    const { file } = this.existing(from, follow);
    if (file.kind === S.DIRECTORY) fail('EPERM');
    this.enter(this.find(to, false), file).addLinks(1);
  }

  symlink(target: ByteString, path: ByteString): void {
    this.create(this.find(path, false), S.LINK | 0o777, bytesOf(target));
  }

  umask(mask: number): number {
    const old = this.mask;
    this.mask = mask;
    return old;
  }

  space(path: ByteString): Space {
    this.existing(path, true);
    const [blocks, free] = [this.capacity, this.quota.left].map((bytes) => Math.floor(bytes / BLOCK_BYTES));
    return { blockSize: BLOCK_BYTES, blocks, free };
  }

  private create(place: Place, mode: number, contents: Uint8Array = new Uint8Array(0)): MemoryFile {
    const file = this.enter(place, new MemoryFile(mode, this.quota, contents));
    this.quota.left -= contents.length;
    return file;
  }

  /** A name takes a block, so that their number is bounded too. */
  private enter(place: Place, file: MemoryFile): MemoryFile {
    if (place.file) fail('EEXIST');
    spend(this.quota, BLOCK_BYTES);
    place.directory.entries.set(place.name, file);
    file.place = place;
    return file;
  }

  private remove({ directory, name, file }: Place & { file: MemoryFile }, asDirectory: boolean): void {
    if (asDirectory !== (file.kind === S.DIRECTORY)) fail(asDirectory ? 'ENOTDIR' : 'EISDIR');
    if (file === this.root) fail('EBUSY');
    if (file.entries.size > 0) fail('ENOTEMPTY');
    directory.entries.delete(name);
    this.quota.left += BLOCK_BYTES;
    file.addLinks(-1);
  }

  private existing(path: ByteString, follow: boolean): Place & { file: MemoryFile } {
    const place = this.find(path, follow);
    return { ...place, file: place.file ?? fail('ENOENT') };
  }

  private find(path: ByteString, follow: boolean): Place {
    const namesLastFirst = (text: ByteString): ByteString[] => text.split('/').filter(Boolean).reverse();
    const rest = namesLastFirst(path);
    const trail: { name: ByteString; file: MemoryFile | undefined }[] = [{ name: '', file: this.root }];
    const current = (): MemoryFile | undefined => trail[trail.length - 1].file;
    let links = 0;
    for (let name = rest.pop(); name !== undefined; name = rest.pop()) {
      const directory = current() ?? fail('ENOENT');
      if (directory.kind !== S.DIRECTORY) fail('ENOTDIR');
      if (name.length > MAX_NAME_BYTES) fail('ENAMETOOLONG');
      const file = directory.entries.get(name);
      if (file?.kind === S.LINK && (follow || rest.length > 0 || path.endsWith('/'))) {
        if (++links > MAX_LINKS_FOLLOWED) fail('ELOOP');
        const target = byteStringOf(file.contents);
        if (target.startsWith('/')) trail.length = 1;
        rest.push(...namesLastFirst(target));
      } else if (name === '..') trail.length = Math.max(1, trail.length - 1);
      else if (name !== '.') trail.push({ name, file });
    }
    const { name, file } = trail[trail.length - 1];
    if (file && file.kind !== S.DIRECTORY && path.endsWith('/')) fail('ENOTDIR');
    const realPath = trail.map((step) => step.name).join('/') || '/';
    return { directory: trail.at(-2)?.file ?? this.root, name, file, realPath };
  }
}
