import * as fs from 'node:fs';
import type { ByteString } from '../byte-string.js';
import { attempt, ERRNO, Errno, type ErrorCode, fail } from '../errno.js';
import type { FileStatus } from '../host.js';

/** Runs a call of Node's, and throws what goes wrong as Linux's error. */
export function call<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { code = '', syscall } = error as NodeJS.ErrnoException;
    if (error instanceof Errno) throw error;
    if (code === 'ECONNRESET') fail('EPIPE');
    return fail(code in ERRNO ? (code as ErrorCode) : syscall ? 'EIO' : 'EINVAL');
  }
}

/** The result of a call of Node's, or nothing if it fails. */
export const tryCall = <Result>(action: () => Result): Result | undefined => attempt(() => call(action));

export const raw = (path: ByteString): Buffer => Buffer.from(path, 'latin1');

export const readText = (path: string): ByteString | undefined => tryCall(() => fs.readFileSync(path, 'latin1'));

/** Where Linux shows svejit's own process, by a path that its children can use too. Other systems have none. */
export const OWN_PROC: string | undefined =
  process.platform === 'linux' ? tryCall(() => `/proc/${fs.readlinkSync('/proc/self')}`) : undefined;

/** The fields of a process's `stat` in /proc, by their numbers in proc_pid_stat(5). */
export const statisticsOf = (pid: number): string[] | undefined =>
  readText(`/proc/${pid}/stat`)?.replace(/.*\) /s, '0 1 2 ').split(' ');

export const sleep = (milliseconds: number): void =>
  void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

export const statusOf = (stats: fs.BigIntStats): FileStatus => ({
  dev: stats.dev,
  ino: stats.ino,
  mode: Number(stats.mode),
  nlink: Number(stats.nlink),
  uid: Number(stats.uid),
  gid: Number(stats.gid),
  rdev: stats.rdev,
  size: Number(stats.size),
  blocks: Number(stats.blocks),
  atime: stats.atimeNs,
  mtime: stats.mtimeNs,
  ctime: stats.ctimeNs,
  birth: stats.birthtimeNs,
});
