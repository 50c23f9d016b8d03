import { attempt, fail } from '../errno.js';
import { PIPE_CAPACITY } from '../files/channel.js';
import { OpenFile } from '../files/descriptors.js';
import { Endpoint, pipe } from '../files/pipes.js';
import { type HostFile, O, S } from '../host.js';
import { RLIMIT } from '../limits.js';
import { SparseFile } from '../memory/sparse-file.js';
import type { Field } from '../memory/user-memory.js';
import type { Process } from '../process.js';
import { recordLock } from './locks.js';
import { all, type Result, type Syscalls, syscall } from './syscall.js';
import { passFileLimit } from './transfer.js';

const F = {
  DUPFD: 0,
  GETFD: 1,
  SETFD: 2,
  GETFL: 3,
  SETFL: 4,
  DUPFD_CLOEXEC: 1030,
  SETPIPE_SZ: 1031,
  GETPIPE_SZ: 1032,
} as const;
/** The flags that only say how to open a file. */
const OPENING_FLAGS = O.CREAT | O.EXCL | O.TRUNC | O.NOCTTY | O.CLOEXEC;
const PUNCH_HOLE_AND_KEEP_SIZE = 3;
const SEEK = { SET: 0, CURRENT: 1, END: 2, DATA: 3, HOLE: 4 } as const;
const IOCTL = {
  TCGETS: 0x5401,
  TCSETS: 0x5402,
  TCSETSW: 0x5403,
  TCSETSF: 0x5404,
  TIOCGPGRP: 0x540f,
  TIOCGWINSZ: 0x5413,
  FIONREAD: 0x541b,
  FIONBIO: 0x5421,
  FIONCLEX: 0x5450,
  FIOCLEX: 0x5451,
  TCGETS2: 0x802c542a,
} as const;

/** The settings of a new terminal: flags for input, output, control and the line, then the control characters. */
const TERMIOS: readonly Field[] = [
  ...[0x500, 0x5, 0xbf, 0x8a3b].map((flags) => [4, flags] as const),
  ...[0, 3, 28, 127, 21, 4, 0, 1, 0, 17, 19, 26, 0, 18, 15, 23, 22, 0, 0, 0].map((byte) => [1, byte] as const),
];

function seek({ descriptors }: Process, fd: number, offset: number, whence: number): number {
  const open = descriptors.get(fd);
  if (whence < SEEK.SET || whence > SEEK.HOLE) fail('EINVAL');
  if (!open.isSeekable) return open.kind === S.CHARACTER && !open.file.terminal?.() ? 0 : fail('ESPIPE');
  const size = whence >= SEEK.END ? open.file.status().size : 0;
  if (whence >= SEEK.DATA && (offset < 0 || offset >= size)) fail('ENXIO');
  const position = whence === SEEK.CURRENT ? open.position + offset : [offset, 0, size + offset, offset, size][whence];
  if (position < 0 || !Number.isSafeInteger(position)) fail('EINVAL');
  if (position === 0) open.entries = undefined;
  open.position = position;
  return position;
}

function pipeSize({ file, kind }: OpenFile, wanted?: number): number {
  if (kind !== S.FIFO) fail('EBADF');
  if (wanted !== undefined && wanted > PIPE_CAPACITY) fail('EPERM');
  if (!(file instanceof Endpoint)) return PIPE_CAPACITY;
  const size = wanted === undefined ? file.channel.capacity : 2 ** Math.ceil(Math.log2(Math.max(wanted, 4096)));
  file.channel.capacity = size < file.available() ? fail('EBUSY') : size;
  file.channel.writers.wake();
  return size;
}

