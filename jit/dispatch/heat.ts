// Decides when a block has run often enough as closures to be worth a region.
import type { Entry, Translation } from './cache.js';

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
/** No block is worth a region before this many visits. */
const FIRST_LOOK = 100;
/** A loop that has the CPU to itself is likely to go on, so its visits count this much more. */
const STREAK_WEIGHT = 4;
const STREAK_GAP = 64;

/** The first region takes this much longer, since the translator itself has yet to warm up. */
const FIRST_COST = 30e6;
/** How much time regions may cost before any of them has repaid it. */
const ALLOWANCE = 150e6;

export class Heat {
  /** What all regions have cost, how many instructions their blocks have, and what running each of those once saves. */
  private spent = 0;
  private instructions = 0;
  private saving = 0;
  /** Streaks count for less while regions cost more than they save, as in a test suite, whose loops end soon. */
  private streakWeight: number = STREAK_WEIGHT;
  /** Blocks that grow hot pay this off together, and then start again. */
  private firstCostLeft: number;

  constructor(
    private readonly costs: Costs,
    private readonly fixedThreshold: number | undefined,
  ) {
    this.firstCostLeft = fixedThreshold === undefined ? FIRST_COST : 0;
  }

  /** The visits after which a region would have saved what it costs. Waiting that long loses at most half. */
  private thresholdOf(entry: Entry): number {
    if (this.fixedThreshold !== undefined) return this.fixedThreshold;
    return Math.ceil((this.costOf(entry.length, entry.size) + (entry.surcharge ?? 0)) / this.savingOf(entry));
  }

  private costOf(instructions: number, ops: number): number {
    return this.costs.perInstruction * instructions + this.costs.perOp * ops;
  }

  private savingOf({ length, work }: Entry): number {
    return this.costs.savedPerInstruction * length + this.costs.savedPerOp * work;
  }

  /**
   * Whether a hot entry has also earned the regions that its own would repeat. If not, it must do so first: the code
   * before a hot loop gains little by a second copy of that loop.
   */
  hasEarned(entry: Entry, repeated: readonly Translation[]): boolean {
    if (this.fixedThreshold !== undefined || entry.surcharge !== undefined) return true;
    const most = Math.max(0, ...repeated.map(({ compiled }) => this.costOf(compiled.addresses.size, compiled.size)));
    entry.surcharge = most;
    return most === 0;
  }

  /** Notes a new region, and how many instructions have run in all the earlier ones. */
  account({ entry, compiled }: Translation, regionInstructions: number): void {
    this.spent += this.costOf(compiled.addresses.size, compiled.size);
    this.instructions += entry.length;
    this.saving += this.savingOf(entry);
    const saved = (regionInstructions * this.saving) / this.instructions;
    this.streakWeight = this.spent > saved + ALLOWANCE ? 1 : STREAK_WEIGHT;
  }

  /** Makes an entry earn a translation from the start. */
  cool(entry: Entry): void {
    entry.visitsWanted = -1;
    entry.dueAt = entry.visits + (this.fixedThreshold === undefined ? FIRST_LOOK : 0);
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
      entry.visitsWanted = Math.max(entry.visitsWanted - stage * (isStreak ? this.streakWeight : 1), 0);
    }
    entry.consideredAt = now;
    entry.dueAt = entry.visits + stage;
    if (entry.visitsWanted === 0 && this.firstCostLeft > 0) {
      this.firstCostLeft -= this.costOf(entry.length, entry.size);
      entry.visitsWanted = threshold;
    }
    return entry.visitsWanted === 0;
  }
}
