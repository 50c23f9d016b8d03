import { alignUp } from '../../core/addresses.js';
import { type ByteString, byteStringOf, bytesOf } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { OpenFile } from '../files/descriptors.js';
import { openFile, withFile } from '../files/opening.js';
import { AT_FDCWD, within } from '../files/paths.js';
import { findTarget, pathToChange } from '../files/targets.js';
import { type DirectoryEntry, kindOf, O, S } from '../host.js';
import type { Process } from '../process.js';
import { Wait } from '../threads.js';
import { ON_HOST } from '../wait-queue.js';
import { truncate } from './descriptors.js';
import { AT } from './status.js';
import { type Result, type Syscalls, syscall } from './syscall.js';

const RENAME_NOREPLACE = 1;
/** The bytes of a `linux_dirent64` before its name. */
const ENTRY_HEADER_BYTES = 19;

/** The host opens a named pipe without blocking, so the wait for its other end is done here. */
function open(process: Process, fd: number, name: ByteString, flags: number, mode: number): Result {
  const { descriptors, host, paths } = process;
  const mayWait = !(flags & (O.NONBLOCK | O.PATH));
  const isNamedPipe = (): boolean => kindOf(host.files.status(paths.resolve(fd, name), true)) === S.FIFO;
  let opened: number | undefined;
  const proceed = (): number | undefined => {
    if (opened === undefined) {
      const free = descriptors.firstFree();
      const file = attempt(() => openFile(process, fd, name, flags | O.LARGEFILE, mode & 0o7777), 'ENXIO');
      if (!file) return mayWait && attempt(isNamedPipe) ? undefined : fail('ENXIO');
      opened = descriptors.add(file, flags, free);
    }
    const { file, kind } = descriptors.get(opened);
    const isLoneReader = kind === S.FIFO && (flags & O.ACCMODE) === O.RDONLY && file.hasMetWriter?.() === false;
    return mayWait && isLoneReader ? undefined : opened;
  };
  const onInterrupt = (): undefined => void (opened !== undefined && descriptors.close(opened));
  const options = { onInterrupt, restarts: true, queues: () => [ON_HOST] };
  return proceed() ?? new Wait('the other end of a named pipe', proceed, options);
}

function listDirectory({ host }: Process, open: OpenFile): DirectoryEntry[] {
  const own = open.file.list?.();
  const inode = (name: ByteString): bigint => (own ? 1n : host.files.status(within(open, name), true).ino);
  const dots = ['.', '..'].map((name) => ({ name, kind: S.DIRECTORY, ino: inode(name) }));
  return [...dots, ...(own ?? host.files.list(within(open, '.')))];
}

function readDirectory(process: Process, fd: number, address: number, size: number): number {
  const { descriptors, paths, user } = process;
  const open = descriptors.usable(fd, false);
  open.entries ??= listDirectory(process, paths.directoryAt(fd));
  let used = 0;
  for (; open.position < open.entries.length; open.position++) {
    const { name, kind, ino } = open.entries[open.position];
    const length = alignUp(ENTRY_HEADER_BYTES + name.length + 1, 8);
    if (used + length > size) return used || fail('EINVAL');
    user.put(address + used, ino, open.position + 1, [2, length], [1, kind >> 12]);
    user.write(address + used + ENTRY_HEADER_BYTES, bytesOf(name.padEnd(length - ENTRY_HEADER_BYTES, '\0')));
    used += length;
  }
  return used;
}

function rename(
  process: Process,
  fromFd: number,
  from: ByteString,
  toFd: number,
  to: ByteString,
  flags: number = 0,
): void {
  const { files } = process.host;
  if (flags === 2 || flags === 4) process.refuse('renaming with an exchange or a whiteout', 'EINVAL');
  if (flags & ~RENAME_NOREPLACE) fail('EINVAL');
  const [source, target] = [pathToChange(process, fromFd, from), pathToChange(process, toFd, to)];
  if (!flags) {
    files.rename(source, target);
    return;
  }
  // Linking fails if the name is taken, even by another process at this very moment.
  const isLinked =
    kindOf(files.status(source, false)) === S.REGULAR && attempt(() => files.link(source, target, false) ?? true);
  if (isLinked) {
    files.unlink(source);
    return;
  }
  if (attempt(() => files.status(target, false))) fail('EEXIST');
  files.rename(source, target);
}

function changeDirectory({ host, paths }: Process, directory: OpenFile): void {
  if (!directory.file.list) host.files.access(within(directory, '.'), 1);
  paths.changeDirectory(directory);
}

