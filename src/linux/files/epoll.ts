import { fail } from '../errno.js';
import { POLL } from '../host.js';
import { ON_HOST, WaitQueue } from '../wait-queue.js';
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
  readonly onChange: (events: number) => void;
  readonly onClose: () => void;
  /** Those that it listens to. */
  queues: readonly WaitQueue[];
  isSpent: boolean;
  /** For one that is edge-triggered: the events reported since the last edge, and a polled file's activity then. */
  reported: number;
  activity: string;
}

/** The host does not tell of edges, so there is taken to be one whenever a file has been used or has more input. */
const activityOf = ({ file, transfers }: OpenFile, events: number): string =>
  `${transfers} ${events & POLL.IN ? file.arrivals?.() : ''}`;

/** It looks only at the files that have told it of a change, and at those of the host's, which cannot. */
export class Epoll extends EventFile {
  private readonly watches = new Map<OpenFile, Map<number, Watch>>();
  /** Those that may be ready, in the order in which they are reported. */
  private readonly candidates = new Set<Watch>();
  private readonly polled = new Set<Watch>();

  has(fd: number, open: OpenFile): boolean {
    return this.watches.get(open)?.has(fd) ?? false;
  }

  add(interest: Interest): void {
    const { fd, open, events: wanted } = interest;
    if (open.file instanceof Epoll && open.file.leadsTo(this, MAX_NESTING)) fail('ELOOP');
    const onChange = (events: number): void => {
      if (watch.isSpent || !(events & (wanted | POLL.ERR | POLL.HUP))) return;
      watch.reported = 0;
      this.candidates.add(watch);
      this.queue.wake(POLL.IN);
    };
    const onClose = (): void => this.remove(fd, open);
    const watch: Watch = { ...interest, onChange, onClose, queues: [], isSpent: false, reported: 0, activity: '' };
    this.watches.set(open, (this.watches.get(open) ?? new Map()).set(fd, watch));
    open.closing ??= new WaitQueue();
    open.closing.listeners.add(onClose);
    this.listen(watch, open.queues());
    onChange(-1);
  }

  remove(fd: number, open: OpenFile): void {
    const ofFile = this.watches.get(open);
    const watch = ofFile?.get(fd);
    if (!ofFile || !watch) return;
    ofFile.delete(fd);
    if (ofFile.size === 0) this.watches.delete(open);
    open.closing?.listeners.delete(watch.onClose);
    this.listen(watch, []);
    this.candidates.delete(watch);
  }

  /** Reports up to so many files. Those that stay ready go to the back, so that the others get their turn. */
  take(most: number): { events: number; data: bigint }[] {
    return this.ready(most).map(({ watch, events }) => {
      this.candidates.delete(watch);
      watch.isSpent = (watch.events & ONE_SHOT) !== 0;
      if (watch.isSpent) this.listen(watch, []);
      else if (watch.events & EDGE_TRIGGERED) {
        watch.reported = events;
        if (this.polled.has(watch)) watch.activity = activityOf(watch.open, events);
      } else this.candidates.add(watch);
      return { events, data: watch.data };
    });
  }

  poll(toWrite: boolean): number {
    return !toWrite && this.ready(1).length > 0 ? POLL.IN : 0;
  }

  override queues(): readonly WaitQueue[] {
    return this.polled.size > 0 ? [this.queue, ON_HOST] : [this.queue];
  }

  close(): void {
    for (const ofFile of this.watches.values()) for (const { onClose } of ofFile.values()) onClose();
  }

  private listen(watch: Watch, queues: readonly WaitQueue[]): void {
    for (const { listeners } of watch.queues) listeners.delete(watch.onChange);
    watch.queues = queues.filter((queue) => queue !== ON_HOST);
    for (const { listeners } of watch.queues) listeners.add(watch.onChange);
    if (queues.includes(ON_HOST)) this.polled.add(watch);
    else this.polled.delete(watch);
  }

  private ready(most: number): { watch: Watch; events: number }[] {
    const found: { watch: Watch; events: number }[] = [];
    for (const watch of this.polled) this.candidates.add(watch);
    for (const watch of this.candidates) {
      const events = this.eventsOf(watch);
      if (events === 0) this.candidates.delete(watch);
      else if (found.push({ watch, events }) === most) break;
    }
    return found;
  }

  private eventsOf(watch: Watch): number {
    const { open } = watch;
    const events = open.events(watch.events & 0xffff);
    // A pipe's queues change when it moves to the host.
    this.listen(watch, open.queues());
    watch.reported &= events;
    if (watch.reported && this.polled.has(watch) && watch.activity !== activityOf(open, events)) watch.reported = 0;
    return events & ~watch.reported ? events : 0;
  }

  /** Nesting that is too deep counts as a ring. */
  private leadsTo(other: Epoll, depth: number): boolean {
    if (this === other || depth === 0) return true;
    return [...this.watches.keys()].some(({ file }) => file instanceof Epoll && file.leadsTo(other, depth - 1));
  }
}
