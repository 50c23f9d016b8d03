import { ERRNO, fail } from './errno.js';
import type { UserMemory } from './memory/user-memory.js';
import { type Thread, Wait } from './threads.js';

/** The operations of the system call, and its flags. */
export const FUTEX = {
  WAIT: 0,
  WAKE: 1,
  REQUEUE: 3,
  CMP_REQUEUE: 4,
  WAKE_OP: 5,
  LOCK_PI: 6,
  UNLOCK_PI: 7,
  TRYLOCK_PI: 8,
  WAIT_BITSET: 9,
  WAKE_BITSET: 10,
  WAIT_REQUEUE_PI: 11,
  CMP_REQUEUE_PI: 12,
  LOCK_PI2: 13,
  COMMAND: 0x7f,
  CLOCK_REALTIME: 0x100,
} as const;

/** A word in an address space, or in the pages of a file, which are the same for every process. */
export interface Futex {
  readonly home: object;
  readonly place: number;
}

export const isSameFutex = (a: Futex, b: Futex): boolean => a.home === b.home && a.place === b.place;

/** A futex that holds its owner's id, as one process sees it. */
export interface OwnedLock {
  readonly futex: Futex;
  readonly user: UserMemory;
  readonly address: number;
}

export interface Sleeper {
  readonly thread: Thread;
  futex: Futex;
  readonly bits: number;
  /** What it is to own when it wakes. It may first sleep on another futex, until it is moved to this. */
  readonly lock?: OwnedLock;
  isWoken?: boolean;
}

/** The threads that sleep on each futex, in the order in which they began. */
export class Futexes {
  /** Those that sleep on the lock that they are to own. */
  readonly lockers: Set<Sleeper> = new Set();
  private readonly homes = new Map<object, Map<number, Set<Sleeper>>>();

  /** One thread waits on some futexes. The result is the index of one that was woken. */
  sleep(sleepers: readonly Sleeper[], options: Wait['options']): Wait {
    for (const sleeper of sleepers) this.add(sleeper);
    const poll = (): number | undefined => {
      const index = sleepers.findLastIndex(({ isWoken }) => isWoken);
      return index < 0 ? undefined : index;
    };
    const onEnd = (): void => {
      for (const sleeper of sleepers) this.remove(sleeper);
    };
    const what = `the futex at 0x${sleepers[0].futex.place.toString(16)}`;
    return new Wait(what, poll, { onDeadline: () => -ERRNO.ETIMEDOUT, onEnd, ...options });
  }

  /** The first so many that sleep on a futex with any of some bits. */
  on({ home, place }: Futex, count: number, bits: number = -1): Sleeper[] {
    const found: Sleeper[] = [];
    for (const sleeper of this.homes.get(home)?.get(place) ?? []) {
      if (found.length >= count) break;
      if (sleeper.bits & bits) found.push(sleeper);
    }
    return found;
  }

  /** Returns how many it woke. */
  wake(futex: Futex, count: number, bits: number = -1): number {
    const woken = this.plain(futex, count, bits);
    for (const sleeper of woken) this.wakeOne(sleeper);
    return woken.length;
  }

  /** Returns how many it moved. */
  move(from: Futex, to: Futex, count: number): number {
    const moved = this.plain(from, count);
    for (const sleeper of moved) this.moveOne(sleeper, to);
    return moved.length;
  }

  wakeOne(sleeper: Sleeper): void {
    this.remove(sleeper);
    sleeper.isWoken = true;
    sleeper.thread.wake();
  }

  moveOne(sleeper: Sleeper, to: Futex): void {
    this.remove(sleeper);
    sleeper.futex = to;
    this.add(sleeper);
  }

  /** One that is to own a lock wakes only by being given that. */
  private plain(futex: Futex, count: number, bits?: number): Sleeper[] {
    const found = this.on(futex, count, bits);
    return found.some(({ lock }) => lock) ? fail('EINVAL') : found;
  }

  private add(sleeper: Sleeper): void {
    const { futex, lock } = sleeper;
    const places = this.homes.get(futex.home) ?? new Map<number, Set<Sleeper>>();
    this.homes.set(futex.home, places.set(futex.place, (places.get(futex.place) ?? new Set()).add(sleeper)));
    if (lock && isSameFutex(lock.futex, futex)) this.lockers.add(sleeper);
  }

  private remove(sleeper: Sleeper): void {
    const { home, place } = sleeper.futex;
    const places = this.homes.get(home);
    const queue = places?.get(place);
    if (queue?.delete(sleeper) && queue.size === 0) places?.delete(place);
    if (places?.size === 0) this.homes.delete(home);
    this.lockers.delete(sleeper);
  }
}
