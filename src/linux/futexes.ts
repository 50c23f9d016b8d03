import { ERRNO } from './errno.js';
import { type Thread, Wait } from './threads.js';

/** A word in an address space, or in the pages of a file, which are the same for every process. */
export interface Futex {
  readonly home: object;
  readonly place: number;
}

/** The threads that sleep on futexes, in the order in which they began. */
export class Futexes {
  private readonly sleepers = new Map<Thread, { futex: Futex; readonly bits: number }>();

  sleep(thread: Thread, futex: Futex, bits: number, deadline: number): Wait {
    this.sleepers.set(thread, { futex, bits });
    const leave = (): undefined => void this.forget(thread);
    return new Wait(`the futex at 0x${futex.place.toString(16)}`, () => (this.sleepers.has(thread) ? undefined : 0), {
      deadline,
      onDeadline: () => leave() ?? -ERRNO.ETIMEDOUT,
      onInterrupt: leave,
      restarts: deadline === Infinity,
    });
  }

  forget(thread: Thread): void {
    this.sleepers.delete(thread);
  }

  on({ home, place }: Futex, wanted: number = -1): Thread[] {
    return [...this.sleepers]
      .filter(([, { futex, bits }]) => futex.home === home && futex.place === place && bits & wanted)
      .map(([thread]) => thread);
  }

  /** Returns how many it woke. */
  wake(futex: Futex, count: number, bits: number = -1): number {
    const woken = this.on(futex, bits).slice(0, count);
    for (const thread of woken) this.forget(thread);
    return woken.length;
  }

  /** Returns how many it moved. */
  move(from: Futex, to: Futex, count: number): number {
    const moved = this.on(from).slice(0, count);
    for (const thread of moved) Object.assign(this.sleepers.get(thread) ?? {}, { futex: to });
    return moved.length;
  }
}
