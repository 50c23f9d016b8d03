import type { ByteString } from './byte-string.js';
import type { WaitQueue } from './wait-queue.js';

// All that a guest can reach outside its machine. Whatever fails throws an `Errno`.

/** The flags of `openat` on AArch64. */
export const O = {
  RDONLY: 0,
  WRONLY: 1,
  RDWR: 2,
  ACCMODE: 3,
  CREAT: 0o100,
  EXCL: 0o200,
  NOCTTY: 0o400,
  TRUNC: 0o1000,
  APPEND: 0o2000,
  NONBLOCK: 0o4000,
  DSYNC: 0o10000,
  ASYNC: 0o20000,
  DIRECTORY: 0o40000,
  NOFOLLOW: 0o100000,
  DIRECT: 0o200000,
  LARGEFILE: 0o400000,
  NOATIME: 0o1000000,
  CLOEXEC: 0o2000000,
  SYNC: 0o4000000,
  PATH: 0o10000000,
  TMPFILE: 0o20000000,
} as const;

/** The kinds of file, as the top bits of a mode. */
export const S = {
  FIFO: 0o10000,
  CHARACTER: 0o20000,
  DIRECTORY: 0o40000,
  BLOCK: 0o60000,
  REGULAR: 0o100000,
  LINK: 0o120000,
  SOCKET: 0o140000,
} as const;

/** Readable and writable each have two bits. */
export const POLL = { IN: 0x41, OUT: 0x104, ERR: 0x8, HUP: 0x10, NVAL: 0x20, RDHUP: 0x2000 } as const;

export const kindOf = ({ mode }: FileStatus): number => mode & 0o170000;

/** Times are nanoseconds since 1970. */
export interface FileStatus {
  dev: bigint;
  ino: bigint;
  mode: number;
  nlink: number;
  uid: number;
  gid: number;
  rdev: bigint;
  size: number;
  blocks: number;
  atime: bigint;
  mtime: bigint;
  ctime: bigint;
  birth: bigint;
}

/** A time that is left out stays as it is. */
export interface FileTimes {
  readonly atime?: bigint;
  readonly mtime?: bigint;
}

/** `isNow` says that both times are the present, which anyone who may write to the file may set. */
export type FileChange =
  | { readonly mode: number }
  | { readonly uid: number; readonly gid: number }
  | { readonly times: FileTimes; readonly isNow: boolean };

export interface HostFile {
  /** With no position they use the file's own. They never block: they fail with EAGAIN. */
  read(into: Uint8Array, position?: number): number;
  write(bytes: Uint8Array, position?: number): number;
  /** Reads from a stream, and leaves the bytes in it. */
  peek?(into: Uint8Array): number;
  /** Writes at the end, wherever other processes have put that. */
  append?(bytes: Uint8Array): number;
  status(): FileStatus;
  /** The file's own position, if other processes of the host share it. */
  readonly shared?: { position: number };
  /** The `POLL` events of reading or of writing. Without this, the file is always ready. */
  poll?(toWrite: boolean): number;
  /** What is woken when it may have become ready. */
  queues?(): readonly WaitQueue[];
  /** Of a file that is polled, a number that changes when more input comes. */
  arrivals?(): number;
  /** Each write is a message of its own, even an empty one. */
  readonly keepsBounds?: boolean;
  /** How many bytes a stream holds. */
  available?(): number;
  truncate?(size: number): void;
  /** Makes it at least so long, and never shorter, whatever other processes do to it meanwhile. */
  extend?(size: number): void;
  change?(change: FileChange): void;
  flush?(): void;
  /** The size of the terminal, if this is one. */
  terminal?(): { rows: number; columns: number } | undefined;
  /** What it is called now. */
  name?(): ByteString;
  /** A path that leads to it now, whatever has been renamed since it was opened. */
  location?(): ByteString;
  /** The entries of a directory that is in no file system. */
  list?(): DirectoryEntry[];
  /** Another opening of the same file, which need not have a name. */
  reopen?(flags: number): HostFile;
  /** Of a named pipe, whether a writer has come since it was opened. */
  hasMetWriter?(): boolean;
  close?(): void;
}

export interface DirectoryEntry {
  readonly name: ByteString;
  readonly kind: number;
  readonly ino: bigint;
}

/** Paths are absolute or start from a file's `location`, and may hold `..` and symbolic links. */
export interface FileSystem {
  open(path: ByteString, flags: number, mode: number): HostFile;
  status(path: ByteString, follow: boolean): FileStatus;
  change(path: ByteString, follow: boolean, change: FileChange): void;
  /** The mode's bits are read 4, write 2 and execute 1. */
  access(path: ByteString, mode: number): void;
  /** Without `.` and `..`. */
  list(path: ByteString): DirectoryEntry[];
  realPath(path: ByteString): ByteString;
  readLink(path: ByteString): ByteString;
  makeDirectory(path: ByteString, mode: number): void;
  makePipe(path: ByteString, mode: number): void;
  removeDirectory(path: ByteString): void;
  unlink(path: ByteString): void;
  rename(from: ByteString, to: ByteString): void;
  link(from: ByteString, to: ByteString, follow: boolean): void;
  symlink(target: ByteString, path: ByteString): void;
  /** Sets the rights that new files do not get, and returns the old mask. */
  umask(mask: number): number;
  space(path: ByteString): Space;
  /** Waits until all that has been written is on the disks. False if that cannot be asked for. */
  sync?(): boolean;
}

