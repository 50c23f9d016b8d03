import { fail } from '../errno.js';
import type { Thread, Threads } from '../threads.js';
import { WaitQueue } from '../wait-queue.js';
import { isHarmless, SIG, type SignalInfo, signalBit } from './numbers.js';
import { Pending } from './pending.js';

export const SA = {
  NOCLDSTOP: 1,
  NOCLDWAIT: 2,
  SIGINFO: 4,
  RESTORER: 0x4000000,
  ONSTACK: 0x8000000,
  RESTART: 0x10000000,
  NODEFER: 0x40000000,
  RESETHAND: 0x80000000,
} as const;

/** The handlers that are none. */
export const [DEFAULT, IGNORE] = [0, 1] as const;

export interface Action {
  readonly handler: number;
  readonly flags: number;
  readonly restorer: number;
  readonly mask: bigint;
}

export const DEFAULT_ACTION: Action = { handler: DEFAULT, flags: 0, restorer: 0, mask: 0n };

/** A set of signals without the two that cannot be blocked. */
export const blockable = (set: bigint): bigint =>
  BigInt.asUintN(64, set) & ~(signalBit(SIG.KILL) | signalBit(SIG.STOP));

/** What a process does with each signal, and those that it has yet to take. */
export class Signals {
  readonly actions: Map<number, Action> = new Map();
  /** Those that any of its threads may take. */
  readonly pending: Pending = new Pending();
  /** Woken by every signal, for those who wait for a blocked one. */
  readonly queue: WaitQueue = new WaitQueue();
  /** Whether one has come since the process's last turn. */
  hasNews = false;

  constructor(
    private readonly threads: Threads,
    private readonly pid: number,
    /** How many may be in a queue. */
    private readonly limit: () => number,
  ) {}

  action(signal: number): Action {
    return this.actions.get(signal) ?? DEFAULT_ACTION;
  }

  hasHandler(signal: number): boolean {
    return this.action(signal).handler > IGNORE;
  }

  isIgnored(signal: number): boolean {
    const { handler } = this.action(signal);
    return handler === IGNORE || (handler === DEFAULT && isHarmless(signal));
  }

  /** Queues a signal for one thread, or for the process. */
  add(info: SignalInfo, thread?: Thread): void {
    const { signal } = info;
    const { pending } = thread ?? this;
    const bit = signalBit(signal);
    const receiver = thread ?? this.threads.find(this.pid) ?? this.threads.current;
    if (this.isIgnored(signal) && !(receiver.blocked & bit)) return;
    const mayQueue = signal >= SIG.REAL_TIME && pending.size < this.limit();
    if (signal >= SIG.REAL_TIME && !mayQueue && info.code < 0) fail('EAGAIN');
    if (mayQueue || !pending.has(signal)) pending.add(info);
    this.hasNews = true;
    this.queue.wake();
    if (!thread) this.wakeTakers(bit);
    else if (!(thread.blocked & bit)) thread.wake();
  }

  /** For each of a set of the process's signals, wakes one thread that does not block it. */
  wakeTakers(set: bigint): void {
    let rest = set;
    const offer = ({ blocked, wake }: Thread): boolean => {
      if (rest & ~blocked) wake();
      rest &= blocked;
      return rest === 0n;
    };
    const main = this.threads.find(this.pid);
    if (!(main && offer(main))) this.threads.all.some(offer);
  }

  /** The first of a set of signals that is pending for a thread. */
  peek(thread: Thread, set: bigint): SignalInfo | undefined {
    return thread.pending.first(set) ?? this.pending.first(set);
  }

  take(thread: Thread, set: bigint): SignalInfo | undefined {
    const info = this.peek(thread, set);
    if (info) this.remove(thread, info);
    return info;
  }

  /** The next signal that interrupts a thread. The main thread has first call on those of the process. */
  next(thread: Thread): SignalInfo | undefined {
    if (thread.pending.size === 0 && this.pending.size === 0) return undefined;
    const main = this.threads.find(this.pid) ?? thread;
    const open = ~thread.blocked;
    return thread.pending.first(open) ?? this.pending.first(main === thread ? open : open & main.blocked);
  }

  /** Takes away a signal that is pending for a thread. */
  remove(thread: Thread, info: SignalInfo): void {
    if (!thread.pending.remove(info)) this.pending.remove(info);
  }

  discard(test: (info: SignalInfo) => boolean): void {
    for (const { pending } of [this, ...this.threads.all]) if (pending.size > 0) pending.discard(test);
  }
}
