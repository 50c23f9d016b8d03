import type { Agenda } from './agenda.js';

/** Counts down on some clock, in milliseconds. */
export class Timer {
  due: number = Infinity;
  interval = 0;
  onExpiry: () => void = () => {};

  constructor(
    readonly clock: () => number,
    /** One whose clock is never slower than its own. */
    readonly agenda: Agenda,
  ) {}

  /** Zero only if it is off. */
  get left(): number {
    if (this.due === Infinity) return 0;
    const left = this.due - this.clock();
    return Math.max(left <= 0 && this.interval > 0 ? this.interval + (left % this.interval) : left, 0.001);
  }

  /** Has `onExpiry` called once, when it is next due. */
  arm(): void {
    const { agenda } = this;
    const time = agenda.clock() + (this.due - this.clock());
    agenda.set(this, time, () => (this.clock() >= this.due ? this.onExpiry() : this.arm()));
  }

  stop(): void {
    [this.due, this.interval] = [Infinity, 0];
    this.agenda.delete(this);
  }

  /** How often it has run out since this was last called. */
  takeExpirations(): number {
    const late = this.due === Infinity ? -1 : this.clock() - this.due;
    if (late < 0) return 0;
    const count = this.interval > 0 ? 1 + Math.floor(late / this.interval) : 1;
    this.due = this.interval > 0 ? this.due + count * this.interval : Infinity;
    return count;
  }
}
