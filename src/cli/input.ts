import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs';
import { AssemblyError } from '../assembler/error.js';
import { ElfError } from '../elf/reader.js';
import { fileError, patiently, UsageError } from './output.js';

/** A device such as /dev/zero never ends. */
const MAX_STREAM_BYTES = 256 << 20;

function readAll(fd: number, name: string): Uint8Array {
  if (fstatSync(fd).isFile()) return readFileSync(fd);
  const chunks: Uint8Array[] = [];
  const buffer = Buffer.alloc(1 << 16);
  for (let total = 0; total <= MAX_STREAM_BYTES; ) {
    const count = patiently(() => readSync(fd, buffer));
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(buffer.subarray(0, count)));
    total += count;
  }
  throw new UsageError(`${name}: it is longer than ${MAX_STREAM_BYTES >> 20} MiB`);
}

/** All of a file, or with no path, of standard input. */
export function readInput(path?: string | Buffer): Uint8Array {
  const name = path?.toString() ?? 'standard input';
  let fd = 0;
  try {
    if (path !== undefined) fd = openSync(path, 'r');
    return readAll(fd, name);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw error instanceof UsageError ? error : fileError(name, code === 'ERR_FS_FILE_TOO_LARGE' ? 'EFBIG' : code);
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

/** UTF-8, or UTF-16 if it has a byte-order mark, as PowerShell writes. */
export function decodeText(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  return new TextDecoder(mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8').decode(bytes);
}

/** Puts a file's name before whatever is wrong with it as an ELF file or as assembly. */
export function naming<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof AssemblyError)
      throw new UsageError(`${error.file ?? path}:${error.line}:${error.column}: ${error.reason}`);
    throw error instanceof ElfError ? new UsageError(`${path}: ${error.message}`) : error;
  }
}
