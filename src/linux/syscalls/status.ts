import { PAGE_SIZE } from '../../core/addresses.js';
import type { ByteString } from '../byte-string.js';
import { BILLION, realTime, splitTime } from '../clock.js';
import { attempt, fail } from '../errno.js';
import { AT_FDCWD } from '../files/paths.js';
import { changeStatus } from '../files/streams.js';
import { findTarget } from '../files/targets.js';
import type { FileChange, FileStatus, HostFile } from '../host.js';
import type { Field } from '../memory/user-memory.js';
import type { Process } from '../process.js';
import { type Syscalls, syscall } from './syscall.js';

export const AT = { SYMLINK_NOFOLLOW: 0x100, REMOVEDIR: 0x200, SYMLINK_FOLLOW: 0x400, EMPTY_PATH: 0x1000 } as const;

const UTIME = { NOW: (1n << 30n) - 1n, OMIT: (1n << 30n) - 2n } as const;
/** Those above, and those that only say how to treat mounts and caches. */
const KNOWN_FLAGS = 0x7b00;
const STATX_FIELDS = 0xfff;

/** The file that a directory's descriptor, a path and some flags name. */
function fileAt(
  process: Process,
  fd: number,
  name: ByteString,
  flags: number,
  isLooking: boolean = true,
): Pick<HostFile, 'status' | 'change'> {
  const { descriptors, paths, host } = process;
  if (flags & ~KNOWN_FLAGS) fail('EINVAL');
  if (name === '' && flags & AT.EMPTY_PATH) return (fd === AT_FDCWD ? paths.directory : descriptors.get(fd)).file;
  const follow = !(flags & AT.SYMLINK_NOFOLLOW);
  const target = findTarget(process, fd, name, follow, isLooking);
  if (!('path' in target)) return 'open' in target ? target.open.file : target.file;
  return {
    status: () => host.files.status(target.path, follow),
    change: (change) => host.files.change(target.path, follow, change),
  };
}

const statFields = (it: FileStatus): Field[] => [
  ...[it.dev, it.ino],
  ...[it.mode, it.nlink, it.uid, it.gid].map((value) => [4, value] as const),
  ...[it.rdev, 0, it.size, PAGE_SIZE, it.blocks],
  ...[it.atime, it.mtime, it.ctime].flatMap(splitTime),
  0,
];

const majorAndMinor = (device: bigint): Field[] => [
  [4, (device >> 8n) & 0xfffn],
  [4, (device & 0xffn) | ((device >> 12n) & 0xffffff00n)],
];

const statxFields = (it: FileStatus): Field[] => [
  ...[STATX_FIELDS, PAGE_SIZE, 0, 0, it.nlink, it.uid, it.gid, it.mode].map((value) => [4, value] as const),
  ...[it.ino, it.size, it.blocks, 0],
  ...[it.atime, it.birth, it.ctime, it.mtime].flatMap(splitTime),
  ...[it.rdev, it.dev].flatMap(majorAndMinor),
  [112, 0],
];

function describeSpace({ host, user }: Process, path: ByteString, address: number): number {
  const { type = 0, blockSize, blocks, free, unused = free, files = 0, freeFiles = 0 } = host.files.space(path);
  return user.put(address, type, blockSize, blocks, unused, free, files, freeFiles, 0, 255, blockSize, [40, 0]);
}

function checkAccess(process: Process, fd: number, name: ByteString, mode: number, flags: number = 0): void {
  if (mode & ~7) fail('EINVAL');
  fileAt(process, fd, name, flags).status();
  const target = mode === 0 || name === '' ? undefined : findTarget(process, fd, name, true, true);
  if (target && 'path' in target) process.host.files.access(target.path, mode);
}

function change(process: Process, fd: number, name: ByteString, flags: number, what: FileChange): void {
  const file = fileAt(process, fd, name, flags, false);
  if (file.change) file.change(what);
  else changeStatus(file.status(), what);
}

function setTimes(process: Process, fd: number, nameAt: number, times: number, flags: number): void {
  const { user } = process;
  const present = (realTime() / 1000n) * 1000n;
  const fractions = [8, 24].map((offset) => (times ? user.long(times + offset) : UTIME.NOW));
  const given = ['atime', 'mtime'].flatMap((name, index) => {
    const fraction = fractions[index];
    if (fraction === UTIME.OMIT) return [];
    if (fraction === UTIME.NOW) return [[name, present]];
    return fraction < 0n || fraction >= BILLION
      ? fail('EINVAL')
      : [[name, user.long(times + 16 * index) * BILLION + fraction]];
  });
  if (given.length === 0) return;
  const what = { times: Object.fromEntries(given), isNow: fractions.every((fraction) => fraction === UTIME.NOW) };
  change(process, fd, nameAt ? user.string(nameAt) : '', flags | (nameAt ? 0 : AT.EMPTY_PATH), what);
}

function setOwner(process: Process, fd: number, name: ByteString, uid: number, gid: number, flags: number): void {
  const old = fileAt(process, fd, name, flags, false).status();
  change(process, fd, name, flags, { uid: uid === -1 ? old.uid : uid >>> 0, gid: gid === -1 ? old.gid : gid >>> 0 });
}

export const STATUS_CALLS: Syscalls = {
  fstat: syscall('ip', ({ descriptors, user }, fd, address) =>
    user.put(address, ...statFields(descriptors.get(fd).file.status())),
  ),
  newfstatat: syscall('ispu', (process, fd, name, address, flags) =>
    process.user.put(address, ...statFields(fileAt(process, fd, name, flags).status())),
  ),
  statx: syscall('isuup', (process, fd, name, flags, _mask, address) =>
    process.user.put(address, ...statxFields(fileAt(process, fd, name, flags).status())),
  ),
  statfs: syscall('sp', (process, name, address) =>
    describeSpace(process, process.paths.lookUp(AT_FDCWD, name), address),
  ),
  fstatfs: syscall('ip', (process, fd, address) => {
    const { file } = process.descriptors.get(fd);
    return describeSpace(process, attempt(() => file.location?.()) ?? '/', address);
  }),
  faccessat: syscall('isu', checkAccess),
  faccessat2: syscall('isuu', checkAccess),
  fchmod: syscall('iu', (process, fd, mode) => change(process, fd, '', AT.EMPTY_PATH, { mode: mode & 0o7777 })),
  fchmodat: syscall('isu', (process, fd, name, mode) => change(process, fd, name, 0, { mode: mode & 0o7777 })),
  fchown: syscall('iii', (process, fd, uid, gid) => setOwner(process, fd, '', uid, gid, AT.EMPTY_PATH)),
  fchownat: syscall('isiiu', setOwner),
  utimensat: syscall('ippu', setTimes),
};