function control(process: Process, fd: number, command: number, argument: number): Result {
  const { descriptors } = process;
  const descriptor = descriptors.descriptor(fd);
  const { open } = descriptor;
  if (command === F.DUPFD || command === F.DUPFD_CLOEXEC) {
    if (argument >= descriptors.limit()) fail('EINVAL');
    return descriptors.add(open, command === F.DUPFD ? 0 : O.CLOEXEC, descriptors.firstFree(argument));
  }
  if (command === F.GETFD) return Number(descriptor.closesOnExec);
  if (command === F.GETFL) return open.flags & ~OPENING_FLAGS;
  if (command === F.GETPIPE_SZ || command === F.SETPIPE_SZ)
    return pipeSize(open, command === F.SETPIPE_SZ ? argument : undefined);
  const changeable = O.APPEND | O.NONBLOCK | O.NOATIME | O.DIRECT;
  if (command === F.SETFL && argument & O.ASYNC) process.refuse('O_ASYNC', 'EINVAL');
  if (command === F.SETFL && argument & O.DIRECT && !open.isSeekable)
    return open.kind === S.FIFO ? process.refuse('a pipe of packets', 'EINVAL') : fail('EINVAL');
  if (command === F.SETFD) descriptor.closesOnExec = Boolean(argument & 1);
  else if (command === F.SETFL) open.flags = (open.flags & ~changeable) | (argument & changeable);
  else return recordLock(process, fd, command, argument);
  return 0;
}

function deviceControl(process: Process, fd: number, request: number, argument: number): Result {
  const { descriptors, user } = process;
  const open = descriptors.get(fd);
  if (request === IOCTL.FIOCLEX || request === IOCTL.FIONCLEX) {
    return control(process, fd, F.SETFD, Number(request === IOCTL.FIOCLEX));
  }
  if (request === IOCTL.FIONBIO) {
    return control(process, fd, F.SETFL, (open.flags & ~O.NONBLOCK) | (user.int(argument) ? O.NONBLOCK : 0));
  }
  if (request === IOCTL.FIONREAD && open.kind === S.REGULAR) {
    return user.put(argument, [4, open.file.status().size - open.position]);
  }
  if (request === IOCTL.FIONREAD && open.file.available) return user.put(argument, [4, open.file.available()]);
  const { rows, columns } = open.file.terminal?.() ?? fail('ENOTTY');
  switch (request) {
    case IOCTL.TCGETS:
      return user.put(argument, ...TERMIOS);
    case IOCTL.TCGETS2:
      return user.put(argument, ...TERMIOS, [4, 38400], [4, 38400]);
    case IOCTL.TIOCGWINSZ:
      return user.put(argument, [2, rows], [2, columns], [4, 0]);
    case IOCTL.TIOCGPGRP:
      return user.put(argument, [4, process.group]);
    case IOCTL.TCSETS:
    case IOCTL.TCSETSW:
    case IOCTL.TCSETSF:
      return process.refuse("changing a terminal's mode", 'EINVAL');
    default:
      return process.refuse(`the terminal request 0x${request.toString(16)}`, 'ENOTTY');
  }
}

/** With `onlyGrows`, it keeps whatever other processes append meanwhile. */
export function truncate(process: Process, open: OpenFile, size: number, onlyGrows = false): void {
  const { file } = open;
  if (size < 0 || open.kind !== S.REGULAR || !open.allows(true)) fail('EINVAL');
  if (!Number.isSafeInteger(size)) fail('EFBIG');
  const start = Math.min(size, file.status().size);
  if (size > start && size > process.limits.get(RLIMIT.FSIZE)[0]) passFileLimit(process);
  if (onlyGrows && size === start) return;
  process.kernel.files.coherently(open, { start, end: start + 1 }, true, () =>
    onlyGrows && file.extend ? file.extend(size) : file.truncate?.(size),
  );
}

/** Makes some bytes of a file zeros. Only a file in memory gets their room back. */
function punchHole({ kernel }: Process, open: OpenFile, start: number, wanted: number): void {
  const { file } = open;
  const end = Math.min(wanted, file.status().size);
  if (start >= end) return;
  if (file instanceof SparseFile) file.pages.punch(start, end);
  else {
    const zeros = new Uint8Array(Math.min(end - start, 1 << 20));
    kernel.files.coherently(open, { start, end }, true, () => {
      for (let at = start; at < end; ) at += file.write(zeros.subarray(0, end - at), at);
    });
  }
}

