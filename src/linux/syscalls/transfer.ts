import type { Span } from '../../core/addresses.js';
import { ADDRESS_LIMIT, untagged } from '../../core/addresses.js';
import { now } from '../../core/clock.js';
import { Errno, fail } from '../errno.js';
import type { OpenFile } from '../files/descriptors.js';
import { O, S } from '../host.js';
import { RLIMIT } from '../limits.js';
import type { Process } from '../process.js';
import { SI, SIG } from '../signals/numbers.js';
import { Wait } from '../threads.js';
import { holding, type Result, type Syscalls, syscall } from './syscall.js';

export const CHUNK_BYTES = 1 << 20;
const RWF = { SYNCS: 6, NOWAIT: 8, APPEND: 16, ALL: 31 } as const;
const MAX_BUFFERS = 1024;
export const MAX_TRANSFER = 0x7ffff000;

/** A number cannot add a small size to a wild pointer, so all those stand at the first address that is never mapped. */
function spanOf(address: number, size: number): Span {
  const start = Math.min(address, ADDRESS_LIMIT);
  return { start, end: start + size };
}

export function buffersAt({ user }: Process, address: number, count: number): Span[] {
  if (count < 0 || count > MAX_BUFFERS) fail('EINVAL');
  return Array.from({ length: count }, (_, index) => {
    const [start, size] = [untagged(user.long(address + 16 * index)), Number(user.long(address + 16 * index + 8))];
    return size < 0 ? fail('EINVAL') : spanOf(start, size);
  });
}

/** The guest's buffers as one run of bytes, which is used up from the front. */
class Buffers {
  done = 0;
  private gathered: Uint8Array = new Uint8Array(0);
  private room: Uint8Array | undefined;

  constructor(
    private readonly process: Process,
    private readonly spans: Span[],
  ) {}

  get chunkSize(): number {
    const left = this.spans.reduce((sum, { start, end }) => sum + end - start, 0);
    return Math.min(left, CHUNK_BYTES, MAX_TRANSFER - this.done);
  }

  /** Visits the next so many bytes, with how many came before each part. */
  visit(size: number, visit: (address: number, offset: number, size: number, span: Span) => void): void {
    let offset = 0;
    for (const span of this.spans) {
      const part = Math.min(span.end - span.start, size - offset);
      if (part > 0) visit(span.start, offset, part, span);
      offset += part;
    }
  }

  /** What it has gathered is kept while the call waits, so that each try need not copy it again. */
  gather(): Uint8Array {
    if (this.gathered.length > 0) return this.gathered;
    const bytes = new Uint8Array(this.chunkSize);
    this.visit(bytes.length, (address, offset, size) => bytes.set(this.process.user.read(address, size), offset));
    this.gathered = bytes;
    return bytes;
  }

  /** Checks the buffers before it reads, so that a bad pointer loses no input. */
  scatter(read: (into: Uint8Array) => number): number {
    const { user } = this.process;
    if (!this.room) this.visit(this.chunkSize, (address, _, size) => user.require(address, size, 'write'));
    this.room ??= new Uint8Array(this.chunkSize);
    const bytes = this.room;
    const count = read(bytes);
    this.visit(count, (address, offset, size) => user.write(address, bytes.subarray(offset, offset + size)));
    return count;
  }

  advance(count: number): void {
    this.visit(count, (_address, _offset, size, span) => {
      span.start += size;
    });
    this.done += count;
    this.gathered = this.gathered.subarray(count);
    this.room = undefined;
  }
}

/** Fails a call that would make a file larger than RLIMIT_FSIZE allows. */
export function passFileLimit(process: Process): never {
  process.signal({ signal: SIG.XFSZ, code: SI.USER, pid: process.pid, uid: process.host.uid }, process.threads.current);
  return fail('EFBIG');
}

interface Place {
  /** By default, the file's own. */
  readonly position?: number;
  readonly appends?: boolean;
  /** How many bytes the call has moved already. */
  readonly done: number;
}

/** Reads or writes some bytes, in agreement with any shared mapping. */
export function move(process: Process, open: OpenFile, toWrite: boolean, given: Uint8Array, place: Place): number {
  const { files } = process.kernel;
  const { position, done } = place;
  const appends = toWrite && (place.appends || (open.flags & O.APPEND) !== 0);
  const limit = toWrite && open.kind === S.REGULAR ? process.limits.get(RLIMIT.FSIZE)[0] : Infinity;
  const action = (bytes: Uint8Array): number =>
    toWrite ? open.write(bytes, position, appends) : open.read(bytes, position);
  if (limit === Infinity && !files.find(open)) return action(given);
  const start = appends ? open.file.status().size : (position ?? open.position);
  if (start >= limit) return done > 0 ? 0 : passFileLimit(process);
  const bytes = given.subarray(0, limit - start);
  return files.coherently(open, { start, end: start + bytes.length }, toWrite, () => action(bytes));
}