/** The room in a file system. `free` is what is left for the user, and `unused` includes the superuser's reserve. */
export interface Space {
  readonly type?: number;
  readonly blockSize: number;
  readonly blocks: number;
  readonly free: number;
  readonly unused?: number;
  readonly files?: number;
  readonly freeFiles?: number;
}

/** Where a lock ends that has no length. */
export const END_OF_FILE: bigint = 2n ** 63n;

/** A lock on some bytes of a file. Those of `flock` and those of `fcntl` do not meet. */
export interface Claim {
  readonly family: 'flock' | 'fcntl';
  readonly isExclusive: boolean;
  readonly start: bigint;
  readonly end: bigint;
  readonly pid: number;
  /** The host's own locks that came with the descriptor, which are not in its way. */
  readonly inherited?: readonly Claim[];
}

export const collide = (a: Claim, b: Claim): boolean =>
  a.family === b.family && (a.isExclusive || b.isExclusive) && a.start < b.end && b.start < a.end;

/** The locks of other processes of the host. A file is known by its device and inode. */
export interface HostLocks {
  /** A lock of theirs that stands in the way of one. */
  obstacle(file: string, wanted: Claim): Claim | undefined;
  /** Changes the locks that we hold on a file, unless something is in the way of the one that is wanted. */
  publish(file: string, added: readonly Claim[], removed: readonly Claim[], wanted?: Claim): Claim | undefined;
  /** The host's own locks that a file held when svejit inherited it, and still does. */
  inheritedBy(file: HostFile): Claim[];
  /** Makes such a lock of `flock` shared, or ends it. */
  weaken(file: HostFile, isKept: boolean): void;
  /** Ends all the locks that we hold. */
  close(): void;
}

/** A program, and what it is told as it starts. */
export interface Invocation {
  readonly path: ByteString;
  /** From `argv[0]` on. */
  readonly args: readonly ByteString[];
  /** Each is `NAME=value`. */
  readonly environment: readonly ByteString[];
}

export interface HostProgram extends Invocation {
  readonly directory: ByteString;
  /** Each of these is a file that the host opened, with the guest's flags and position. */
  readonly descriptors: ReadonlyMap<number, { file: HostFile; flags: number; position: number }>;
  readonly ignoredSignals: readonly number[];
  /** The resource limits that guests have set. */
  readonly limits: ReadonlyMap<number, readonly [soft: number, hard: number, ...unknown[]]>;
  readonly niceness?: number;
  /** What it does not share with svejit. */
  readonly apart?: 'group' | 'session';
  /** Takes the signal that has stopped it, or 0 when it goes on. */
  readonly onStop: (signal: number) => void;
  /** Takes its exit status, the signal that ended it or 0, and its CPU time in milliseconds. */
  readonly onEnd: (status: number, signal: number, cpuTime: number) => void;
}

/** Sends a signal to a host program, and if asked, to the rest of its group. */
export type Forwarder = (signal: number, toGroup?: boolean) => void;

/** The host's other processes. */
export interface Outside {
  /** Whether the host can run a program that starts with these bytes. */
  canRun(head: Uint8Array): boolean;
  run(program: HostProgram): Forwarder;
  /**
   * Must come just before each turn of the event loop. If it has programs to look at, it does so for up to so many
   * milliseconds, and says whether one has stopped, gone on or ended. Otherwise it does not wait.
   */
  watch(milliseconds: number): 'changed' | 'unchanged' | undefined;
  /** The reading and the writing end of a pipe that such a program can be given. */
  pipe(): [HostFile, HostFile];
  kill(pid: number, signal: number): void;
  /** From now on, this signal is for the guest when it comes from outside. */
  listenFor(signal: number): void;
}

export interface Host {
  readonly files: FileSystem;
  /** What the first process starts with. */
  readonly descriptors: readonly { fd: number; file: HostFile; flags: number }[];
  readonly directory: HostFile;
  /** The locks of others on its files, if there can be any. */
  readonly locks?: () => HostLocks;
  /** Missing if guests are all that there is. */
  readonly outside?: Outside;
  readonly pid: number;
  readonly parentPid: number;
  /** Further processes and threads are numbered from here. */
  readonly nextId: number;
  readonly uid: number;
  readonly gid: number;
  groups?(): number[];
  niceness?(): number;
  /** What CLOCK_MONOTONIC showed when `now` was 0, in milliseconds. */
  readonly startedAt: number;
  /** The soft and the hard limit of a resource. */
  limit?(resource: number): readonly [number, number] | undefined;
  name(): ByteString;
  processors(): number;
  fillRandom(bytes: Uint8Array): void;
}