function readLink(process: Process, fd: number, name: ByteString): ByteString {
  const target = findTarget(process, fd, name, false, true);
  if ('path' in target) return process.host.files.readLink(target.path);
  if (!('file' in target) || kindOf(target.file.status()) !== S.LINK) fail('EINVAL');
  const bytes = new Uint8Array(target.file.status().size);
  target.file.read(bytes, 0);
  return byteStringOf(bytes);
}

function link(process: Process, fromFd: number, from: ByteString, toFd: number, to: ByteString, flags: number): void {
  const { files } = process.host;
  const follow = Boolean(flags & AT.SYMLINK_FOLLOW);
  if (flags & ~(AT.SYMLINK_FOLLOW | AT.EMPTY_PATH)) fail('EINVAL');
  const source =
    from === '' && flags & AT.EMPTY_PATH
      ? { open: process.descriptors.get(fromFd) }
      : findTarget(process, fromFd, from, follow, false);
  const path = 'path' in source ? source.path : 'open' in source ? source.open.file.location?.() : undefined;
  files.link(path ?? fail('EXDEV'), pathToMake(process, toFd, to), follow || 'open' in source);
}

/** A name that svejit makes up is taken like any other. */
function pathToMake(process: Process, fd: number, name: ByteString): ByteString {
  return attempt(() => pathToChange(process, fd, name), 'EPERM') ?? fail('EEXIST');
}

function makeNode(process: Process, fd: number, name: ByteString, mode: number): void {
  const [kind, rights] = [mode & 0o170000, mode & 0o7777];
  if (kind === S.FIFO) process.host.files.makePipe(pathToMake(process, fd, name), rights);
  else if (kind !== 0 && kind !== S.REGULAR) process.refuse('making a device or a socket', 'EPERM');
  else withFile(openFile(process, fd, name, O.WRONLY | O.CREAT | O.EXCL, rights), () => {});
}

export const NAME_CALLS: Syscalls = {
  openat: syscall('isuu', open),
  truncate: syscall('sl', (process, name, size) =>
    withFile(openFile(process, AT_FDCWD, name, O.WRONLY | O.NONBLOCK), (open) => truncate(process, open, size)),
  ),
  getdents64: syscall('ipu', readDirectory),
  getcwd: syscall('pz', ({ paths: { directory }, user }, address, size) => {
    const { path } = directory;
    if (path.endsWith(' (deleted)') && directory.file.status().nlink === 0) fail('ENOENT');
    if (size <= path.length) fail('ERANGE');
    user.write(address, bytesOf(`${path}\0`));
    return path.length + 1;
  }),
  chdir: syscall('s', (process, name) => {
    // The sysroot hides files for reading only, so nobody works in it unless they name it.
    const target = findTarget(process, AT_FDCWD, name, true, false);
    const flags = O.PATH | O.DIRECTORY;
    const file = 'path' in target ? process.host.files.open(target.path, flags, 0) : undefined;
    const directory = file ? new OpenFile(file, flags, file.name?.()) : openFile(process, AT_FDCWD, name, flags);
    withFile(directory, () => changeDirectory(process, directory));
  }),
  fchdir: syscall('i', (process, fd) => changeDirectory(process, process.paths.directoryAt(fd < 0 ? -1 : fd))),
  mkdirat: syscall('isu', (process, fd, name, mode) =>
    process.host.files.makeDirectory(pathToMake(process, fd, name), mode & 0o7777),
  ),
  mknodat: syscall('isu', makeNode),
  unlinkat: syscall('isu', (process, fd, name, flags) => {
    if (flags & ~AT.REMOVEDIR) fail('EINVAL');
    process.host.files[flags ? 'removeDirectory' : 'unlink'](pathToChange(process, fd, name));
  }),
  renameat: syscall('isis', rename),
  renameat2: syscall('isisu', rename),
  linkat: syscall('isisu', link),
  symlinkat: syscall('sis', (process, target, fd, name) =>
    process.host.files.symlink(target || fail('ENOENT'), pathToMake(process, fd, name)),
  ),
  readlinkat: syscall('ispi', (process, fd, name, address, size) => {
    const target = size > 0 ? readLink(process, fd, name) : fail('EINVAL');
    process.user.write(address, bytesOf(target.slice(0, size)));
    return Math.min(target.length, size);
  }),
  umask: syscall('u', (process, mask) => {
    const old = process.host.files.umask(mask & 0o777);
    for (const other of process.family.values()) other.umask ??= old;
    process.umask = process.kernel.umask = mask & 0o777;
    return old;
  }),
};
