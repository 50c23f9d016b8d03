import { now } from '../core/clock.js';
import { nextTurn } from '../machine/run/run-async.js';
import type { Stop } from '../machine/run/stop.js';
import type { Outcome } from './command.js';
import type { Process } from './process.js';
import { raiseFault, suspendHost } from './signals/delivery.js';
import { faultSignal } from './signals/faults.js';
import { SIG } from './signals/numbers.js';
import type { Thread } from './threads.js';
import { awaitsOutside, chooseProcess, describeDeadlock, isActive, isRunning } from './turns.js';

/** The status of `timeout`, for a program that would not have ended. */
const CUT_SHORT = 124;
const LOST_CHANGES = { status: 125, message: 'the program succeeded, but its changes to a mapped file are lost' };
/** Instructions in a slice. Slices shrink when they are slow, so that signals and timers come soon on any engine. */
const [MIN_SLICE, MAX_SLICE] = [1000, 4_000_000];
/** A slice's length does not matter, so it may end early at the top of a loop. A thread's turn is exact. */
const SLACK = 250;
/** The longest turn of a thread that others wait for. It is prime, so as not to keep cutting a loop at one place. */
export const THREAD_TURN = 20_011;

/** In milliseconds. */
const TIME = {
  slice: 5,
  /** Between turns of the event loop, which brings signals from outside. The first one is dear, so it comes later. */
  betweenPauses: 10,
  beforeFirstPause: 50,
  longestPause: 50,
  /** A process's turn, and the time between exchanges with shared files. Each grows with what it costs. */
  processTurn: 10,
  betweenExchanges: 20,
  beforeSpeakingOfOrphans: 3000,
} as const;
const TIMES_THE_COST = 10;

/** Steers a run from outside, as a debugger or a call into a library does. */
export interface Supervisor {
  /** Nothing runs while this is so. */
  readonly isHalted?: boolean;
  readonly outwaitsDeadlock?: boolean;
  /** The most instructions for a thread's next slice. */
  limit(thread: Thread): number;
  /** True if the current thread's system call must wait until the supervisor has it served. */
  holdsCall?(process: Process): boolean;
  /** Sees how each slice ends. True if it has dealt with that. */
  takes(stop: Stop, process: Process): boolean;
}

export interface Limits {
  readonly supervisor?: Supervisor;
  /** Instructions, over all threads and processes. */
  readonly budget?: number;
  /** Ends the run once it is aborted. */
  readonly signal?: { readonly aborted: boolean };
}

/** Gives the threads of a process and of its descendants their turns, until all have ended. */
export class Scheduler {
  /** Whose turn it is, or was last. */
  private process: Process;
  private readonly lastInstruction: number;
  private slice = MIN_SLICE;
  private pauseAt = now() + TIME.beforeFirstPause;
  /** Whether the running thread was the only one of its process that was ready, and so got a whole slice. */
  private isAlone = false;
  /** When the last slice ended, if nothing has happened since. It saves a reading of the clock. */
  private sliceEndedAt: number | undefined;
  private processTurnEndsAt = 0;
  private exchangeAt = 0;
  private orphanedAt: number | undefined;

  constructor(
    private readonly first: Process,
    private readonly budget: number,
    private readonly supervisor?: Supervisor,
  ) {
    this.process = first;
    this.lastInstruction = first.executor.instructions + budget;
  }

  /** The first process may have gone, but a guest that outlives it has nobody else to run it. */
  get isDone(): boolean {
    const { outcome, interruption, family } = this.first;
    return outcome !== undefined && (interruption !== undefined || ![...family.values()].some(isRunning));
  }

  serveCall(): void {
    const { process } = this;
    if (this.supervisor?.holdsCall?.(process)) process.kernel.endTurn();
    else process.serveCall();
    if ((this.isAlone && process.threads.ready.size > 1) || now() >= this.pauseAt) process.kernel.endTurn();
  }

  /** Runs a slice if some thread can. Returns for how long to pause then, if at all. */
  step(): number | undefined {
    const time = this.sliceEndedAt ?? now();
    this.sliceEndedAt = undefined;
    if (this.supervisor?.isHalted) return TIME.longestPause;
    const { kernel, ready } = this.first;
    const { hostPolls } = kernel;
    kernel.agenda.runDue(time);
    kernel.cpuAgenda.runDue(kernel.turn.busyTime);
    if (time >= hostPolls.dueAt(ready.size > 0)) hostPolls.poll(time);
    const isOver = kernel.turn.takeYield() || time >= this.processTurnEndsAt;
    if (isOver && ready.size > 1 && ready.delete(this.process)) ready.add(this.process);
    const process = chooseProcess(ready, isOver ? undefined : this.process);
    if (!process) return this.isDone ? undefined : this.idle();
    const startedAt = now();
    if (isOver || process !== this.process) {
      const cost = process === this.process ? 0 : startedAt - time;
      this.processTurnEndsAt = startedAt + Math.max(TIME.processTurn, TIMES_THE_COST * cost);
    }
    this.process = process;
    const endedAt = this.runSlice(process, startedAt);
    if (endedAt >= this.pauseAt) return 0;
    this.sliceEndedAt = endedAt;
    return undefined;
  }

