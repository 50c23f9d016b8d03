import type { Cpu } from '../core/cpu.js';
import { restoreRegisters, type SavedRegisters, saveRegisters } from '../machine/state/saved-registers.js';
import { now } from './clock.js';

/** What a system call returns when it cannot finish yet. Meanwhile other threads run. */
export class Wait {
  constructor(
    /** What is waited for, as words for the report of a deadlock. */
    readonly what: string,
    /** The call's result, once it has one. */
    readonly poll: () => number | undefined,
    readonly options: {
      readonly deadline?: number;
      /** The result when the deadline passes. */
      readonly onDeadline?: () => number;
      /** Something outside the guest may end the wait. */
      readonly isExternal?: boolean;
    } = {},
  ) {}
}

export class Thread {
  wait: Wait | undefined;
  /** Where its id is cleared when it ends, for those who join it. */
  clearIdAt = 0;
  /** Sets of signals, with signal 1 in bit 0. */
  blocked = 0n;
  pending = 0n;

  constructor(
    readonly id: number,
    public name: string,
    /** Out of date while the thread has the CPU. */
    public context: SavedRegisters,
    public vl: number,
  ) {}
}

/** A process's threads, which take turns on one CPU. */
export class Threads {
  /** In the order of their next turns. */
  readonly all: Thread[];
  current: Thread;
  private lastId: number;

  constructor(
    private readonly cpu: Cpu,
    private readonly setVectorLength: (vl: number) => void,
    pid: number,
    name: string,
  ) {
    this.current = new Thread(pid, name, saveRegisters(cpu), cpu.vl);
    this.all = [this.current];
    this.lastId = pid;
  }

  find(id: number): Thread | undefined {
    return this.all.find((thread) => thread.id === id);
  }

  spawn(context: SavedRegisters): Thread {
    const thread = new Thread(++this.lastId, this.current.name, context, this.cpu.vl);
    thread.blocked = this.current.blocked;
    this.all.push(thread);
    return thread;
  }

  remove(thread: Thread): void {
    this.all.splice(this.all.indexOf(thread), 1);
  }

  /** Gives the CPU to the next thread that can run, and ends its wait with `finish`. False if there is none. */
  next(finish: (result: number) => void): boolean {
    for (const thread of this.all) {
      const { wait } = thread;
      let result = wait?.poll();
      if (wait && result === undefined) {
        const { deadline = Infinity, onDeadline } = wait.options;
        if (now() < deadline) continue;
        result = onDeadline?.() ?? 0;
      }
      thread.wait = undefined;
      this.remove(thread);
      this.all.push(thread);
      this.switchTo(thread);
      if (result !== undefined) finish(result);
      return true;
    }
    return false;
  }

  private switchTo(thread: Thread): void {
    if (thread === this.current) return;
    const { cpu } = this;
    Object.assign(this.current, { context: saveRegisters(cpu), vl: cpu.vl });
    this.current = thread;
    this.setVectorLength(thread.vl);
    restoreRegisters(cpu, thread.context);
    // Another thread may store between this one's exclusive load and its store, which must then fail.
    cpu.clearExclusive();
  }
}
