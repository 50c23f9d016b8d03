import type { SavedRegisters } from '../machine/state/saved-registers.js';
import type { SignalInfo } from './signals/numbers.js';

/** The time of an event that wakes the scheduler by itself: a signal from outside, or a host program's end. */
export const WHEN_WOKEN: number = Number.MAX_VALUE;

/** What a system call returns when it cannot finish yet. Meanwhile other threads run. */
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
      /** With SA_RESTART, the call is made again in place of EINTR. */
      readonly restarts?: boolean;
      /** Handlers wait until it is over. */
      readonly isUninterruptible?: boolean;
      /** When something other than a guest may have ended the wait, given when the host is next polled. */
      readonly readyAt?: (nextPoll: number) => number;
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

export class Thread {
  wait: Wait | undefined;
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
  readonly pending: SignalInfo[] = [];
  signalStack: SignalStack = NO_SIGNAL_STACK;
  /** Milliseconds in finished turns. */
  cpuTime = 0;
  /** The vector length that `execve` will give it, and whether the one after will too. */
  vlOnExec: number | undefined;
  inheritsVl = false;

  constructor(
    public id: number,
    public name: string,
    /** Out of date while the thread has the CPU. */
    public context: SavedRegisters,
    public vl: number,
  ) {}

  /** A new thread with the settings that `clone` passes on. */
  spawn(id: number, context: SavedRegisters, vl: number): Thread {
    const { blocked, vlOnExec, inheritsVl } = this;
    return Object.assign(new Thread(id, this.name, context, vl), { blocked, vlOnExec, inheritsVl });
  }
}

/** A process's threads. */
export class Threads {
  /** In the order of their next turns. */
  all: Thread[];

  /** `current` is the one that has the CPU, or had it last. */
  constructor(public current: Thread) {
    this.all = [current];
  }

  find(id: number): Thread | undefined {
    return this.all.find((thread) => thread.id === id);
  }

  remove(thread: Thread): void {
    this.all = this.all.filter((other) => other !== thread);
  }

  /** Its next turn will come after all the others'. */
  choose(thread: Thread): void {
    this.current = thread;
    if (this.all.at(-1) === thread) return;
    this.remove(thread);
    this.all.push(thread);
  }
}
