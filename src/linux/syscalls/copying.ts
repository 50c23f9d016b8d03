// Calls that move bytes from one file to another.
import { fail } from '../errno.js';
import { PIPE_CAPACITY } from '../files/channel.js';
import { O, S } from '../host.js';
import type { Process } from '../process.js';
import { type Result, type Syscalls, syscall } from './syscall.js';
import { CHUNK_BYTES, isPosition, MAX_TRANSFER, move, untilDone } from './transfer.js';

const SPLICE = { NONBLOCK: 2, ALL: 15 } as const;

/** Copies from a file, with each position either the file's own or kept at an address. */
function copy(
  process: Process,
  from: number,
  fromAt: number,
  to: number,
  toAt: number,
  size: number,
  how: { waitsForAll?: boolean; neverWaits?: boolean } = {},
): Result {
  const { descriptors, user } = process;
  const [source, target] = [descriptors.usable(from, false), descriptors.usable(to, true)];
  const [start, position] = [fromAt ? Number(user.long(fromAt)) : source.position, toAt ? Number(user.long(toAt)) : 0];
  // Programs that get EINVAL here go on with read and write.
  if (!source.isSeekable || target.flags & O.APPEND || !isPosition(start) || !isPosition(position)) fail('EINVAL');
  if (toAt && !target.isSeekable) fail('ESPIPE');
  let done = 0;
  let bytes: Uint8Array = new Uint8Array(0);
  return untilDone(
    process,
    to,
    { toWrite: true, source, ...how },
    () => done,
    () => {
      while (done < Math.min(size, MAX_TRANSFER)) {
        if (bytes.length === 0) {
          const room = new Uint8Array(Math.min(size - done, CHUNK_BYTES));
          bytes = room.subarray(0, move(process, source, false, room, { position: start + done, done }));
        }
        const count =
          bytes.length && move(process, target, true, bytes, { position: toAt ? position + done : undefined, done });
        if (count === 0) return;
        [done, bytes] = [done + count, bytes.subarray(count)];
        if (fromAt) user.put(fromAt, start + done);
        else source.position = start + done;
        if (toAt) user.put(toAt, position + done);
      }
    },
  );
}

function copyRange(
  process: Process,
  from: number,
  fromAt: number,
  to: number,
  toAt: number,
  size: number,
  flags: number,
): Result {
  const { descriptors, user } = process;
  const [source, target] = [descriptors.usable(from, false), descriptors.usable(to, true)];
  if (source.kind === S.DIRECTORY) fail('EISDIR');
  if (flags || source.kind !== S.REGULAR || target.kind !== S.REGULAR) fail('EINVAL');
  if (target.flags & O.APPEND) fail('EBADF');
  const [start, position] = [
    fromAt ? Number(user.long(fromAt)) : source.position,
    toAt ? Number(user.long(toAt)) : target.position,
  ];
  if (source.identity !== target.identity) return copy(process, from, fromAt, to, toAt, size);
  const count = Math.max(Math.min(size, source.file.status().size - start), 0);
  return Math.abs(start - position) < count ? fail('EINVAL') : copy(process, from, fromAt, to, toAt, count);
}

/** Bytes leave a stream only once they have been written, so that none are lost if the call ends first. */
function splice(
  process: Process,
  from: number,
  fromAt: number,
  to: number,
  toAt: number,
  size: number,
  flags: number,
): Result {
  const { descriptors, user } = process;
  if (size === 0) return 0;
  const [source, target] = [descriptors.usable(from, false), descriptors.usable(to, true)];
  if ((fromAt && !source.isSeekable) || (toAt && !target.isSeekable)) fail('ESPIPE');
  const hasPipe = source.kind === S.FIFO || target.kind === S.FIFO;
  if (flags > SPLICE.ALL || !hasPipe || source.identity === target.identity || target.flags & O.APPEND) fail('EINVAL');
  const how = { waitsForAll: false, neverWaits: Boolean(flags & SPLICE.NONBLOCK || source.flags & O.NONBLOCK) };
  if (source.isSeekable) return copy(process, from, fromAt, to, 0, size, how);
  const position = toAt ? Number(user.long(toAt)) : undefined;
  if (!isPosition(position ?? 0)) fail('EINVAL');
  const bytes = new Uint8Array(Math.min(size, PIPE_CAPACITY));
  let done = 0;
  return untilDone(
    process,
    to,
    { toWrite: true, source, ...how },
    () => done,
    () => {
      source.transfers++;
      const found = source.file.peek?.(bytes) ?? process.refuse('splicing from this kind of file', 'EINVAL');
      done = found && move(process, target, true, bytes.subarray(0, found), { position, done });
      if (done > 0) source.read(bytes.subarray(0, done));
      if (position !== undefined) user.put(toAt, position + done);
    },
  );
}

export const COPYING_CALLS: Syscalls = {
  sendfile: syscall('iipz', (process, to, from, fromAt, size) => copy(process, from, fromAt, to, 0, size)),
  copy_file_range: syscall('ipipzu', copyRange),
  splice: syscall('ipipzu', splice),
};
