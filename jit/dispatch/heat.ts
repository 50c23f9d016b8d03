// Decides when a block has run often enough as closures to be worth a region.
import type { Entry } from './cache.js';

/** Rough times in nanoseconds. Only their ratios matter. */
export interface Costs {
  /** To translate an instruction and have the host compile it, and then for each of its ops. */
  readonly perInstruction: number;
  readonly perOp: number;
  /** What a region saves of each instruction's time, and then of each op's. */
  readonly savedPerInstruction: number;
  readonly savedPerOp: number;
}

/** A block is considered this many times on its way to the threshold. */
const STAGES = 16;
/** A loop that has the CPU to itself is likely to go on, so its visits count this much more. */
const STREAK_WEIGHT = 4;
const STREAK_GAP = 64;

export class Heat {
  constructor(
    private readonly costs: Costs,
    private readonly fixedThreshold: number | undefined,
  ) {}

  /** The visits after which a region would have saved what it costs. Waiting that long loses at most half. */
  private thresholdOf(entry: Entry): number {
    if (this.fixedThreshold !== undefined) return this.fixedThreshold;
    const { perInstruction, perOp, savedPerInstruction, savedPerOp } = this.costs;
    const { length, size, work } = entry;
    return Math.ceil((perInstruction * length + perOp * size) / (savedPerInstruction * length + savedPerOp * work));
  }

  /** Makes an entry earn a translation from the start. */
  cool(entry: Entry): void {
    entry.visitsWanted = -1;
    entry.dueAt = entry.visits + (this.fixedThreshold === undefined ? STAGES : 0);
    entry.publish();
  }

  /** Makes an entry due for a translation at its next visit. */
  hasten(entry: Entry): void {
    entry.visitsWanted = 0;
    entry.dueAt = entry.visits;
    entry.publish();
  }

  /** Considers an entry that is due. If it is not hot yet, it becomes due again later. */
  isHot(entry: Entry, now: number): boolean {
    if (entry.visitsWanted === 0) return true;
    const threshold = Math.min(this.thresholdOf(entry), 2 ** 29);
    entry.threshold = threshold;
    if (threshold === 0) return true;
    const stage = Math.ceil(threshold / STAGES);
    if (entry.visitsWanted < 0) entry.visitsWanted = threshold;
    else {
      const isStreak = now - entry.consideredAt <= stage * (entry.length + STREAK_GAP);
      entry.visitsWanted = Math.max(entry.visitsWanted - stage * (isStreak ? STREAK_WEIGHT : 1), 0);
    }
    entry.consideredAt = now;
    entry.dueAt = entry.visits + stage;
    return entry.visitsWanted === 0;
  }
}
