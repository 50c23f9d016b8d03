import { SP, THREAD_POINTER, X_OFFSET } from '../../core/layout.js';
import { saveRegisters } from '../../machine/state/saved-registers.js';
import { now } from '../clock.js';
import { attempt, ERRNO, fail } from '../errno.js';
import type { Process } from '../process.js';
import { Wait } from '../threads.js';
import { failsWith, outOfScope, type Result, type Syscalls, succeeds, syscall } from './syscall.js';
import { CLOCK, deadlineAt } from './time.js';

const MAX_THREADS = 1024;
const CLONE = {
  THREAD: 0x10000,
  SETTLS: 0x80000,
  PARENT_SETTID: 0x100000,
  CHILD_CLEARTID: 0x200000,
  CHILD_SETTID: 0x1000000,
} as const;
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
const OWNER_BITS = 0x3fffffff;
const HAS_WAITERS = 1 << 31;

function clone(
  process: Process,
  flags: number,
  stack: number,
  parentIdAt: number,
  tls: number,
  childIdAt: number,
): number {
  const { threads, user, cpu } = process;
  if (!(flags & CLONE.THREAD)) process.refuse('starting another process', 'ENOSYS');
  if (threads.all.length >= MAX_THREADS) fail('EAGAIN');
  const context = saveRegisters(cpu);
  const x = new BigUint64Array(context.registers.buffer, X_OFFSET, cpu.x.length);
  x[0] = 0n;
  if (stack) x[SP] = BigInt(stack);
  if (flags & CLONE.SETTLS) x[THREAD_POINTER] = BigInt(tls);
  const thread = threads.spawn(context);
  if (flags & CLONE.CHILD_CLEARTID) thread.clearIdAt = childIdAt;
  if (flags & CLONE.PARENT_SETTID) attempt(() => user.put(parentIdAt, [4, thread.id]));
  if (flags & CLONE.CHILD_SETTID) attempt(() => user.put(childIdAt, [4, thread.id]));
  process.endTurn();
  return thread.id;
}

function exitThread(process: Process, status: number): void {
  const { threads, futexes, user } = process;
  const { clearIdAt } = threads.current;
  if (clearIdAt && attempt(() => user.put(clearIdAt, [4, 0])) === 0) futexes.wake(clearIdAt, 1);
  if (threads.all.length === 1) process.exit(status);
  else threads.remove(threads.current);
  process.endTurn();
}

/** A lock that holds its owner's id, and that unlocking hands to the first who waits. Priorities do not exist here. */
function ownedLock({ threads, futexes, user }: Process, address: number, command: number, deadline: number): Result {
  const { current } = threads;
  const owner = user.int(address) & OWNER_BITS;
  if (command === FUTEX.UNLOCK_PI) {
    if (owner !== current.id) fail('EPERM');
    const [next] = futexes.on(address);
    user.put(address, [4, next ? next.thread.id | HAS_WAITERS : 0]);
    futexes.wake(address, 1);
    return 0;
  }
  if (owner === 0) return user.put(address, [4, current.id]);
  if (owner === current.id || command === FUTEX.TRYLOCK_PI)
    return owner === current.id ? -ERRNO.EDEADLK : -ERRNO.EAGAIN;
  user.put(address, [4, owner | HAS_WAITERS]);
  return futexes.sleep(current, address, -1, deadline);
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
  const { futexes, threads, user } = process;
  const command = operation & FUTEX.COMMAND;
  const until = (clock: number): number => (fourth ? deadlineAt(clock, user.duration(fourth)) : Infinity);
  const bits = command === FUTEX.WAIT_BITSET || command === FUTEX.WAKE_BITSET ? last : -1;
  if (address % 4 !== 0 || bits === 0) fail('EINVAL');
  switch (command) {
    case FUTEX.WAIT:
    case FUTEX.WAIT_BITSET: {
      const clock = operation & FUTEX.CLOCK_REALTIME ? CLOCK.REALTIME : CLOCK.MONOTONIC;
      const deadline = command === FUTEX.WAIT && fourth ? now() + user.duration(fourth) : until(clock);
      return user.int(address) === value ? futexes.sleep(threads.current, address, bits, deadline) : fail('EAGAIN');
    }
    case FUTEX.WAKE:
    case FUTEX.WAKE_BITSET:
      return futexes.wake(address, Math.max(value, 1), bits);
    case FUTEX.REQUEUE:
    case FUTEX.CMP_REQUEUE:
      if (value < 0 || (fourth | 0) < 0) fail('EINVAL');
      if (command === FUTEX.CMP_REQUEUE && user.int(address) !== last) fail('EAGAIN');
      return futexes.wake(address, value) + futexes.move(address, other, fourth | 0);
    case FUTEX.LOCK_PI:
    case FUTEX.UNLOCK_PI:
    case FUTEX.TRYLOCK_PI:
      return ownedLock(process, address, command, command === FUTEX.LOCK_PI ? until(CLOCK.REALTIME) : Infinity);
    default:
      return process.refuse(`futex operation ${command}`, 'ENOSYS');
  }
}

export const THREAD_CALLS: Syscalls = {
  clone: syscall('upppp', clone),
  futex: syscall('puippi', futex),
  exit: syscall('i', exitThread),
  exit_group: syscall('i', (process, status) => process.exit(status)),
  gettid: syscall('', ({ threads }) => threads.current.id),
  set_tid_address: syscall('p', ({ threads: { current } }, address) => {
    current.clearIdAt = address;
    return current.id;
  }),
  sched_yield: syscall('', () => new Wait('its turn', () => 0)),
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
  set_robust_list: failsWith('ENOSYS'),
  execve: outOfScope('running another program', 'ENOSYS'),
  execveat: outOfScope('running another program', 'ENOSYS'),
  wait4: failsWith('ECHILD'),
  waitid: failsWith('ECHILD'),
};
