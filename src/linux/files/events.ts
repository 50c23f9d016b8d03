// Files that stand for events: eventfd, timerfd and signalfd.

import { fail } from '../errno.js';
import { type FileStatus, type HostFile, POLL } from '../host.js';
import { pack } from '../memory/user-memory.js';
import { INFO_BYTES, SI, SIG, type SignalInfo } from '../signals/numbers.js';
import type { Timer } from '../timer.js';
import { WaitQueue } from '../wait-queue.js';
import { copyInto, newStatus } from './streams.js';

const MAX_COUNT = 2n ** 64n - 2n;

/** A file of no kind. */
export class EventFile implements HostFile {
  protected readonly queue: WaitQueue = new WaitQueue();
  private readonly info = newStatus(0o600);

  read(_into: Uint8Array): number {
    return fail('EINVAL');
  }

  write(_bytes: Uint8Array): number {
    return fail('EINVAL');
  }

  status(): FileStatus {
    return this.info;
  }

  queues(): readonly WaitQueue[] {
    return [this.queue];
  }
}

function giveCount(into: Uint8Array, count: bigint): number {
  if (into.length < 8) fail('EINVAL');
  return count === 0n ? fail('EAGAIN') : copyInto(into, pack([count]), 0);
}

export class Counter extends EventFile {
  constructor(
    private count: bigint,
    private readonly isSemaphore: boolean,
  ) {
    super();
  }

  override read(into: Uint8Array): number {
    const taken = this.isSemaphore && this.count > 0n ? 1n : this.count;
    const size = giveCount(into, taken);
    this.count -= taken;
    this.queue.wake(POLL.OUT);
    return size;
  }

  override write(bytes: Uint8Array): number {
    const added = bytes.length < 8 ? fail('EINVAL') : new DataView(bytes.slice(0, 8).buffer).getBigUint64(0, true);
    if (added > MAX_COUNT) fail('EINVAL');
    if (this.count + added > MAX_COUNT) fail('EAGAIN');
    this.count += added;
    this.queue.wake(POLL.IN);
    return 8;
  }

  poll(toWrite: boolean): number {
    return toWrite ? (this.count < MAX_COUNT ? POLL.OUT : 0) : this.count > 0n ? POLL.IN : 0;
  }
}

export class TimerFile extends EventFile {
  /** Those that have not been read. */
  expirations = 0;

  constructor(readonly timer: Timer) {
    super();
    timer.onExpiry = () => this.count();
  }

  /** As in Linux, a timer that repeats wakes nobody again until it has been read. */
  override read(into: Uint8Array): number {
    this.count();
    const size = giveCount(into, BigInt(this.expirations));
    this.expirations = 0;
    this.timer.arm();
    return size;
  }

  poll(toWrite: boolean): number {
    this.count();
    return !toWrite && this.expirations > 0 ? POLL.IN : 0;
  }

  close(): void {
    this.timer.stop();
  }

  private count(): void {
    const isNews = this.expirations === 0;
    this.expirations += this.timer.takeExpirations();
    if (isNews && this.expirations > 0) this.queue.wake(POLL.IN);
  }
}

/** The signals of whichever thread uses a file. */
export interface SignalSource {
  peek(set: bigint): SignalInfo | undefined;
  take(set: bigint): SignalInfo | undefined;
  readonly queue: WaitQueue;
}

/** A `struct signalfd_siginfo`. */
function describeSignal({
  signal,
  errno = 0,
  code,
  pid = 0,
  uid = 0,
  value = 0n,
  address = 0,
}: SignalInfo): Uint8Array {
  const [sender, timer] =
    code === SI.TIMER
      ? [
          [0, 0],
          [pid, uid],
        ]
      : [
          [pid, uid],
          [0, 0],
        ];
  const [status, sent] = signal === SIG.CHLD && code > 0 ? [value, 0n] : [0n, value];
  const words = [signal, errno, code, ...sender, 0, timer[0], 0, timer[1], 0, status, sent];
  return pack([...words.map((word) => [4, word] as const), sent, 0, 0, address, [INFO_BYTES - 80, 0]]);
}

export class SignalFile extends EventFile {
  constructor(
    public set: bigint,
    private readonly source: () => SignalSource,
  ) {
    super();
  }

  override read(into: Uint8Array): number {
    let size = into.length < INFO_BYTES ? fail('EINVAL') : 0;
    for (; size + INFO_BYTES <= into.length; size += INFO_BYTES) {
      const info = this.source().take(this.set);
      if (!info) break;
      into.set(describeSignal(info), size);
    }
    return size || fail('EAGAIN');
  }

  poll(toWrite: boolean): number {
    return !toWrite && this.source().peek(this.set) ? POLL.IN : 0;
  }

  override queues(): readonly WaitQueue[] {
    return [this.source().queue];
  }
}
