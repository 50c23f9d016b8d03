import { fail } from '../errno.js';
import type { Thread, Threads } from '../threads.js';
import { FAULT_SIGNALS, isHarmless, SIG, type SignalInfo, signalBit } from './numbers.js';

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
const MAX_QUEUED = 4096;

/** A set of signals without the two that cannot be blocked. */
export const blockable = (set: bigint): bigint =>
  BigInt.asUintN(64, set) & ~(signalBit(SIG.KILL) | signalBit(SIG.STOP));

/** Faults come first, and then the lowest number. */
const rank = ({ signal }: SignalInfo): number => (FAULT_SIGNALS.includes(signal) ? 0 : signal);

function first(queue: readonly SignalInfo[], test: (info: SignalInfo) => boolean): SignalInfo | undefined {
  let best: SignalInfo | undefined;
  for (const info of queue) if ((!best || rank(info) < rank(best)) && test(info)) best = info;
  return best;
}

/** What a process does with each signal, and those that it has yet to take. */
export class Signals {
  readonly actions: Map<number, Action> = new Map();
  /** Those that any of its threads may take. */
  readonly pending: SignalInfo[] = [];

  constructor(
    private readonly threads: Threads,
    private readonly pid: number,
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
    const isBlocked = (thread ? [thread] : this.threads.all).some(({ blocked }) => blocked & signalBit(signal));
    if (this.isIgnored(signal) && !isBlocked) return;
    const isThere = pending.some((other) => other.signal === signal);
    if (signal >= SIG.REAL_TIME && pending.length >= MAX_QUEUED && info.code < 0) fail('EAGAIN');
    if (!isThere || (signal >= SIG.REAL_TIME && pending.length < MAX_QUEUED)) pending.push(info);
  }

  /** The first of a set of signals that is pending for a thread. */
  peek(thread: Thread, set: bigint): SignalInfo | undefined {
    const isWanted = ({ signal }: SignalInfo): boolean => (set & signalBit(signal)) !== 0n;
    return first(thread.pending, isWanted) ?? first(this.pending, isWanted);
  }

  take(thread: Thread, set: bigint): SignalInfo | undefined {
    const info = this.peek(thread, set);
    if (info) this.discard((other) => other === info);
    return info;
  }

  /** The next signal that interrupts a thread. The main thread has first call on those of the process. */
  next(thread: Thread): SignalInfo | undefined {
    if (thread.pending.length === 0 && this.pending.length === 0) return undefined;
    const main = this.threads.find(this.pid) ?? thread;
    const isOpen = ({ blocked }: Thread, { signal }: SignalInfo): boolean => !(blocked & signalBit(signal));
    return (
      first(thread.pending, (info) => isOpen(thread, info)) ??
      first(this.pending, (info) => isOpen(thread, info) && (main === thread || !isOpen(main, info)))
    );
  }

  discard(test: (info: SignalInfo) => boolean): void {
    for (const { pending } of [this, ...this.threads.all]) {
      if (pending.length > 0) pending.splice(0, pending.length, ...pending.filter((info) => !test(info)));
    }
  }
}
