/** Those who want to know when something changes: threads that wait, and the entries of an epoll. */
export class WaitQueue {
  readonly listeners: Set<(events: number) => void> = new Set();

  /** A file gives the `POLL` events that may have come about. */
  wake(events: number = -1): void {
    if (this.listeners.size > 0) for (const listener of this.listeners) listener(events);
  }
}

/** Stands for the queue of something on the host, which cannot say when it changes and must be polled. */
export const ON_HOST: WaitQueue = new WaitQueue();

/** In milliseconds. */
const LONGEST_INTERVAL = 50;
const TIMES_THE_COST = 10;

/** The threads that wait for something on the host. They are all woken now and then, to look for themselves. */
export class HostPolls extends WaitQueue {
  /** When a guest last moved some bytes, to which the host may soon answer. */
  lastTransferAt = 0;
  /** The milliseconds that have been spent on looking in vain since the last poll. */
  cost = 0;
  private polledAt = 0;

  /** Polls come less often the longer all has been quiet. While guests have work, polls get a share of the time. */
  dueAt(isBusy: boolean): number {
    if (this.listeners.size === 0) return Infinity;
    const interval = Math.min((this.polledAt - this.lastTransferAt) / 8, LONGEST_INTERVAL);
    return this.polledAt + Math.max(interval, isBusy ? TIMES_THE_COST * this.cost : 0);
  }

  poll(time: number): void {
    this.polledAt = time;
    this.cost = 0;
    this.wake();
  }
}
