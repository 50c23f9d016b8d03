import { fail } from '../errno.js';
import { POLL } from '../host.js';
import type { OpenFile } from './descriptors.js';
import { EventFile } from './events.js';

const [ONE_SHOT, EDGE_TRIGGERED] = [1 << 30, 1 << 31];
const MAX_NESTING = 4;

export interface Interest {
  readonly fd: number;
  readonly open: OpenFile;
  readonly events: number;
  readonly data: bigint;
}

interface Watch extends Interest {
  isSpent?: boolean;
  /** For one that is edge-triggered: what has been reported, and the file's activity at the time. */
  reported?: number;
  activity?: number;
}

const activityOf = ({ file, transfers }: OpenFile): number => file.activity?.() ?? transfers;

export class Epoll extends EventFile {
  /** In the order in which they are reported. */
  private watches: Watch[] = [];

  has(fd: number, open: OpenFile): boolean {
    return this.live().some((watch) => watch.fd === fd && watch.open === open);
  }

  add(interest: Interest): void {
    const { file } = interest.open;
    if (file instanceof Epoll && file.leadsTo(this, MAX_NESTING)) fail('ELOOP');
    this.watches.push({ ...interest });
  }

  remove(fd: number, open: OpenFile): void {
    this.watches = this.watches.filter((watch) => watch.fd !== fd || watch.open !== open);
  }

  /** Reports up to so many files. Those that stay ready go to the back, so that the others get their turn. */
  take(most: number): { events: number; data: bigint }[] {
    const ready = this.ready().slice(0, most);
    for (const { watch, events } of ready) {
      Object.assign(watch, {
        isSpent: (watch.events & ONE_SHOT) !== 0,
        reported: events,
        activity: activityOf(watch.open),
      });
      this.watches.push(...this.watches.splice(this.watches.indexOf(watch), 1));
    }
    return ready.map(({ watch, events }) => ({ events, data: watch.data }));
  }

  poll(toWrite: boolean): number {
    return !toWrite && this.ready().length > 0 ? POLL.IN : 0;
  }

  readyAt(nextPoll: number): number {
    return this.live().reduce((soonest, { open }) => Math.min(soonest, open.readyAt(nextPoll)), Infinity);
  }

  /** A file leaves the list once it is closed. */
  private live(): Watch[] {
    this.watches = this.watches.filter(({ open }) => open.isHeld);
    return this.watches;
  }

  private ready(): { watch: Watch; events: number }[] {
    return this.live().flatMap((watch) => {
      const events = watch.isSpent ? 0 : watch.open.events(watch.events & 0xffff);
      watch.reported = watch.activity === activityOf(watch.open) ? (watch.reported ?? 0) & events : 0;
      return events & ~(watch.events & EDGE_TRIGGERED ? watch.reported : 0) ? [{ watch, events }] : [];
    });
  }

  /** Nesting that is too deep counts as a ring. */
  private leadsTo(other: Epoll, depth: number): boolean {
    if (this === other || depth === 0) return true;
    return this.live().some(({ open: { file } }) => file instanceof Epoll && file.leadsTo(other, depth - 1));
  }
}
