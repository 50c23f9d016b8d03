import { now } from '../../core/clock.js';
import { attempt, ERRNO, fail } from '../errno.js';
import { futexAt, OWNER, releaseRobustMutexes } from '../mutexes.js';
import type { Process } from '../process.js';
import { Wait } from '../threads.js';
import { failsWith, type Result, type Syscalls, succeeds, syscall } from './syscall.js';
import { CLOCK, deadlineAt } from './time.js';

const FUTEX = {
  WAIT: 0,
  WAKE: 1,
  REQUEUE: 3,
  CMP_REQUEUE: 4,
  LOCK_PI: 6,
  UNLOCK_PI: 7,
  TRYLOCK_PI: 8,
  WAIT_BITSET: 9,
  WAKE_BITSET: 10,
  COMMAND: 0x7f,
  CLOCK_REALTIME: 0x100,
} as const;
const ROBUST_LIST_BYTES = 24;

function exitThread(process: Process, status: number): void {
  const { threads, kernel, user } = process;
  const { clearIdAt } = threads.current;
  releaseRobustMutexes(process, threads.current);
  if (clearIdAt && attempt(() => user.put(clearIdAt, [4, 0])) === 0)
    kernel.futexes.wake(futexAt(process, clearIdAt), 1);
  if (threads.all.length === 1) process.exit(status);
  else threads.remove(threads.current);
  kernel.endTurn();
}

/** A lock that holds its owner's id, and that unlocking hands to the first who waits. Priorities do not exist here. */
function ownedLock(process: Process, address: number, command: number, deadline: number): Result {
  const {
    threads: { current },
    kernel: { futexes },
    user,
  } = process;
  const key = futexAt(process, address);
  const owner = user.int(address) & OWNER.ID;
  const take = (waiters: number): 0 =>
    user.put(address, [4, current.id | waiters | (user.int(address) & OWNER.HAS_DIED)]);
  if (command === FUTEX.UNLOCK_PI) {
    if (owner !== current.id) fail('EPERM');
    const [next] = futexes.on(key);
    user.put(address, [4, next ? next.id | OWNER.HAS_WAITERS : 0]);
    futexes.wake(key, 1);
    return 0;
  }
  if (owner === 0) return take(futexes.on(key).length > 0 ? OWNER.HAS_WAITERS : 0);
  if (owner === current.id || command === FUTEX.TRYLOCK_PI)
    return owner === current.id ? -ERRNO.EDEADLK : -ERRNO.EAGAIN;
  user.put(address, [4, owner | OWNER.HAS_WAITERS]);
  const { what, poll, options } = futexes.sleep(current, key, -1, deadline);
  // An owner that dies wakes a waiter without handing it the lock.
  return new Wait(what, () => (poll() === 0 ? take(OWNER.HAS_WAITERS) : undefined), {
    ...options,
    isUninterruptible: true,
  });
}

/** The fourth argument is a timeout's address or a second count. */
function futex(
  process: Process,
  address: number,
  operation: number,
  value: number,
  fourth: number,
  other: number,
  last: number,
): Result {
  const { threads, user } = process;
  const { futexes } = process.kernel;
  const key = futexAt(process, address);
  const command = operation & FUTEX.COMMAND;
  const until = (clock: number): number => (fourth ? deadlineAt(clock, user.duration(fourth)) : Infinity);
  const bits = command === FUTEX.WAIT_BITSET || command === FUTEX.WAKE_BITSET ? last : -1;
  if (address % 4 !== 0 || bits === 0) fail('EINVAL');
  switch (command) {
    case FUTEX.WAIT:
    case FUTEX.WAIT_BITSET: {
      const clock = operation & FUTEX.CLOCK_REALTIME ? CLOCK.REALTIME : CLOCK.MONOTONIC;
      const deadline = command === FUTEX.WAIT && fourth ? now() + user.duration(fourth) : until(clock);
      return user.int(address) === value ? futexes.sleep(threads.current, key, bits, deadline) : fail('EAGAIN');
    }
    case FUTEX.WAKE:
    case FUTEX.WAKE_BITSET:
      return futexes.wake(key, Math.max(value, 1), bits);
    case FUTEX.REQUEUE:
    case FUTEX.CMP_REQUEUE:
      if (value < 0 || (fourth | 0) < 0) fail('EINVAL');
      if (command === FUTEX.CMP_REQUEUE && user.int(address) !== last) fail('EAGAIN');
      return futexes.wake(key, value) + futexes.move(key, futexAt(process, other), fourth | 0);
    case FUTEX.LOCK_PI:
    case FUTEX.UNLOCK_PI:
    case FUTEX.TRYLOCK_PI:
      return ownedLock(process, address, command, command === FUTEX.LOCK_PI ? until(CLOCK.REALTIME) : Infinity);
    default:
      return process.refuse(`futex operation ${command}`, 'ENOSYS');
  }
}

export const THREAD_CALLS: Syscalls = {
  futex: syscall('puippi', futex),
  exit: syscall('i', exitThread),
  exit_group: syscall('i', (process, status) => process.exit(status)),
  gettid: syscall('', ({ threads }) => threads.current.id),
  set_tid_address: syscall('p', ({ threads: { current } }, address) => {
    current.clearIdAt = address;
    return current.id;
  }),
  sched_yield: syscall('', ({ kernel }) => {
    kernel.isYielding = true;
    kernel.endTurn();
  }),
  set_robust_list: syscall('pz', ({ threads }, head, size) => {
    threads.current.robustList = size === ROBUST_LIST_BYTES ? head : fail('EINVAL');
  }),
  sched_getaffinity: syscall('iup', ({ host, user }, _id, size, address) => {
    const bytes = 8 * Math.ceil(host.processors() / 64);
    if (size < bytes || size % 8 !== 0) fail('EINVAL');
    user.put(address, [bytes, (1n << BigInt(host.processors())) - 1n]);
    return bytes;
  }),
  sched_getparam: syscall('ip', ({ user }, _id, address) => user.put(address, [4, 0])),
  sched_get_priority_max: syscall('i', (_, policy) => (policy === 1 || policy === 2 ? 99 : 0)),
  sched_get_priority_min: syscall('i', (_, policy) => (policy === 1 || policy === 2 ? 1 : 0)),
  sched_getscheduler: succeeds,
  sched_setaffinity: succeeds,
  sched_setparam: succeeds,
  sched_setscheduler: succeeds,
  getcpu: syscall('pp', ({ user }, ...addresses) => {
    for (const address of addresses) if (address) user.put(address, [4, 0]);
  }),
  membarrier: succeeds,
  // The C library tries these, and does without them as on an older kernel.
  clone3: failsWith('ENOSYS'),
  rseq: failsWith('ENOSYS'),
};
