// Node sets a file's times only to the microsecond, and only both at once. The host's `touch` does the rest.
import type { ByteString } from '../byte-string.js';
import { splitTime } from '../clock.js';
import { attempt, fail } from '../errno.js';
import type { FileStatus, FileTimes } from '../host.js';
import { call, tryCall } from './call.js';
import { runTool } from './tools.js';

interface TimedFile {
  readonly path: ByteString | undefined;
  readonly follow: boolean;
  status(): FileStatus;
  /** Node's own call. */
  set(atime: string, mtime: string): void;
}

/** Node takes a negative number as now, but a string as it is. Half a microsecond keeps it from rounding down. */
function secondsOf(time: bigint): string {
  const [seconds, fraction] = splitTime(time).map(Number);
  return `${seconds + (fraction && Math.floor(fraction / 1e3) + 0.5) / 1e6}`;
}

function dateOf(time: bigint): string {
  const [seconds, fraction] = splitTime(time);
  const whole = tryCall(() => new Date(1000 * Number(seconds)).toISOString().slice(0, -5));
  return `${whole}.${`${fraction}`.padStart(9, '0')}Z`;
}

/** With no times, it sets both to the present. */
function touch({ path, follow }: TimedFile, { atime, mtime }: FileTimes = {}): boolean {
  const run = (...options: string[]): boolean =>
    path !== undefined && runTool(['touch', follow ? '-c' : '-ch', ...options, '--', path]);
  if (atime === mtime) return atime === undefined ? run() : run('-d', dateOf(atime));
  return (
    (atime === undefined || run('-a', '-d', dateOf(atime))) && (mtime === undefined || run('-m', '-d', dateOf(mtime)))
  );
}

export function setTimes(file: TimedFile, times: FileTimes, isNow: boolean, warn: (message: string) => void): void {
  const { atime, mtime } = { ...file.status(), ...times };
  const setRounded = (): true => call(() => file.set(secondsOf(atime), secondsOf(mtime)) ?? true);
  if (isNow) {
    // Only the owner may give times, but whoever may write to a file may touch it.
    if (!attempt(setRounded, 'EPERM') && !touch(file)) fail('EACCES');
    return;
  }
  if (atime % 1000n === 0n && mtime % 1000n === 0n) {
    setRounded();
    const found = file.status();
    if (found.atime === atime && found.mtime === mtime) return;
  }
  if (touch(file, times)) return;
  setRounded();
  warn("file times are rounded to microseconds, since the host's touch could not set them");
}
