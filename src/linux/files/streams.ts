import { realTime } from '../clock.js';
import { fail } from '../errno.js';
import { type FileChange, type FileStatus, type HostFile, kindOf, S } from '../host.js';

let lastInode = 0n;

/** The status of a file that exists only in memory. */
export function newStatus(mode: number): FileStatus {
  const time = realTime();
  const owner = { uid: 0, gid: 0, rdev: 0n };
  return {
    dev: 0n,
    ino: ++lastInode,
    mode,
    nlink: 1,
    ...owner,
    size: 0,
    blocks: 0,
    atime: time,
    mtime: time,
    ctime: time,
    birth: time,
  };
}

export function changeStatus(status: FileStatus, change: FileChange): void {
  const fields = 'mode' in change ? { mode: kindOf(status) | change.mode } : 'times' in change ? change.times : change;
  Object.assign(status, fields, { ctime: realTime() });
}

export function copyInto(into: Uint8Array, source: Uint8Array, position: number): number {
  const part = source.subarray(position, position + into.length);
  into.set(part);
  return part.length;
}

/** A file that is only some functions. Reading or writing is refused if it is left out. */
export function stream(kind: number, { read, write, ...rest }: Partial<HostFile>): HostFile {
  const status = newStatus(kind | 0o666);
  const refuse = (): never => fail('EINVAL');
  return { read: read ?? refuse, write: write ?? refuse, status: () => status, ...rest };
}

/** A device that ignores what is written to it. */
export const device = (read: (into: Uint8Array) => number): HostFile =>
  stream(S.CHARACTER, { read, write: (bytes) => bytes.length });

export function fillRandom(bytes: Uint8Array): void {
  // Web Crypto fills 64 KiB at a time.
  for (let at = 0; at < bytes.length; at += 65536) {
    bytes.set(crypto.getRandomValues(new Uint8Array(Math.min(65536, bytes.length - at))), at);
  }
}
