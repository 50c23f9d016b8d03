import { now } from '../../core/clock.js';
import { CLOCK_ORIGIN, nanoseconds, realTime, splitTime, ticks, timeFields } from '../clock.js';
import { attempt, fail } from '../errno.js';
import type { Field } from '../memory/user-memory.js';
import type { Alarm, Process } from '../process.js';
import { MAX_SIGNAL, SI, SIG, type SignalInfo, signalBit } from '../signals/numbers.js';
import { Wait } from '../threads.js';
import { Timer } from '../timer.js';
import { type Result, type Syscalls, syscall } from './syscall.js';

export const CLOCK = {
  REALTIME: 0,
  MONOTONIC: 1,
  PROCESS: 2,
  THREAD: 3,
  REALTIME_COARSE: 5,
  BOOTTIME: 7,
  TAI: 11,
} as const;

const WALL_CLOCKS: readonly number[] = [CLOCK.REALTIME, CLOCK.REALTIME_COARSE, CLOCK.TAI];
const TIMER_ABSTIME = 1;
const MICROSECONDS = 1000n;
const SIGEV = { SIGNAL: 0, NONE: 1, THREAD: 2, THREAD_ID: 4 } as const;
const MAX_TIMERS = 4096;

/** The moment at which a clock will show a time. */
export const deadlineAt = ({ host }: Process, clock: number, milliseconds: number): number =>
  milliseconds - (WALL_CLOCKS.includes(clock) ? CLOCK_ORIGIN : host.startedAt);

/** A timer on one of the clocks, not yet set. */
export function timerOn(process: Process, clock: number): Timer {
  const { threads, kernel, family, host } = process;
  if (WALL_CLOCKS.includes(clock)) return new Timer(() => CLOCK_ORIGIN + now(), kernel.agenda);
  if (clock > CLOCK.BOOTTIME) fail('EINVAL');
  if (clock >= 0 && clock !== CLOCK.PROCESS && clock !== CLOCK.THREAD)
    return new Timer(() => host.startedAt + now(), kernel.agenda);
  // A negative clock holds the id of a process or thread, and a bit that says which.
  const [id, isOfThread] = clock < 0 ? [~(clock >> 3), clock & 4] : [0, clock === CLOCK.THREAD];
  if (isOfThread) {
    const thread = id === 0 ? threads.current : (threads.find(id) ?? fail('EINVAL'));
    return new Timer(() => kernel.turn.timeOf(thread), kernel.cpuAgenda);
  }
  const owner = id === 0 ? process : (family.get(id) ?? fail('EINVAL'));
  return new Timer(() => owner.busyTime, kernel.cpuAgenda);
}

const readClock = (process: Process, clock: number): bigint =>
  WALL_CLOCKS.includes(clock) ? realTime() : nanoseconds(timerOn(process, clock).clock());

/** A `struct rusage`, in which all time is the user's. */
export const usageFields = (milliseconds: number, peakBytes: number): Field[] => [
  ...timeFields(milliseconds, MICROSECONDS),
  [16, 0],
  peakBytes / 1024,
  [104, 0],
];

function sleep(process: Process, clock: number, flags: number, address: number, leftAt: number): Result {
  const { user } = process;
  const timer = clock === CLOCK.THREAD ? fail('EINVAL') : timerOn(process, clock);
  const isAbsolute = flags & TIMER_ABSTIME;
  timer.due = user.duration(address) + (isAbsolute ? 0 : timer.clock());
  timer.onExpiry = process.threads.current.wake;
  timer.arm();
  return new Wait('a timer', () => (timer.clock() >= timer.due ? 0 : undefined), {
    onEnd: () => timer.stop(),
    onInterrupt: () => void (leftAt && !isAbsolute && user.put(leftAt, ...timeFields(timer.left))),
  });
}

/** Gives a timer's setting and takes a new one, where there is an address. Each is an interval and then a time. */
export function exchangeSetting(
  { user }: Process,
  timer: Timer,
  flags: number,
  address: number,
  oldAddress: number,
  unit: bigint = 1n,
): void {
  const [interval, time] = [0, 16].map((offset) => (address ? user.duration(address + offset, unit) : 0));
  if (oldAddress) user.put(oldAddress, ...timeFields(timer.interval, unit), ...timeFields(timer.left, unit));
  if (!address) return;
  timer.due = time === 0 ? Infinity : time + (flags & TIMER_ABSTIME ? 0 : timer.clock());
  timer.interval = interval;
  timer.arm();
}

/** Has a timer call a function each time that it runs out, with how often it has since the last call. */
function ringing(timer: Timer, ring: (expirations: number) => void): Timer {
  timer.onExpiry = () => {
    ring(timer.takeExpirations());
    timer.arm();
  };
  return timer;
}