/** How a call moves its bytes. */
export interface Transfer {
  readonly toWrite: boolean;
  /** Moves some, given how many have been. It may fail with EAGAIN. */
  readonly step: (bytes: Uint8Array, done: number) => number;
  readonly neverWaits?: boolean;
  /** A read waits until its buffers are full, as a write always does. */
  readonly waitsForAll?: boolean;
  /** One step is all, and it is taken even with no bytes. */
  readonly isMessage?: boolean;
  readonly sendsNoSignal?: boolean;
  /** The file that a copy reads. */
  readonly source?: OpenFile;
}

/** Waits for a file until `proceed` does not fail with EAGAIN. `done` gives how many bytes it has moved so far. */
export function untilDone(
  process: Process,
  fd: number,
  how: Omit<Transfer, 'step'>,
  done: () => number,
  proceed: () => void,
): Result {
  const { toWrite, neverWaits, waitsForAll = toWrite, sendsNoSignal = how.isMessage, source } = how;
  const open = process.descriptors.get(fd);
  const thread = process.threads.current;
  const { files } = process.kernel;
  const poll = (): number | undefined => {
    const before = done();
    try {
      open.transfers++;
      // Processes tell each other through streams that a shared mapping has changed.
      if (toWrite && !open.isSeekable) files.exchangeIfCheap();
      proceed();
      if (!toWrite && !open.isSeekable) files.exchangeIfCheap();
      return done();
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      const { pid, host } = process;
      if (error.code === 'EPIPE' && !sendsNoSignal)
        process.signal({ signal: SIG.PIPE, code: SI.USER, pid, uid: host.uid }, thread);
      const mayWait = error.code === 'EAGAIN' && !(open.flags & O.NONBLOCK) && !neverWaits;
      return mayWait && (waitsForAll || done() === 0) ? undefined : done() || fail(error.code);
    } finally {
      if (done() > before) process.kernel.hostPolls.lastTransferAt = now();
    }
  };
  const used = source ? [open, source] : [open];
  return (
    poll() ??
    holding(
      used,
      new Wait(`${toWrite ? 'room' : 'input'} on descriptor ${fd}`, poll, {
        onInterrupt: () => done() || undefined,
        restarts: true,
        queues: () => used.flatMap((each) => each.queues()),
      }),
    )
  );
}

/** Moves bytes between a file and the guest's buffers. */
export function transfer(process: Process, fd: number, spans: Span[], how: Transfer): Result {
  const { toWrite, waitsForAll, isMessage } = how;
  const buffers = new Buffers(process, spans);
  const step = (bytes: Uint8Array): number => how.step(bytes, buffers.done);
  return untilDone(
    process,
    fd,
    how,
    () => buffers.done,
    () => {
      for (let size = buffers.chunkSize; size > 0 || isMessage; size = buffers.chunkSize) {
        const count = toWrite ? step(buffers.gather()) : buffers.scatter(step);
        buffers.advance(count);
        if (count === 0 || isMessage || (!toWrite && !waitsForAll && count < size)) break;
      }
    },
  );
}

export const isPosition = (offset: number): boolean => offset >= 0 && Number.isSafeInteger(offset);

function readOrWrite(
  process: Process,
  fd: number,
  toWrite: boolean,
  spans: Span[],
  position?: number,
  flags = 0,
): Result {
  const open = process.descriptors.usable(fd, toWrite);
  if (position !== undefined && !isPosition(position)) fail('EINVAL');
  if (position !== undefined && !open.isSeekable && open.kind !== S.CHARACTER) fail('ESPIPE');
  const appends = (flags & RWF.APPEND) !== 0;
  const step = (bytes: Uint8Array, done: number): number => {
    const count = move(process, open, toWrite, bytes, {
      position: position === undefined ? undefined : position + done,
      appends,
      done,
    });
    if (toWrite && flags & RWF.SYNCS && open.isSeekable) open.file.flush?.();
    return count;
  };
  const isMessage = toWrite && open.file.keepsBounds && spans.length > 0;
  return transfer(process, fd, spans, { toWrite, step, isMessage, neverWaits: (flags & RWF.NOWAIT) !== 0 });
}

export const one = (start: number, size: number): Span[] => [spanOf(start, size)];

const family = (verb: string, toWrite: boolean): Syscalls => ({
  [verb]: syscall('ipz', (process, fd, buffer, size) => readOrWrite(process, fd, toWrite, one(buffer, size))),
  [`p${verb}64`]: syscall('ipzl', (process, fd, buffer, size, position) =>
    readOrWrite(process, fd, toWrite, one(buffer, size), position),
  ),
  [`${verb}v`]: syscall('ipi', (process, fd, list, count) =>
    readOrWrite(process, fd, toWrite, buffersAt(process, list, count)),
  ),
  [`p${verb}v`]: syscall('ipil', (process, fd, list, count, position) =>
    readOrWrite(process, fd, toWrite, buffersAt(process, list, count), position),
  ),
  [`p${verb}v2`]: syscall('ipillu', (process, fd, list, count, position, _high, flags) =>
    flags & ~RWF.ALL
      ? fail('ENOTSUP')
      : readOrWrite(
          process,
          fd,
          toWrite,
          buffersAt(process, list, count),
          position === -1 ? undefined : position,
          flags,
        ),
  ),
});

export const TRANSFER_CALLS: Syscalls = {
  ...family('read', false),
  ...family('write', true),
};
