// Decides when a block has run often enough as closures to be worth a region.
import type { Entry } from './cache.js';

/** Rough times in nanoseconds. Only their ratios matter. */
export interface Costs {
  /** To translate an instruction and have the host compile it, and then for each of its ops. */
  readonly perInstruction: number;
  readonly perOp: number;
  /** The share of a closure's work that a region saves. */
  readonly saving: number;
}

/** To call a closure, and to run one of its ops. */
const CALL_TIME = 7;
const OP_TIME = 0.2;

/** A block is considered this many times on its way to the threshold. */
const STAGES = 16;
/** A loop that has the CPU to itself is likely to go on, so its visits count this much more. */
const STREAK_WEIGHT = 4;
const STREAK_GAP = 64;

export class Heat {
  constructor(
    private readonly costsOf: (entry: Entry) => Costs,
    private readonly fixedThreshold: number | undefined,
  ) {}

  /** The visits after which a region would have saved what it costs. Waiting that long loses at most half. */
  private thresholdOf(entry: Entry): number {
    if (this.fixedThreshold !== undefined) return this.fixedThreshold;
    const { perInstruction, perOp, saving } = this.costsOf(entry);
    let [cost, saved] = [0, 0];
    for (const { size, work } of entry.closures) {
      cost += perInstruction + perOp * size;
      saved += CALL_TIME + OP_TIME * work * saving;
    }
    return Math.ceil(cost / saved);
  }

  /** Makes an entry earn a translation from the start. */
  cool(entry: Entry): void {
    entry.visitsWanted = -1;
    entry.dueAt = entry.visits + (this.fixedThreshold === undefined ? STAGES : 0);
  }

  /** Makes an entry due for a translation at its next visit. */
  hasten(entry: Entry): void {
    entry.visitsWanted = 0;
    entry.dueAt = entry.visits;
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
      const isStreak = now - entry.consideredAt <= stage * (entry.closures.length + STREAK_GAP);
      entry.visitsWanted = Math.max(entry.visitsWanted - stage * (isStreak ? STREAK_WEIGHT : 1), 0);
    }
    entry.consideredAt = now;
    entry.dueAt = entry.visits + stage;
    return entry.visitsWanted === 0;
  }
}