  async pause(milliseconds: number): Promise<void> {
    const { kernel, outcome, host } = this.first;
    if (milliseconds > 0) this.exchangeIfDue();
    const programs = host.outside?.watch(Math.min(milliseconds, this.pauseAt - now()));
    if (programs === 'unchanged' && now() < this.pauseAt) return;
    if (milliseconds <= 0 || programs) await nextTurn();
    else {
      let timer: ReturnType<typeof setTimeout> | undefined;
      await new Promise<void>((resume) => {
        kernel.wake = resume;
        timer = setTimeout(resume, milliseconds);
      });
      clearTimeout(timer);
    }
    this.exchangeIfDue();
    this.pauseAt = now() + TIME.betweenPauses;
    if (outcome) this.orphanedAt ??= now();
    if (now() - (this.orphanedAt ?? Infinity) > TIME.beforeSpeakingOfOrphans) {
      kernel.warnOnce('the program has ended, and svejit waits for the children that it left running');
    }
  }

  cutShort(reason: 'budget' | 'stopped', words: string): void {
    const { executor, cpu } = this.first;
    this.endAll({ reason, status: CUT_SHORT, message: `${words} at ${executor.place(cpu.pc)}` });
  }

  /** Ends all processes at once. */
  endAll(outcome: Outcome): void {
    const { first } = this;
    for (const process of [...first.family.values()]) {
      if (!process.outcome) process.hostProgram?.(SIG.KILL);
      process.end(outcome);
    }
    first.outcome = outcome;
  }

  /** Leaves the machine as the first process left it. Host programs go on by themselves. */
  close(): void {
    const { first } = this;
    for (const process of [...first.family.values()]) process.kill(SIG.KILL);
    this.handBack(first.threads.current);
  }

  /** Stops taking turns, and leaves the machine to one of the first process's threads, whatever that was doing. */
  handBack(thread: Thread): void {
    const { first } = this;
    thread.endWait();
    first.threads.current = thread;
    first.enter();
    first.kernel.turn.handTo(thread);
  }

  /** When a timer or a poll of the host may next make a thread ready. */
  private get nextEvent(): number {
    const { kernel, ready } = this.first;
    return Math.min(kernel.agenda.next, kernel.hostPolls.dueAt(ready.size > 0));
  }

  /** Returns when it ended. */
  private runSlice(process: Process, startedAt: number): number {
    const { kernel, threads, executor } = process;
    const thread = threads.current;
    const left = this.lastInstruction - executor.instructions;
    const most = Math.min(left, this.supervisor?.limit(thread) ?? Infinity);
    this.isAlone = threads.ready.size === 1;
    // A thread that is alone runs until about when another may be woken.
    const share = this.isAlone ? Math.min((this.nextEvent - startedAt) / TIME.slice, 1) : 0;
    const length = Math.min(this.slice, Math.max(Math.floor(share * this.slice), THREAD_TURN));
    const slack = this.isAlone && most > length ? SLACK : 0;
    const [stop, endedAt] = kernel.turn.run(Math.min(length, most), slack, startedAt);
    const time = endedAt - startedAt;
    process.cpuTime += time;
    if (time > TIME.slice) this.slice = Math.max(this.slice >> 1, MIN_SLICE);
    else if (stop.executed >= this.slice - slack) this.slice = Math.min(2 * this.slice, MAX_SLICE);
    if (!this.supervisor?.takes(stop, process)) this.takeStop(process, stop, left);
    return endedAt;
  }

  private takeStop(process: Process, stop: Stop, left: number): void {
    const fault = faultSignal(process, stop);
    const misuse = process.command.guardHeap?.verdict(stop);
    // No handler may hide it, nor a parent that does not look at how its child has ended.
    if (misuse) this.endAll({ reason: 'signal', status: 128 + SIG.SEGV, message: misuse });
    else if (fault) raiseFault(process, fault);
    else if (!process.kernel.turn.explains(stop)) {
      this.cutShort('stopped', 'stopped');
    } else if (stop.executed >= left && !this.isDone) {
      this.cutShort('budget', `stopped after ${this.budget} instructions`);
    }
  }

  /** How long to sleep while every thread waits. With nothing that could wake one, the run ends. */
  private idle(): number | undefined {
    const { first, nextEvent } = this;
    const { family, outcome } = first;
    const mayWake = nextEvent < Infinity || awaitsOutside(first);
    // The host's shell sees all guests as one process, which stops once no guest is left that could continue the first.
    if (first.isStopped && first.host.outside && !(mayWake && [...family.values()].some(isActive))) {
      suspendHost(first);
      return 0;
    }
    if (mayWake || this.supervisor?.outwaitsDeadlock) return Math.floor(Math.min(nextEvent - now(), TIME.longestPause));
    this.endAll(outcome ?? { reason: 'deadlock', status: CUT_SHORT, message: describeDeadlock(family) });
    return undefined;
  }

  private exchangeIfDue(): void {
    const startedAt = now();
    if (startedAt < this.exchangeAt || !this.first.host.outside) return;
    this.exchangeAt =
      startedAt + Math.max(TIME.betweenExchanges, 2 * TIMES_THE_COST * this.first.kernel.files.exchange());
  }
}

/** Runs a process and its descendants to their end, a thread at a time, and lets the event loop run in between. */
export async function runProcess(
  process: Process,
  { budget = Infinity, signal, supervisor }: Limits = {},
): Promise<Outcome> {
  const scheduler = new Scheduler(process, budget, supervisor);
  const removeHook = process.executor.onSvc(() => scheduler.serveCall());
  try {
    while (!scheduler.isDone) {
      const pause = signal?.aborted ? void scheduler.cutShort('stopped', 'stopped') : scheduler.step();
      if (pause !== undefined && !scheduler.isDone) await scheduler.pause(pause);
    }
    const { files } = process.kernel;
    const outcome = process.outcome as Outcome;
    const isWhole = files.store() && !files.hasLostChanges;
    return isWhole || outcome.status !== 0 ? outcome : { ...outcome, ...LOST_CHANGES };
  } finally {
    removeHook();
    scheduler.close();
  }
}
