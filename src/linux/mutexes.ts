// What the kernel knows of the C library's mutexes.
import { untagged } from '../core/addresses.js';
import type { AddressSpace } from '../core/memory/address-space.js';
import { attempt } from './errno.js';
import type { Futex, Futexes, OwnedLock, Sleeper } from './futexes.js';
import type { Kernel } from './kernel.js';
import type { UserMemory } from './memory/user-memory.js';
import type { Thread } from './threads.js';

/** The parts of a word that holds its owner's id. */
export const OWNER = { ID: 0x3fffffff, HAS_DIED: 1 << 30, HAS_WAITERS: 1 << 31 } as const;
const MAX_ROBUST_MUTEXES = 2048;

/** What this needs of a process. */
interface Owner {
  readonly kernel: Kernel;
  readonly space: AddressSpace;
  readonly user: UserMemory;
}

export function futexAt({ space }: Owner, address: number): Futex {
  const range = space.ranges.at(address);
  return range?.file && range.isShared
    ? { home: range.file, place: address + range.shift }
    : { home: space, place: address };
}

/** Makes a sleeper the owner of the lock that it waits for, and wakes it. No other thread can come in between. */
export function handOver(futexes: Futexes, sleeper: Sleeper, flags: number): void {
  const { user, address } = sleeper.lock as OwnedLock;
  user.put(address, [4, sleeper.thread.id | flags]);
  futexes.wakeOne(sleeper);
}

/** Marks the robust mutexes that a thread holds, and wakes a waiter of each that does not inherit priority. */
function markRobustMutexes(process: Owner, { robustList: head, id }: Thread): void {
  const { user, kernel } = process;
  // The lowest bit of a link says that the mutex inherits priority.
  const entryOf = (link: bigint): number => untagged(link & ~1n);
  const release = (link: bigint, isUnderWay: boolean): void => {
    const address = entryOf(link) + Number(user.long(head + 8));
    const word = user.int(address);
    const isOwned = (word & OWNER.ID) === id;
    if (isOwned) user.put(address, [4, (word & OWNER.HAS_WAITERS) | OWNER.HAS_DIED]);
    // The thread may have ended between freeing a mutex and waking its waiter.
    const isFree = isOwned || (isUnderWay && (word & OWNER.ID) === 0);
    if (isFree && !(link & 1n)) kernel.futexes.wake(futexAt(process, address), 1);
  };
  let link = user.long(head);
  for (let count = 0; entryOf(link) !== head && count < MAX_ROBUST_MUTEXES; count++, link = user.long(entryOf(link)))
    release(link, false);
  if (user.long(head + 16)) release(user.long(head + 16), true);
}

/** Passes on the mutexes that a thread holds as it ends. */
export function releaseMutexes(process: Owner, thread: Thread): void {
  const { futexes } = process.kernel;
  if (thread.robustList) attempt(() => markRobustMutexes(process, thread));
  for (const sleeper of futexes.lockers) {
    const { user, address } = sleeper.lock as OwnedLock;
    attempt(() => {
      const owner = user.int(address) & OWNER.ID;
      if (owner === 0 || owner === thread.id) handOver(futexes, sleeper, OWNER.HAS_WAITERS | OWNER.HAS_DIED);
    });
  }
}
