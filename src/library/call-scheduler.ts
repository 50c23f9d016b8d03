import { now } from '../core/clock.js';
import { CachedFile } from '../linux/memory/cached-file.js';
import type { Process } from '../linux/process.js';
import { Scheduler, type Supervisor, THREAD_TURN } from '../linux/scheduler.js';
import { faultSignal } from '../linux/signals/faults.js';
import { SIG, signalName } from '../linux/signals/numbers.js';
import type { Thread } from '../linux/threads.js';
import type { Resident, SavedResident } from '../machine/calls/resident.js';
import type { Remove } from '../machine/run/hook-list.js';
import type { Halt, Stop } from '../machine/run/stop.js';
import { adoptProcess, endChildren, saveProcess } from './saved-process.js';

/** After a call has failed, other threads get this many instructions to come to rest. */
const SETTLING_BUDGET = 20_000_000;

/** A call cannot give the event loop a turn. A browser's main thread may not block either, and spins. */
function sleep(milliseconds: number): void {
  const end = now() + milliseconds;
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  } catch {
    while (now() < end);
  }
}

/** Watches the threads' turns for the end of one call. */
class Call implements Supervisor {
  result: Halt | undefined;
  slices = 0;
  /** Threads that stand still until it is over, such as those whose own calls, further out, have come to their return. */
  readonly held: Thread[] = [];

  constructor(
    private readonly process: Process,
    readonly caller: Thread,
    private readonly lastInstruction: number,
    readonly outwaitsDeadlock: boolean = false,
  ) {}

  limit(): number {
    return this.lastInstruction - this.process.executor.instructions;
  }

  takes(stop: Stop, process: Process): boolean {
    const thread = process.threads.current;
    this.slices++;
    if (stop.reason === 'return' && thread !== this.caller && process === this.process) {
      thread.isHeld = true;
      this.held.push(thread);
      return true;
    }
    this.result = process === this.process ? this.endOf(stop, thread) : undefined;
    if (this.limit() <= 0) this.result ??= { reason: 'budget' };
    return this.result !== undefined;
  }

  /** What would end a program only ends the call, so that the library can be used again. */
  private endOf(stop: Stop, thread: Thread): Halt | undefined {
    const { signals, kernel } = this.process;
    if (stop.reason === 'return') return stop;
    const fault = faultSignal(this.process, stop);
    if (fault) return signals.hasHandler(fault.signal) ? undefined : stop;
    const info = signals.next(thread);
    if (info && !signals.hasHandler(info.signal) && !signals.isIgnored(info.signal)) {
      signals.discard((other) => other === info);
      return { reason: 'stopped', message: `it raised ${signalName(info.signal)}` };
    }
    return kernel.turn.explains(stop) ? undefined : stop;
  }
}

/** Serves the system calls of a library's functions, and runs their other threads while a call lasts. */
export class ProcessCalls implements Resident {
  /** The host adds to these, and they are passed on between calls. */
  hostWarnings: string[] = [];
  private scheduler: Scheduler | undefined;
  private stopServing: Remove | undefined;

  constructor(private readonly process: Process) {
    this.serve();
  }

  get turn(): number {
    const { outcome, threads } = this.process;
    return outcome ? 0 : threads.all.length > 1 ? THREAD_TURN : Infinity;
  }

  /** JavaScript and the library see each other's changes to a file that the library has mapped. */
  exchangeFiles(isBefore: boolean): void {
    const { kernel, memory } = this.process;
    while (this.hostWarnings.length > 0) kernel.warnOnce(this.hostWarnings.shift() as string);
    if (!memory.isSharing) return;
    if (isBefore) kernel.files.exchange();
    else kernel.files.store();
  }

  save(): SavedResident {
    const { check, restore } = saveProcess(this.process);
    return {
      check,
      restore: (memory) => {
        restore(memory);
        this.serve();
      },
    };
  }

  adopt(): SavedResident {
    return adoptProcess(this.process);
  }

  close(): void {
    const { process } = this;
    endChildren(process);
    process.kill(SIG.KILL);
    // A mapping may be all that keeps a file open.
    for (const { file, start, end } of process.space.ranges.overlapping())
      if (file instanceof CachedFile && file.isOpen) process.space.unmap(start, end - start);
    this.stopServing?.();
    this.stopServing = undefined;
  }

  finish(first: Stop, budget: number): Halt {
    const { process } = this;
    const start = process.executor.instructions - first.executed;
    const call = new Call(process, process.threads.current, start + budget);
    call.takes(first, process);
    this.run(call, (scheduler) => {
      const pause = scheduler.step();
      if (pause && !call.result) sleep(pause);
      return true;
    });
    const { status, message = `it exited with status ${status}` } = process.outcome ?? {};
    return process.outcome
      ? { reason: 'stopped', message: `the library's process is over: ${message}` }
      : (call.result as Halt);
  }

  /** Threads that were left at work would go on in the next call, with pointers to what is then its stack and arrays. */
  abandon(): void {
    const { process } = this;
    const { threads, executor } = process;
    if (threads.all.length === 1) return;
    const rest = new Call(process, threads.current, executor.instructions + SETTLING_BUDGET, true);
    rest.caller.isHeld = true;
    rest.held.push(rest.caller);
    let isAtRest = false;
    try {
      this.run(rest, (scheduler) => {
        const { slices } = rest;
        scheduler.step();
        isAtRest = rest.slices === slices;
        return !isAtRest;
      });
    } finally {
      if (!isAtRest)
        process.kill(SIG.KILL, 'a call failed, and its other threads did not come to rest; use a new machine');
    }
  }

  private serve(): void {
    const { process } = this;
    this.stopServing ??= process.executor.onSvc(() => (this.scheduler ?? process).serveCall());
  }

  /** Takes steps until the call has a result, or one says that it was the last. */
  private run(call: Call, step: (scheduler: Scheduler) => boolean): void {
    const { process, scheduler: outer } = this;
    const scheduler = new Scheduler(process, Infinity, call);
    this.scheduler = scheduler;
    try {
      while (!call.result && !process.outcome && step(scheduler));
    } finally {
      this.scheduler = outer;
      for (const thread of call.held) thread.isHeld = false;
      // The next call starts in this thread.
      scheduler.handBack(call.caller);
    }
  }
}
