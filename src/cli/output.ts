import { writeSync } from 'node:fs';
import { printable } from '../machine/arguments.js';

// process.stdout and process.stderr are never touched: building them would slow every start.

/** A mistake of the user's. The message is one line that names the cause. */
export class UsageError extends Error {}

const BROKEN_PIPE_STATUS = 141;
const RETRY_MILLISECONDS = 2;

/** Tries an action on a descriptor until it no longer says that it would block. */
export function patiently<Result>(action: () => Result): Result {
  for (;;) {
    try {
      return action();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'it is a directory',
  EACCES: 'permission denied',
  ENODEV: 'it is not a regular file',
  ENOSPC: 'no space left on the device',
  EFBIG: 'it is larger than 2 GiB',
};

/** The error for a file that could not be used, given the system's code for why. */
export const fileError = (path: string, code: string = 'EIO'): UsageError =>
  new UsageError(`${path}: ${CAUSES[code] ?? `it cannot be used (${code})`}`);

function writeAll(fd: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length; ) done += patiently(() => writeSync(fd, bytes, done));
}

function writeOrEnd(fd: number, name: string, text: string): void {
  try {
    writeAll(fd, text);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EPIPE' || code === 'ECONNRESET') process.exit(BROKEN_PIPE_STATUS);
    throw fileError(name, code);
  }
}

/** Writes to standard output. If nobody reads it any more, the command ends quietly. */
export const print = (text: string): void => writeOrEnd(1, 'standard output', text);

/** The same for a trace, which goes to standard error. */
export const printTrace = (text: string): void => writeOrEnd(2, 'standard error', text);

/** Writes to standard error. */
export function printError(text: string): void {
  try {
    writeAll(2, text);
  } catch {
    // There is nowhere left to report this.
  }
}

/** One line of svejit's own on standard error. */
export const report = (message: string): void => printError(`svejit: ${printable(message)}\n`);
