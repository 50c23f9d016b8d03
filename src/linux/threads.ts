import type { Lengths } from '../core/cpu.js';
import type { SavedRegisters } from '../machine/state/saved-registers.js';
import type { Agenda } from './agenda.js';
import { Pending } from './signals/pending.js';
import { ON_HOST, type WaitQueue } from './wait-queue.js';

/**
 * What a system call returns when it cannot finish yet. Its thread is parked, and is not looked at again until one of
 * its queues, its deadline, a signal or a call of its `wake` says so.
 */
export class Wait {
  constructor(
    /** What is waited for, as words for the report of a deadlock. */
    readonly what: string,
    /** The call's result, once it has one. It may throw an `Errno`. */
    readonly poll: () => number | undefined,
    readonly options: {
      readonly deadline?: number;
      /** The result when the deadline passes. */
      readonly onDeadline?: () => number;
      /** The result when a signal's handler is to run, if it is not EINTR. */
      readonly onInterrupt?: () => number | undefined;
      /** With SA_RESTART, or always, the call is made again in place of EINTR. */
      readonly restarts?: boolean | 'always';
      /** Handlers wait until it is over. */
      readonly isUninterruptible?: boolean;
      /** Asked for each time that the thread is parked. */
      readonly queues?: () => readonly WaitQueue[];
      /** It is for a signal, so it is no deadlock if one could come from outside. */
      readonly awaitsSignal?: boolean;
      /** Called once however it ends, even with its thread. */
      readonly onEnd?: () => void;
    } = {},
  ) {}
}

/** The stack for handlers that ask for their own. It is off while its size is 0. */
export interface SignalStack {
  readonly start: number;
  readonly size: number;
  readonly flags: number;
}

export const NO_SIGNAL_STACK: SignalStack = { start: 0, size: 0, flags: 0 };

export const POLICY = { OTHER: 0, FIFO: 1, ROUND_ROBIN: 2, BATCH: 3, IDLE: 5 } as const;

export const isRealTime = (policy: number): boolean => policy === POLICY.FIFO || policy === POLICY.ROUND_ROBIN;

/** What a thread has set for itself, and passes on. These are reported back, and change nothing in how it runs. */
export interface Attributes {
  /** A set of processors. By default it is all of them, and the niceness is the host's. */
  readonly affinity?: bigint;
  readonly niceness?: number;
  readonly policy: number;
  readonly priority: number;
  readonly resetsOnFork?: boolean;
  readonly personality: number;
  readonly timerSlack?: number;
  readonly allowsTags?: boolean;
}

function inherited(attributes: Attributes): Attributes {
  const { resetsOnFork, policy, niceness } = attributes;
  if (!resetsOnFork) return attributes;
  const usual = isRealTime(policy)
    ? { policy: POLICY.OTHER, niceness: 0 }
    : { niceness: niceness && Math.max(niceness, 0) };
  return { ...attributes, ...usual, priority: 0, resetsOnFork: false };
}

export class Thread {
  wait: Wait | undefined;
  /** While it is parked, what makes it ready again. */
  unpark: (() => void) | undefined;
  /** Whether it was last parked for something on the host. */
  isPolling = false;
  attributes: Attributes = { policy: POLICY.OTHER, priority: 0, personality: 0 };
  /** A supervisor keeps it from running. */
  isHeld = false;
  /** Where its id is cleared when it ends, for those who join it. */
  clearIdAt = 0;
  /** The head of its list of robust mutexes. */
  robustList = 0;
  /** A set of signals, with signal 1 in bit 0. */
  blocked = 0n;
  /** What was blocked before a call such as `sigsuspend`, until that ends. */
  blockedBefore: bigint | undefined;
  readonly pending: Pending = new Pending();
  signalStack: SignalStack = NO_SIGNAL_STACK;
  /** Milliseconds in finished turns. */
  cpuTime = 0;
  /** The vector lengths that `execve` will give it, and whether the one after will too. */
  lengthsOnExec: Readonly<Partial<Record<keyof Lengths, { length: number; isInherited: boolean }>>> = {};

  constructor(
    public id: number,
    public name: string,
    /** Out of date while the thread has the CPU. */
    public context: SavedRegisters,
    public lengths: Lengths,
  ) {}

  /** A new thread with the settings that `clone` passes on. */
  spawn(id: number, context: SavedRegisters, lengths: Lengths): Thread {
    const { blocked, lengthsOnExec } = this;
    const attributes = inherited(this.attributes);
    return Object.assign(new Thread(id, this.name, context, lengths), { blocked, lengthsOnExec, attributes });
  }

  /** Has its wait looked at again, if it is parked. */
  readonly wake = (): void => {
    const { unpark } = this;
    this.unpark = undefined;
    unpark?.();
  };

  endWait(): void {
    const { wait } = this;
    this.wait = undefined;
    this.isPolling = false;
    this.wake();
    wait?.options.onEnd?.();
  }
}

/** A process's threads. */
export class Threads {
  /** In the order in which they began. */
  readonly all: Thread[] = [];
  /** Those that are not parked, in the order of their next turns. */
  readonly ready: Set<Thread> = new Set();
  private readonly byId = new Map<number, Thread>();

  /** `current` is the one that has the CPU, or had it last. */
  constructor(
    public current: Thread,
    private readonly kernel: { readonly agenda: Agenda; readonly hostPolls: WaitQueue },
    private readonly onReady: () => void,
  ) {
    this.add(current);
  }

  find(id: number): Thread | undefined {
    return this.byId.get(id);
  }

  add(thread: Thread): void {
    this.all.push(thread);
    this.byId.set(thread.id, thread);
    this.makeReady(thread);
  }

  remove(thread: Thread): void {
    thread.endWait();
    if (this.byId.delete(thread.id)) this.all.splice(this.all.lastIndexOf(thread), 1);
    this.ready.delete(thread);
  }

  /** Leaves only the current thread, under a new id. */
  keepCurrent(id: number): void {
    for (const thread of this.all.toReversed()) this.remove(thread);
    this.current.id = id;
    this.add(this.current);
  }

  /** Its next turn will come after all the others'. */
  choose(thread: Thread): void {
    this.current = thread;
    if (this.ready.size > 1 && this.ready.delete(thread)) this.ready.add(thread);
  }

  /** Takes a thread out of the turns until something may have ended its wait. */
  park(thread: Thread, { options }: Wait): void {
    const { agenda, hostPolls } = this.kernel;
    const queues = options.queues?.().map((queue) => (queue === ON_HOST ? hostPolls : queue)) ?? [];
    for (const { listeners } of queues) listeners.add(thread.wake);
    agenda.set(thread, options.deadline ?? Infinity, thread.wake);
    this.ready.delete(thread);
    thread.isPolling = queues.includes(hostPolls);
    thread.unpark = () => {
      for (const { listeners } of queues) listeners.delete(thread.wake);
      agenda.delete(thread);
      this.makeReady(thread);
    };
  }

  private makeReady(thread: Thread): void {
    this.ready.add(thread);
    this.onReady();
  }
}
