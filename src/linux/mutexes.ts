// What the kernel knows of the C library's mutexes.
import { untagged } from '../core/addresses.js';
import type { AddressSpace } from '../core/memory/address-space.js';
import { attempt } from './errno.js';
import type { Futex } from './futexes.js';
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

/** Marks the robust mutexes that a thread holds as it ends, and wakes a waiter of each. */
export function releaseRobustMutexes(process: Owner, { robustList: head, id }: Thread): void {
  const { user, kernel } = process;
  // The lowest bit of a link says that the mutex inherits priority.
  const linkAt = (address: number): number => untagged(user.long(address) & ~1n);
  const release = (entry: number): void => {
    const address = entry + Number(user.long(head + 8));
    const word = user.int(address);
    if ((word & OWNER.ID) !== id) return;
    user.put(address, [4, (word & OWNER.HAS_WAITERS) | OWNER.HAS_DIED]);
    kernel.futexes.wake(futexAt(process, address), 1);
  };
  if (!head) return;
  attempt(() => {
    let entry = linkAt(head);
    for (let count = 0; entry !== head && count < MAX_ROBUST_MUTEXES; count++, entry = linkAt(entry)) release(entry);
    if (linkAt(head + 16)) release(linkAt(head + 16));
  });
}
