import { now } from '../core/clock.js';
import { nextTurn } from '../machine/run/run-async.js';
import { NOWHERE } from '../machine/run/runner.js';
import type { Stop } from '../machine/run/stop.js';
import type { Outcome } from './command.js';
import type { Process } from './process.js';
import { raiseFault } from './signals/delivery.js';
import { faultSignal } from './signals/faults.js';
import { SIG } from './signals/numbers.js';
import type { Thread } from './threads.js';
import { chooseProcess, describeDeadlock, isRunning, nextEvent } from './turns.js';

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
  betweenPauses: 5,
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
  private processTurnEndsAt = 0;
  private exchangeAt = 0;
  private orphanedAt: number | undefined;

  constructor(
    private readonly first: Process,
    private readonly budget: number,
    private readonly supervisor?: Supervisor,
  ) {
    this.process = first;
    this.lastInstruction = first.machine.runner.instructions + budget;
  }

  /** The first process may have gone, but a guest that outlives it has nobody else to run it. */
  get isDone(): boolean {
    const { outcome, interruption, family } = this.first;
    return outcome !== undefined && (interruption !== undefined || ![...family.values()].some(isRunning));
  }

  serveCall(): void {
    this.process.serveCall();
    if (now() >= this.pauseAt) this.first.kernel.endTurn();
  }

  /** Runs a slice if some thread can. Returns for how long to pause then, if at all. */
  step(): number | undefined {
    if (this.supervisor?.isHalted) return TIME.longestPause;
    const { kernel, family } = this.first;
    const startedAt = now();
    const isOver = kernel.isYielding || startedAt >= this.processTurnEndsAt;
    if (isOver && family.delete(this.process.pid)) family.set(this.process.pid, this.process);
    kernel.isYielding = false;
    const process = chooseProcess(family, isOver ? undefined : this.process);
    // Waits that are slow to look at were passed over, or one that has moved some bytes has ended an earlier one.
    const mustLookAgain = kernel.isBusy || kernel.lastTransferAt >= startedAt;
    kernel.isBusy = process !== undefined;
    if (!process) return this.isDone || mustLookAgain ? this.pauseIfDue() : this.idle();
    if (isOver || process !== this.process) {
      const cost = process === this.process ? 0 : now() - startedAt;
      this.processTurnEndsAt = now() + Math.max(TIME.processTurn, TIMES_THE_COST * cost);
    }
    this.process = process;
    this.runSlice(process);
    return this.pauseIfDue();
  }

  async pause(milliseconds: number): Promise<void> {
    const { kernel, outcome } = this.first;
    if (milliseconds > 0) this.exchangeIfDue();
    if (milliseconds <= 0) await nextTurn();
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
    const { machine, cpu } = this.first;
    this.endAll({ reason, status: CUT_SHORT, message: `${words} at ${machine.runner.describer.place(cpu.pc)}` });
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
    first.enter();
    first.kernel.switchTo(first.threads.current);
  }

  private pauseIfDue(): 0 | undefined {
    return now() < this.pauseAt ? undefined : 0;
  }

  private runSlice(process: Process): void {
    const { kernel, threads, machine } = process;
    const thread = threads.current;
    const left = this.lastInstruction - machine.runner.instructions;
    const isAlone = threads.all.length === 1;
    const most = Math.min(left, this.supervisor?.limit(thread) ?? Infinity);
    const slack = isAlone && most > this.slice ? SLACK : 0;
    const startedAt = now();
    kernel.isTurnOver = false;
    kernel.turnStartedAt = startedAt;
    machine.runner.switchTo(thread);
    const stop = machine.runner.run(Math.min(this.slice, most, isAlone ? Infinity : THREAD_TURN), NOWHERE, slack);
    const time = now() - startedAt;
    kernel.turnStartedAt = undefined;
    thread.cpuTime += time;
    process.cpuTime += time;
    if (time > TIME.slice) this.slice = Math.max(this.slice >> 1, MIN_SLICE);
    else if (stop.executed >= this.slice - slack) this.slice = Math.min(2 * this.slice, MAX_SLICE);
    if (this.supervisor?.takes(stop, process)) return;
    const fault = faultSignal(process, stop);
    if (fault) raiseFault(process, fault);
    else if (stop.reason !== 'budget' && !(stop.reason === 'stopped' && kernel.isTurnOver)) {
      this.cutShort('stopped', 'stopped');
    } else if (stop.executed >= left && !this.isDone) {
      this.cutShort('budget', `stopped after ${this.budget} instructions`);
    }
  }

  /** How long to sleep while every thread waits. With nothing that could wake one, the run ends. */
  private idle(): number | undefined {
    const { family, kernel, outcome } = this.first;
    // The host is polled, and less often the longer it has been quiet.
    const nextPoll = now() + (now() - kernel.lastTransferAt) / 8;
    const wakeAt = nextEvent(family, nextPoll);
    if (wakeAt < Infinity || this.supervisor?.outwaitsDeadlock)
      return Math.floor(Math.min(wakeAt - now(), TIME.longestPause));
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
  const removeHook = process.machine.onSvc(() => scheduler.serveCall());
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
