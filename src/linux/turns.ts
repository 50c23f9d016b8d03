// Who runs next, and what the others wait for. Only threads that are ready are looked at.
import { now } from '../core/clock.js';
import { ERRNO, resultOf } from './errno.js';
import { NO_RESULT, type Process } from './process.js';
import { enterHandlers, takeDefaultActions } from './signals/delivery.js';
import { FAULT_SIGNALS, SIG } from './signals/numbers.js';
import { SA } from './signals/signals.js';
import type { Thread, Wait } from './threads.js';

const MAX_THREADS_REPORTED = 8;

/** Whether it is a guest that has not ended. */
export const isRunning = ({ outcome, hostProgram }: Process): boolean => !outcome && !hostProgram;

export const isActive = (process: Process): boolean => isRunning(process) && !process.isStopped;

/** The result of a call that has waited, and whether it is to be made again. */
type End = [result: number, restarts?: boolean];

function endOf(process: Process, thread: Thread, { poll, options }: Wait): End | undefined {
  const { deadline = Infinity, onDeadline, onInterrupt, restarts, isUninterruptible } = options;
  const { signals } = process;
  process.kernel.caller = process.signalsOf(thread);
  const result = resultOf(poll);
  if (result !== undefined) return [result];
  const info = isUninterruptible ? undefined : signals.next(thread);
  // A call that lets signals in does so even if it has no time to wait.
  if (now() >= deadline && !(info && thread.blockedBefore !== undefined)) return [resultOf(() => onDeadline?.() ?? 0)];
  if (!info || !signals.hasHandler(info.signal)) return undefined;
  const partial = resultOf(() => onInterrupt?.());
  if (partial !== undefined) return [partial];
  return [-ERRNO.EINTR, restarts === 'always' || (restarts && (signals.action(info.signal).flags & SA.RESTART) !== 0)];
}

/** Looks at the wait of a thread that has been woken, and ends that or parks the thread again. */
function look(process: Process, thread: Thread, wait: Wait): End | undefined {
  const startedAt = thread.isPolling ? now() : undefined;
  const end = endOf(process, thread, wait);
  if (end) thread.endWait();
  else process.threads.park(thread, wait);
  if (!end && startedAt !== undefined) process.kernel.hostPolls.cost += now() - startedAt;
  return end;
}

/** Gives the CPU to the next of a process's threads that can run. False if there is none. */
function resume(process: Process): boolean {
  const { threads, signals, kernel, cpu } = process;
  if (!isActive(process)) return false;
  // A signal that ends or stops the process does so before any of its threads goes on.
  if (signals.hasNews) for (const thread of threads.ready) takeDefaultActions(process, thread);
  signals.hasNews = false;
  for (const thread of threads.ready) {
    takeDefaultActions(process, thread);
    if (!isActive(process)) return false;
    if (thread.isHeld) continue;
    const { wait, blocked } = thread;
    const end = wait && look(process, thread, wait);
    if (wait && !end) continue;
    threads.choose(thread);
    process.enter();
    kernel.turn.giveTo(thread);
    if (end) process.finishCall(end[1] ? NO_RESULT : end[0]);
    if (end?.[1]) cpu.pc -= 4;
    enterHandlers(process);
    // It may have been woken for a signal that it now blocks.
    if (signals.pending.size > 0 && thread.blocked !== blocked) signals.wakeTakers(signals.pending.set & ~blocked);
    return isActive(process);
  }
  return false;
}

/** Acts on signals, and readies the machine for a process that can run. */
export function chooseProcess(ready: Set<Process>, preferred?: Process): Process | undefined {
  if (preferred && resume(preferred)) return preferred;
  const held: Process[] = [];
  let chosen: Process | undefined;
  // One that is woken while the others are looked at joins the end of the set, and so is not missed.
  for (const process of ready) {
    chosen = resume(process) ? process : undefined;
    if (chosen) break;
    ready.delete(process);
    if (isActive(process) && process.threads.ready.size > 0) held.push(process);
  }
  for (const process of held) ready.add(process);
  return chosen;
}

/** Whether a host program's end, or a signal from outside, could end some wait. */
export function awaitsOutside(first: Process): boolean {
  const { host, family, signals, threads } = first;
  if ([...family.values()].some(({ hostProgram, outcome }) => hostProgram && !outcome)) return true;
  if (!host.outside || !isActive(first)) return false;
  const isCaught = (signal: number): boolean =>
    signal < SIG.REAL_TIME && !FAULT_SIGNALS.includes(signal) && signals.hasHandler(signal);
  return (
    signals.queue.listeners.size > 0 ||
    [...signals.actions.keys()].some(isCaught) ||
    threads.all.some(({ wait }) => wait?.options.awaitsSignal)
  );
}

export function describeDeadlock(family: ReadonlyMap<number, Process>): string {
  const waits = [...family.values()]
    .filter(isRunning)
    .flatMap(({ threads, isStopped }) =>
      threads.all.map(({ id, wait }) => `thread ${id} waits for ${isStopped ? 'SIGCONT' : wait?.what}`),
    );
  const lines = waits.slice(0, MAX_THREADS_REPORTED);
  if (waits.length > lines.length) lines.push(`${waits.length - lines.length} more wait too`);
  return `deadlock: ${lines.join('; ')}`;
}