/** One of the three timers of `setitimer`. Those of CPU time interrupt the thread that was using it. */
function intervalTimer(process: Process, which: number): Timer {
  const { alarms, threads } = process;
  const signal = [SIG.ALRM, SIG.VTALRM, SIG.PROF][which] ?? fail('EINVAL');
  const ring = (): void => {
    const { current } = threads;
    const isForThread = which > 0 && threads.find(current.id) && !(current.blocked & signalBit(signal));
    process.signal({ signal, code: SI.KERNEL }, isForThread ? current : undefined);
  };
  const alarm = alarms.get(~which) ?? {
    timer: ringing(timerOn(process, which ? CLOCK.PROCESS : CLOCK.MONOTONIC), ring),
  };
  alarms.set(~which, alarm);
  return alarm.timer;
}

function createTimer(process: Process, clock: number, eventAt: number, idAt: number): void {
  const { alarms, user, threads, signals } = process;
  const id = process.nextTimerId++;
  if (alarms.size >= MAX_TIMERS) fail('EAGAIN');
  const value = eventAt ? user.long(eventAt) : BigInt(id);
  const [signal, how] = eventAt ? [user.int(eventAt + 8), user.int(eventAt + 12)] : [SIG.ALRM, SIGEV.SIGNAL];
  const isValid =
    how === SIGEV.NONE || (Object.values<number>(SIGEV).includes(how) && signal > 0 && signal <= MAX_SIGNAL);
  if (!isValid) fail('EINVAL');
  const thread = how === SIGEV.THREAD_ID ? (threads.find(user.int(eventAt + 16)) ?? fail('EINVAL')) : undefined;
  let last: SignalInfo | undefined;
  // A timer has one signal pending at most, which counts the expirations that it stands for.
  const ring = (expirations: number): void => {
    if (how === SIGEV.NONE) return;
    const queued = last && (thread ?? signals).pending.includes(last) ? last : undefined;
    alarm.overruns = Math.min((queued ? (queued.uid ?? 0) : -1) + expirations, 2 ** 31 - 1);
    const info = queued ?? { signal, code: SI.TIMER, pid: id, value };
    last = Object.assign(info, { uid: alarm.overruns });
    if (!queued) attempt(() => process.signal(info, thread));
  };
  const withdraw = (): void => void (last && (thread ?? signals).pending.remove(last));
  const alarm: Alarm = { timer: ringing(timerOn(process, clock), ring), withdraw };
  user.put(idAt, [4, id]);
  alarms.set(id, alarm);
}

const alarmAt = ({ alarms }: Process, id: number): Alarm => (id >= 0 && alarms.get(id)) || fail('EINVAL');

export const TIME_CALLS: Syscalls = {
  clock_gettime: syscall('ip', (process, clock, address) =>
    process.user.put(address, ...splitTime(readClock(process, clock))),
  ),
  clock_getres: syscall('ip', (process, clock, address) => {
    readClock(process, clock);
    if (address) process.user.put(address, 0, 1);
  }),
  gettimeofday: syscall('pp', ({ user }, time, zone) => {
    const [seconds, fraction] = splitTime(realTime());
    if (time) user.put(time, seconds, fraction / MICROSECONDS);
    if (zone) user.put(zone, 0);
  }),
  nanosleep: syscall('pp', (process, ...addresses) => sleep(process, CLOCK.MONOTONIC, 0, ...addresses)),
  clock_nanosleep: syscall('iupp', sleep),
  times: syscall('p', ({ user, host, busyTime, childrenTime }, address) => {
    if (address) user.put(address, ticks(busyTime), 0, ticks(childrenTime), 0);
    return ticks(host.startedAt + now());
  }),
  getrusage: syscall('ip', (process, who, address) => {
    const { user, busyTime, childrenTime, kernel, threads } = process;
    const time = [childrenTime, busyTime, kernel.turn.timeOf(threads.current)][who + 1] ?? fail('EINVAL');
    return user.put(address, ...usageFields(time, who < 0 ? process.childrenPeak : process.peakResident));
  }),
  getitimer: syscall('ip', (process, which, address) =>
    exchangeSetting(process, intervalTimer(process, which), 0, 0, address || fail('EFAULT'), MICROSECONDS),
  ),
  setitimer: syscall('ipp', (process, which, address, oldAddress) => {
    const timer = intervalTimer(process, which);
    exchangeSetting(process, timer, 0, address, oldAddress, MICROSECONDS);
    if (!address || timer.due === Infinity) timer.stop();
  }),
  timer_create: syscall('ipp', createTimer),
  timer_settime: syscall('iupp', (process, id, flags, address, oldAddress) =>
    exchangeSetting(process, alarmAt(process, id).timer, flags, address || fail('EINVAL'), oldAddress),
  ),
  timer_gettime: syscall('ip', (process, id, address) =>
    exchangeSetting(process, alarmAt(process, id).timer, 0, 0, address || fail('EFAULT')),
  ),
  timer_getoverrun: syscall('i', (process, id) => alarmAt(process, id).overruns ?? 0),
  timer_delete: syscall('i', (process, id) => {
    const { timer, withdraw } = alarmAt(process, id);
    timer.stop();
    withdraw?.();
    process.alarms.delete(id);
  }),
};