function allocate(process: Process, fd: number, mode: number, offset: number, size: number): void {
  const open = process.descriptors.usable(fd, true);
  if (offset < 0 || size <= 0) fail('EINVAL');
  if (open.kind !== S.REGULAR) fail(open.kind === S.FIFO ? 'ESPIPE' : 'ENODEV');
  if (mode === PUNCH_HOLE_AND_KEEP_SIZE) punchHole(process, open, offset, offset + size);
  else if (mode !== 0) process.refuse(`fallocate mode ${mode}`, 'ENOTSUP');
  else truncate(process, open, offset + size, true);
}

/** Gives two new files descriptors, and writes those to an address. */
export function addPair(
  { descriptors, user }: Process,
  address: number,
  flags: number,
  files: readonly HostFile[],
  modes: readonly number[],
): 0 {
  user.require(address, 8, 'write');
  descriptors.firstFree(descriptors.firstFree() + 1);
  const fds = files.map((file, index) => descriptors.add(new OpenFile(file, flags | modes[index]), flags));
  return user.put(address, [4, fds[0]], [4, fds[1]]);
}

const flush = syscall('i', ({ descriptors, kernel }, fd) => {
  const { file, isSeekable } = descriptors.get(fd);
  if (!isSeekable) fail('EINVAL');
  if (kernel.files.find(descriptors.get(fd))?.store() === false) fail('EIO');
  file.flush?.();
});

function flushAll(process: Process): void {
  process.kernel.files.store();
  if (process.host.files.sync?.() === false) process.refuse("sync without the host's tool", 'ENOSYS');
}

export const DESCRIPTOR_CALLS: Syscalls = {
  close: syscall('i', ({ descriptors }, fd) => descriptors.close(fd)),
  close_range: syscall('uuu', (process, first, last, flags) => {
    const { descriptors, threads } = process;
    if (first > last || flags & ~6) fail('EINVAL');
    if (flags & 2 && threads.all.length > 1) process.refuse('CLOSE_RANGE_UNSHARE among threads', 'EINVAL');
    for (const fd of descriptors.between(first, last)) {
      if (flags & 4) descriptors.descriptor(fd).closesOnExec = true;
      else attempt(() => descriptors.close(fd));
    }
  }),
  dup: syscall('i', ({ descriptors }, fd) => descriptors.add(descriptors.get(fd), 0)),
  dup3: syscall('iuu', ({ descriptors }, fd, target, flags) => {
    if (fd === target || flags & ~O.CLOEXEC) fail('EINVAL');
    return descriptors.add(descriptors.get(fd), flags, target < descriptors.limit() ? target : fail('EBADF'));
  }),
  pipe2: syscall('pu', (process, address, flags) =>
    flags & O.DIRECT
      ? process.refuse('a pipe of packets', 'EINVAL')
      : flags & ~(O.CLOEXEC | O.NONBLOCK)
        ? fail('EINVAL')
        : addPair(process, address, flags, pipe(), [O.RDONLY, O.WRONLY]),
  ),
  memfd_create: syscall('su', (process, name, flags) => {
    const { descriptors, kernel, space } = process;
    if (flags & 4) process.refuse('MFD_HUGETLB', 'EINVAL');
    if (flags > 3 || name.length > 249) fail('EINVAL');
    const file = new SparseFile(space.pool, kernel.quota, `/memfd:${name}`);
    return descriptors.add(new OpenFile(file, O.RDWR | O.LARGEFILE), flags & 1 ? O.CLOEXEC : 0);
  }),
  lseek: syscall('ili', seek),
  fcntl: syscall('iip', control),
  ioctl: syscall('iup', deviceControl),
  ftruncate: syscall('il', (process, fd, size) => truncate(process, process.descriptors.get(fd), size)),
  fallocate: syscall('iill', allocate),
  ...all('fsync fdatasync sync_file_range', flush),
  sync: syscall('', flushAll),
  syncfs: syscall('i', (process, fd) => process.descriptors.get(fd) && flushAll(process)),
  fadvise64: syscall('illu', ({ descriptors }, fd, _offset, size, advice) => {
    if (descriptors.get(fd).kind === S.FIFO) fail('ESPIPE');
    if (size < 0 || advice > 5) fail('EINVAL');
  }),
  readahead: syscall('i', ({ descriptors }, fd) =>
    descriptors.usable(fd, false).kind === S.REGULAR ? 0 : fail('EINVAL'),
  ),
};
