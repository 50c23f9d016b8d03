/** Counts down on some clock, in milliseconds. */
export class Timer {
  due: number = Infinity;
  interval = 0;

  constructor(
    readonly clock: () => number,
    /** Its clock stands still while the process waits. */
    readonly countsCpuTime: boolean = false,
  ) {}

  /** Zero only if it is off. */
  get left(): number {
    if (this.due === Infinity) return 0;
    const left = this.due - this.clock();
    return Math.max(left <= 0 && this.interval > 0 ? this.interval + (left % this.interval) : left, 0.001);
  }

  /** When it is next due if the process waits, on the clock of `now`. */
  wakesAt(now: number): number {
    return this.countsCpuTime ? Infinity : now + this.due - this.clock();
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
