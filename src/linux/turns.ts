// Who runs next, and what the others wait for.
import { now } from '../core/clock.js';
import { ERRNO, resultOf } from './errno.js';
import { NO_RESULT, type Process } from './process.js';
import { enterHandlers, takeDefaultActions } from './signals/delivery.js';
import { FAULT_SIGNALS, SIG } from './signals/numbers.js';
import { SA } from './signals/signals.js';
import { type Thread, type Wait, WHEN_WOKEN } from './threads.js';

const MAX_THREADS_REPORTED = 8;

type Family = ReadonlyMap<number, Process>;

/** Whether it is a guest that has not ended. */
export const isRunning = ({ outcome, hostProgram }: Process): boolean => !outcome && !hostProgram;

/** The result of a wait that is over, and whether the call is to be made again. */
function endOf(process: Process, thread: Thread, { poll, options }: Wait): [number, boolean?] | undefined {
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
  return [-ERRNO.EINTR, restarts && (signals.action(info.signal).flags & SA.RESTART) !== 0];
}

/** Gives the CPU to the next of a process's threads that can run. False if there is none. */
function resume(process: Process): boolean {
  const { threads, kernel, cpu } = process;
  if (!isRunning(process) || process.isStopped) return false;
  for (const thread of threads.all) {
    if (thread.isHeld) continue;
    const end = thread.wait && endOf(process, thread, thread.wait);
    if (thread.wait && !end) continue;
    thread.wait = undefined;
    threads.choose(thread);
    process.enter();
    kernel.switchTo(thread);
    if (end) process.finishCall(end[1] ? NO_RESULT : end[0]);
    if (end?.[1]) cpu.pc -= 4;
    enterHandlers(process);
    return isRunning(process) && !process.isStopped;
  }
  return false;
}

/** Rings the timers that are due, acts on signals, and readies the machine for a process that can run. */
export function chooseProcess(family: Family, preferred?: Process): Process | undefined {
  const count = (): number => [...family.values()].filter((it) => isRunning(it) && !it.isStopped).length;
  for (const process of family.values()) {
    for (const { timer, ring } of process.alarms.values()) {
      const expirations = timer.takeExpirations();
      if (expirations > 0) ring(expirations);
    }
    if (isRunning(process)) takeDefaultActions(process);
  }
  if (preferred && resume(preferred)) return preferred;
  const before = count();
  for (const process of family.values()) if (process !== preferred && resume(process)) return process;
  // One that has just ended may have woken those that were passed over.
  return count() < before ? chooseProcess(family) : undefined;
}

/** Whether a signal from outside could run one of its handlers. */
const awaitsOutside = ({ isFirst, host, signals }: Process): boolean =>
  isFirst &&
  host.outside !== undefined &&
  [...signals.actions.keys()].some(
    (signal) => signal < SIG.REAL_TIME && !FAULT_SIGNALS.includes(signal) && signals.hasHandler(signal),
  );

/** While every thread waits, the first moment at which one may be woken, given when the host is next polled. */
export function nextEvent(family: Family, nextPoll: number): number {
  let soonest = Infinity;
  for (const process of family.values()) {
    if (process.outcome) continue;
    const times = [process.hostProgram || awaitsOutside(process) ? WHEN_WOKEN : Infinity];
    for (const { timer } of process.alarms.values()) times.push(timer.wakesAt(now()));
    for (const thread of process.isStopped || process.hostProgram ? [] : process.threads.all) {
      const { deadline = Infinity, readyAt, isUninterruptible } = thread.wait?.options ?? {};
      if (thread.isHeld) continue;
      process.kernel.caller = process.signalsOf(thread);
      const isDue = !thread.wait || (!isUninterruptible && process.signals.next(thread));
      times.push(isDue ? 0 : deadline, readyAt?.(nextPoll) ?? Infinity);
    }
    soonest = Math.min(soonest, ...times);
  }
  return soonest;
}

export function describeDeadlock(family: Family): string {
  const waits = [...family.values()]
    .filter(isRunning)
    .flatMap(({ threads, isStopped }) =>
      threads.all.map(({ id, wait }) => `thread ${id} waits for ${isStopped ? 'SIGCONT' : wait?.what}`),
    );
  const lines = waits.slice(0, MAX_THREADS_REPORTED);
  if (waits.length > lines.length) lines.push(`${waits.length - lines.length} more wait too`);
  return `deadlock: ${lines.join('; ')}`;
}
