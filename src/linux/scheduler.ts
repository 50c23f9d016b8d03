import { hex } from '../core/memory-map.js';
import { nextTurn } from '../machine/run/run-async.js';
import { NOWHERE } from '../machine/run/runner.js';
import type { Stop } from '../machine/run/stop.js';
import { now } from './clock.js';
import type { Outcome, Process } from './process.js';
import { SIG } from './signals.js';
import { STACK_GUARD_BYTES } from './start.js';

/** The status of `timeout`, for a program that would not have ended. */
const CUT_SHORT = 124;
/** Instructions in a slice. Slices shrink when they are slow, so that the event loop gets its turn on any engine. */
const [MIN_SLICE, MAX_SLICE] = [1000, 500_000];
/** A slice's length does not matter, so it may end early at the top of a loop. A thread's turn is exact. */
const SLACK = 250;
/** The longest turn of a thread that others wait for. It is prime, so as not to keep cutting a loop at one place. */
const THREAD_TURN = 20_011;
const MILLISECONDS_PER_SLICE = 10;
const MILLISECONDS_BETWEEN_PAUSES = 50;
const MAX_THREADS_REPORTED = 8;

export interface Limits {
  /** Instructions, over all threads. */
  readonly budget?: number;
  /** Ends the run once it is aborted. */
  readonly signal?: { readonly aborted: boolean };
}

const pause = (milliseconds: number): Promise<void> =>
  milliseconds > 0 ? new Promise((resume) => setTimeout(resume, milliseconds)) : nextTurn();

function endByStop(process: Process, { reason, message, cause, address = 0, pc }: Stop): void {
  const { stack } = process.start;
  if (reason === 'fault') {
    const isOverflow = address < stack.start && address >= stack.start - STACK_GUARD_BYTES;
    process.kill(
      cause === 'misaligned' ? SIG.BUS : SIG.SEGV,
      `${message}${isOverflow ? ' (the stack has overflowed)' : ''}`,
    );
  } else if (reason === 'return') process.kill(SIG.SEGV, `fetch from unmapped address ${hex(pc)}`);
  else if (reason === 'undefined' || reason === 'unpredictable') process.kill(SIG.ILL, message);
  else if (reason === 'brk') process.kill(SIG.TRAP, message);
  else cutShort(process, 'stopped', 'stopped');
}

function cutShort(process: Process, reason: 'budget' | 'stopped', words: string): void {
  const message = `${words} at ${process.machine.runner.describer.place(process.cpu.pc)}`;
  process.end({ reason, status: CUT_SHORT, message });
}

/** How long to sleep while every thread waits. With nothing that could wake one, the process ends. */
function idle(process: Process): number {
  const { threads, signals } = process;
  const waits = threads.all.map(({ wait }) => wait?.options ?? {});
  const deadline = Math.min(signals.alarm.due, ...waits.map(({ deadline = Infinity }) => deadline));
  const isExternal = waits.some(({ isExternal }) => isExternal);
  if (deadline === Infinity && !isExternal) {
    const lines = threads.all
      .slice(0, MAX_THREADS_REPORTED)
      .map(({ id, wait }) => `thread ${id} waits for ${wait?.what}`);
    if (threads.all.length > lines.length) lines.push(`${threads.all.length - lines.length} more wait too`);
    process.end({ reason: 'deadlock', status: CUT_SHORT, message: `deadlock: ${lines.join('; ')}` });
    return 0;
  }
  // Files are polled, and less often the longer they have been quiet.
  const poll = isExternal ? (now() - process.lastTransferAt) / 8 : Infinity;
  return Math.floor(Math.min(deadline - now(), poll, MILLISECONDS_BETWEEN_PAUSES));
}

/** Runs a process to its end, a thread at a time, and lets the event loop run in between. */
export async function runProcess(process: Process, { budget = Infinity, signal }: Limits = {}): Promise<Outcome> {
  const { machine, threads } = process;
  const lastInstruction = machine.runner.instructions + budget;
  let slice = MIN_SLICE;
  let pauseAt = now() + MILLISECONDS_BETWEEN_PAUSES;
  const removeHook = machine.onSvc(() => {
    process.serveCall();
    if (now() >= pauseAt) process.endTurn();
  });

  const runSlice = (): void => {
    const left = lastInstruction - machine.runner.instructions;
    const startedAt = now();
    process.isTurnOver = false;
    machine.runner.switchTo(threads.current);
    const isAlone = threads.all.length === 1;
    const slack = isAlone && left > slice ? SLACK : 0;
    const stop = machine.runner.run(Math.min(slice, left, isAlone ? Infinity : THREAD_TURN), NOWHERE, slack);
    if (now() - startedAt > MILLISECONDS_PER_SLICE) slice = Math.max(slice >> 1, MIN_SLICE);
    else if (stop.executed >= slice - slack) slice = Math.min(2 * slice, MAX_SLICE);
    if (stop.reason !== 'budget' && !(stop.reason === 'stopped' && process.isTurnOver)) endByStop(process, stop);
    else if (stop.executed >= left) cutShort(process, 'budget', `stopped after ${budget} instructions`);
  };

  try {
    while (!process.outcome) {
      process.signals.ringIfDue(now());
      if (signal?.aborted) cutShort(process, 'stopped', 'stopped');
      const canRun = threads.next((result) => process.finishCall(result));
      if (process.outcome) break;
      if (canRun) runSlice();
      if (canRun && now() < pauseAt) continue;
      const pausedAt = now();
      await pause(canRun ? 0 : idle(process));
      process.idleTime += now() - pausedAt;
      pauseAt = now() + MILLISECONDS_BETWEEN_PAUSES;
    }
    return process.outcome;
  } finally {
    removeHook();
    process.close();
  }
}
