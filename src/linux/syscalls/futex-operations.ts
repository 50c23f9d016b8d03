// The futex operations beyond waiting and waking. Priorities do not exist here, so a lock goes to its first waiter.
import { untagged } from '../../core/addresses.js';
import { ERRNO, fail } from '../errno.js';
import { FUTEX, isSameFutex, type OwnedLock } from '../futexes.js';
import { futexAt, handOver, OWNER } from '../mutexes.js';
import type { Process } from '../process.js';
import { type Result, type Syscalls, syscall, threadAt } from './syscall.js';
import { CLOCK, deadlineAt } from './time.js';

const MAX_WAITED_FOR = 128;
const [WORD_OF_32_BITS, PRIVATE] = [2, 128];

interface Operands {
  readonly address: number;
  readonly value: number;
  /** The fourth argument as a count, and as a deadline. */
  readonly count: number;
  readonly until: () => number;
  readonly other: number;
  readonly last: number;
}

const lockAt = (process: Process, address: number): OwnedLock =>
  address % 4 === 0 ? { futex: futexAt(process, address), user: process.user, address } : fail('EINVAL');

/** Takes a lock for a thread if it is free, and otherwise marks it as waited for. */
function claim({ kernel, family }: Process, { futex, user, address }: OwnedLock, id: number): boolean {
  const word = user.int(address);
  const owner = word & OWNER.ID;
  if (owner === id) fail('EDEADLK');
  const waiters = owner !== 0 || kernel.futexes.on(futex, 1).length > 0 ? OWNER.HAS_WAITERS : 0;
  user.put(address, [4, (owner || id) | waiters | (word & OWNER.HAS_DIED)]);
  if (owner !== 0 && ![...family.values()].some(({ outcome, threads }) => !outcome && threads.find(owner)))
    fail('ESRCH');
  return owner === 0;
}

function unlock({ kernel, threads }: Process, { futex, user, address }: OwnedLock): 0 {
  if ((user.int(address) & OWNER.ID) !== threads.current.id) fail('EPERM');
  const [next] = kernel.futexes.on(futex, 1);
  if (!next) return user.put(address, [4, 0]);
  handOver(kernel.futexes, next.lock ? next : fail('EINVAL'), OWNER.HAS_WAITERS);
  return 0;
}

function moveToLock(process: Process, { address, value, count, other, last }: Operands): number {
  const { futexes } = process.kernel;
  const [futex, lock] = [futexAt(process, address), lockAt(process, other)];
  if (value !== 1 || count < 0 || isSameFutex(futex, lock.futex)) fail('EINVAL');
  if (process.user.int(address) !== last) fail('EAGAIN');
  const sleepers = futexes.on(futex, 1 + count);
  for (const sleeper of sleepers) {
    if (!sleeper.lock || !isSameFutex(sleeper.lock.futex, lock.futex)) fail('EINVAL');
    if (claim(process, lock, sleeper.thread.id)) futexes.wakeOne(sleeper);
    else futexes.moveOne(sleeper, lock.futex);
  }
  return sleepers.length;
}

/** The last argument holds a change to the second word, and a comparison of that word's old value. */
function changeAndWake(process: Process, { address, value, count, other, last }: Operands): number {
  const { user, kernel } = process;
  const { futex } = lockAt(process, other);
  const [given, bound, old] = [(last << 8) >> 20, (last << 20) >> 20, user.int(other)];
  const operand = last < 0 ? 1 << given : given;
  const changed = [operand, old + operand, old | operand, old & ~operand, old ^ operand][(last >> 28) & 7];
  user.put(other, [4, changed ?? fail('ENOSYS')]);
  const holds =
    [old === bound, old !== bound, old < bound, old <= bound, old > bound, old >= bound][(last >> 24) & 15] ??
    fail('ENOSYS');
  const woken = kernel.futexes.wake(futexAt(process, address), Math.max(value, 1));
  return woken + (holds ? kernel.futexes.wake(futex, Math.max(count, 1)) : 0);
}

export function rareFutexOperation(process: Process, command: number, operands: Operands): Result {
  const { futexes } = process.kernel;
  const thread = process.threads.current;
  const own = lockAt(process, operands.address);
  switch (command) {
    case FUTEX.WAKE_OP:
      return changeAndWake(process, operands);
    case FUTEX.TRYLOCK_PI:
      return claim(process, own, thread.id) ? 0 : fail('EAGAIN');
    case FUTEX.LOCK_PI:
    case FUTEX.LOCK_PI2: {
      const deadline = operands.until();
      if (claim(process, own, thread.id)) return 0;
      return futexes.sleep([{ thread, futex: own.futex, bits: -1, lock: own }], { deadline, restarts: 'always' });
    }
    case FUTEX.UNLOCK_PI:
      return unlock(process, own);
    case FUTEX.WAIT_REQUEUE_PI: {
      const sleeper = { thread, futex: own.futex, bits: -1, lock: lockAt(process, operands.other) };
      if (isSameFutex(own.futex, sleeper.lock.futex)) fail('EINVAL');
      if (process.user.int(own.address) !== operands.value) fail('EAGAIN');
      const onInterrupt = (): number | undefined => (sleeper.futex === own.futex ? undefined : -ERRNO.EAGAIN);
      return futexes.sleep([sleeper], { deadline: operands.until(), restarts: 'always', onInterrupt });
    }
    case FUTEX.CMP_REQUEUE_PI:
      return moveToLock(process, operands);
    default:
      return process.refuse(`futex operation ${command}`, 'ENOSYS');
  }
}

export const FUTEX_CALLS: Syscalls = {
  futex_waitv: syscall('puupi', (process, list, count, flags, timeoutAt, clock) => {
    const { user, kernel, threads } = process;
    const isClock = clock === CLOCK.REALTIME || clock === CLOCK.MONOTONIC;
    if (flags || !list || count === 0 || count > MAX_WAITED_FOR || (timeoutAt && !isClock)) fail('EINVAL');
    const deadline = timeoutAt ? deadlineAt(process, clock, user.duration(timeoutAt)) : Infinity;
    const sleepers = Array.from({ length: count }, (_, index) => {
      const at = list + 24 * index;
      if ((Number(user.long(at + 16)) & ~PRIVATE) !== WORD_OF_32_BITS) fail('EINVAL');
      const { futex, address } = lockAt(process, untagged(user.long(at + 8)));
      return user.int(address) === user.int(at) ? { thread: threads.current, futex, bits: -1 } : fail('EAGAIN');
    });
    return kernel.futexes.sleep(sleepers, { deadline, restarts: true });
  }),
  get_robust_list: syscall('ipp', (process, id, headAt, sizeAt) => {
    process.user.put(headAt, threadAt(process, id).robustList);
    return process.user.put(sizeAt, 24);
  }),
};
