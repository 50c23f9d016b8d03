import { now } from '../../core/clock.js';
import { attempt, fail } from '../errno.js';
import { FUTEX } from '../futexes.js';
import { futexAt, releaseMutexes } from '../mutexes.js';
import type { Process } from '../process.js';
import type { Thread } from '../threads.js';
import { rareFutexOperation } from './futex-operations.js';
import { failsWith, type Result, type Syscalls, syscall, threadAt } from './syscall.js';
import { CLOCK, deadlineAt } from './time.js';

const ROBUST_LIST_BYTES = 24;

function exitThread(process: Process, status: number): void {
  const { threads, kernel, user } = process;
  const { clearIdAt } = threads.current;
  releaseMutexes(process, threads.current);
  if (clearIdAt && attempt(() => user.put(clearIdAt, [4, 0])) === 0)
    attempt(() => kernel.futexes.wake(futexAt(process, clearIdAt), 1));
  if (threads.all.length === 1) process.exit(status);
  else threads.remove(threads.current);
  kernel.endTurn();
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
  const isWall = operation & FUTEX.CLOCK_REALTIME || command === FUTEX.LOCK_PI;
  const until = (): number =>
    fourth ? deadlineAt(process, isWall ? CLOCK.REALTIME : CLOCK.MONOTONIC, user.duration(fourth)) : Infinity;
  const bits = command === FUTEX.WAIT_BITSET || command === FUTEX.WAKE_BITSET ? last : -1;
  if (address % 4 !== 0 || bits === 0) fail('EINVAL');
  switch (command) {
    case FUTEX.WAIT:
    case FUTEX.WAIT_BITSET: {
      const deadline = command === FUTEX.WAIT && fourth ? now() + user.duration(fourth) : until();
      if (user.int(address) !== value) fail('EAGAIN');
      return futexes.sleep([{ thread: threads.current, futex: key, bits }], {
        deadline,
        restarts: deadline === Infinity,
      });
    }
    case FUTEX.WAKE:
    case FUTEX.WAKE_BITSET:
      return futexes.wake(key, Math.max(value, 1), bits);
    case FUTEX.REQUEUE:
    case FUTEX.CMP_REQUEUE:
      if (value < 0 || (fourth | 0) < 0) fail('EINVAL');
      if (command === FUTEX.CMP_REQUEUE && user.int(address) !== last) fail('EAGAIN');
      return futexes.wake(key, value) + futexes.move(key, futexAt(process, other), fourth | 0);
    default:
      return rareFutexOperation(process, command, { address, value, count: fourth | 0, other, last, until });
  }
}

export const affinityOf = ({ host }: Process, { attributes }: Thread): bigint =>
  attributes.affinity ?? (1n << BigInt(host.processors())) - 1n;

/** A thread is said to run on the first processor that it may. */
export const processorOf = ({ attributes: { affinity = 1n } }: Thread): number =>
  (affinity & -affinity).toString(2).length - 1;

export const nicenessOf = ({ host }: Process, { attributes }: Thread): number =>
  attributes.niceness ?? host.niceness?.() ?? 0;

export const THREAD_CALLS: Syscalls = {
  futex: syscall('puippi', futex),
  exit: syscall('i', exitThread),
  exit_group: syscall('i', (process, status) => process.exit(status)),
  gettid: syscall('', ({ threads }) => threads.current.id),
  set_tid_address: syscall('p', ({ threads: { current } }, address) => {
    current.clearIdAt = address;
    return current.id;
  }),
  sched_yield: syscall('', ({ kernel, threads }) => {
    threads.choose(threads.current);
    kernel.turn.yield();
    kernel.endTurn();
  }),
  set_robust_list: syscall('pz', ({ threads }, head, size) => {
    threads.current.robustList = size === ROBUST_LIST_BYTES ? head : fail('EINVAL');
  }),
  sched_getaffinity: syscall('iup', (process, id, size, address) => {
    const { host, user } = process;
    const bytes = 8 * Math.ceil(host.processors() / 64);
    if (size < bytes || size % 8 !== 0) fail('EINVAL');
    user.put(address, [bytes, affinityOf(process, threadAt(process, id))]);
    return bytes;
  }),
  getcpu: syscall('pp', ({ user, threads }, processorAt, nodeAt) => {
    if (processorAt) user.put(processorAt, [4, processorOf(threads.current)]);
    if (nodeAt) user.put(nodeAt, [4, 0]);
  }),
  // The C library tries these, and does without them as on an older kernel.
  clone3: failsWith('ENOSYS'),
  rseq: failsWith('ENOSYS'),
};
