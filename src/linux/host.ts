import type { ByteString } from './byte-string.js';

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
  DIRECTORY: 0o40000,
  NOFOLLOW: 0o100000,
  LARGEFILE: 0o400000,
  CLOEXEC: 0o2000000,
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

export type FileChange =
  | { readonly mode: number }
  | { readonly uid: number; readonly gid: number }
  | { readonly atime: bigint; readonly mtime: bigint };

export interface HostFile {
  /** With no position they use the file's own. They never block: they fail with EAGAIN. */
  read(into: Uint8Array, position?: number): number;
  write(bytes: Uint8Array, position?: number): number;
  /** Writes at the end, wherever other processes have put that. */
  append?(bytes: Uint8Array): number;
  status(): FileStatus;
  /** The file's own position, if other processes of the host share it. */
  readonly shared?: { position: number };
  /** The `POLL` events of reading or of writing. Without this, the file is always ready. */
  poll?(toWrite: boolean): number;
  /** When to look again at a file that is not ready, given when the host is next polled. Never, if it waits for guests. */
  readyAt?(nextPoll: number): number;
  /** Changes whenever something has made the file ready anew. */
  activity?(): number;
  /** How many bytes a stream holds. */
  available?(): number;
  truncate?(size: number): void;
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
  link(from: ByteString, to: ByteString): void;
  symlink(target: ByteString, path: ByteString): void;
  /** Sets the rights that new files do not get, and returns the old mask. */
  umask(mask: number): number;
  space(path: ByteString): { blockSize: number; blocks: number; free: number };
}

/** A lock on some bytes of a file. Those of `flock` and those of `fcntl` do not meet. */
export interface Claim {
  readonly family: 'flock' | 'fcntl';
  readonly isExclusive: boolean;
  readonly start: number;
  readonly end: number;
  readonly pid: number;
}

export const collide = (a: Claim, b: Claim): boolean =>
  a.family === b.family && (a.isExclusive || b.isExclusive) && a.start < b.end && b.start < a.end;

/** The locks of other processes of the host. A file is known by its device and inode. */
export interface HostLocks {
  /** A lock of theirs that stands in the way of one. */
  obstacle(file: string, wanted: Claim): Claim | undefined;
  /** Makes these the locks that we hold on a file, unless something is in the way of the one that is new. */
  publish(file: string, held: readonly Claim[], wanted?: Claim): Claim | undefined;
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
  readonly hasOwnGroup: boolean;
  /** Takes its exit status, or the signal that ended it. */
  readonly onEnd: (status: number, signal?: number) => void;
}

/** Sends a signal to a host program, and if asked, to the rest of its group. */
export type Forwarder = (signal: number, toGroup?: boolean) => void;

/** The host's other processes. */
export interface Outside {
  readonly locks: HostLocks;
  run(program: HostProgram): Forwarder;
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
  /** Missing if guests are all that there is. */
  readonly outside?: Outside;
  readonly pid: number;
  readonly parentPid: number;
  /** Further processes and threads are numbered from here. */
  readonly nextId: number;
  readonly uid: number;
  readonly gid: number;
  /** The soft and the hard limit of a resource. */
  limit?(resource: number): readonly [number, number] | undefined;
  name(): ByteString;
  processors(): number;
  fillRandom(bytes: Uint8Array): void;
}
