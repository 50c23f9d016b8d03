// When code moves up a tier. The rule is to wait until the better code would have saved what it costs to make, which
// loses at most half. Every number that steers this is here.
import type { Compiled } from '../cache/translations.js';
import type { Form } from '../forms/form.js';
import type { Amount } from '../regions/translator.js';
import { FACTS } from '../runtime/records.js';
import type { JitOptions } from './options.js';

/** The dispatcher first looks at a block after this many visits, since no block repays a look sooner. */
const FIRST_LOOK = 200;
/** Cold code reports this often. A report costs about as much as fifty visits. */
const REPORT_INTERVAL = 500;

/** What baseline code costs, in calls of a closure. */
export interface Prices {
  /** To paste an instruction, and have the host compile it. */
  readonly instruction: number;
  /** A module, however small. Functions that grow warm together share one. */
  readonly module: number;
  /** What the first one costs besides, since the paster has yet to be loaded and to warm up. */
  readonly first: number;
  /** Each new version of a function costs this much more, since the host's optimized code of the last one is lost. */
  readonly growth: number;
}

const PRICES: Prices = { instruction: 300, module: 20_000, first: 300_000, growth: 2 };
/** A function takes in the blocks that have run at least this share as often as the one that made it warm. */
export const WARM_SHARE: number = 1 / 64;
/** The time and the memory that the host takes to optimize a function grow faster than its size. */
export const MAX_FUNCTION_SIZE = 1500;
/** Guest calls deeper than this are jumps on the host, which keeps its stack small. */
export const MAX_CALL_DEPTH = 64;
/** WebAssembly cannot replace a function that is running, so all of it returns after this many instructions. */
export const MAX_GRANT: number = 1 << 20;

/** Rough times in nanoseconds. Only their ratios matter. */
interface RegionCosts {
  /** To translate an instruction and have the host compile it, and then for each of its ops. */
  readonly perInstruction: number;
  readonly perOp: number;
  /** What a region saves of each instruction's time, and then of each op's. */
  readonly savedPerInstruction: number;
  readonly savedPerOp: number;
}

const OVER_BASELINE: RegionCosts = {
  perInstruction: 20_000,
  perOp: 12_000,
  savedPerInstruction: 0.3,
  savedPerOp: 0.05,
};
/** A new JavaScript region is slower than closures until V8 has optimized it, and that is most of its cost. */
const OVER_CLOSURES: RegionCosts = { perInstruction: 150_000, perOp: 10_000, savedPerInstruction: 10, savedPerOp: 0.2 };

/** A block is looked at this many times on its way to a region. */
const STAGES = 16;
/** A loop that has the CPU to itself is likely to go on, so its visits count this much more. */
const STREAK_WEIGHT = 4;
/** It has, if no more than this many other instructions run for each visit. */
const STREAK_GAP = 64;
/** The first region takes this much longer, since the translator has yet to be loaded and to warm up. */
const FIRST_COST = 30e6;
/** How much time regions may cost before any of them has repaid it. */
const ALLOWANCE = 150e6;
/** An exit is hot once it has been taken this often, and a quarter as often as the visits that earned its region. */
const MIN_HOT_EXIT = 12;
/** A region is translated again to take in what a hot exit leaves for, but only a few times. */
export const MAX_GROWTHS = 4;
/** So it is to assume a flag of FPSR that has been raised since. A guest that keeps clearing it gets careful code. */
export const MAX_RENEWALS = 2;
/** A guard keeps failing if it does so this often, with no more than so many instructions for each failure. */
const FAILURES = 8;
const INSTRUCTIONS_PER_FAILURE = 2048;

export interface Failures {
  count: number;
  /** When the count began, in instructions run. */
  since: number;
}

/** Counts a failure. A few in a long time are no reason for slower code. */
export function keepsFailing(failures: Failures, now: number): boolean {
  if (now - failures.since > FAILURES * INSTRUCTIONS_PER_FAILURE) {
    failures.count = 0;
    failures.since = now;
  }
  return ++failures.count === FAILURES;
}

/** How far a block has come on its way to a region. Only blocks that may start one, and have been looked at, have this. */
export class Heat {
  /** Its instructions, the ops of their forms, and how many of those a region would speed up. 0 until it is measured. */
  length = 0;
  size = 0;
  work = 0;
  /** The visits at which it is next considered for a region. */
  dueAt = 0;
  /** The visits that a region takes, and how many are still wanted, as of a moment in instructions run. */
  threshold = 0;
  visitsWanted = -1;
  consideredAt = 0;
  /** Once it is known, what the rest of its region costs. */
  surcharge: number | undefined = undefined;
  /** 0 until it has had a region. Then its place among the regions, where the dispatcher runs them itself. */
  slot = 0;
  growths = 0;
  renewals = 0;

  get hotExit(): number {
    return Math.max(MIN_HOT_EXIT, this.threshold >> 2);
  }
}

export class Policy {
  readonly firstLook: number;
  readonly prices: Prices;
  /** A block may start a region if it has one of these facts. */
  readonly regionFacts: number;
  private readonly costs: RegionCosts;
  private readonly fixedThreshold: number | undefined;
  private readonly interval: number;
  /** What all regions have cost, how many instructions their blocks have, and what running each of those once saves. */
  private spent = 0;
  private instructions = 0;
  private saving = 0;
  /** Streaks count for less while regions cost more than they save, as in a test suite, whose loops end soon. */
  private streakWeight: number = STREAK_WEIGHT;
  /** Blocks that grow hot pay this off together, and then start again. */
  private firstCostLeft: number;

  constructor({ threshold, baselinePrice }: JitOptions, hasBaseline: boolean) {
    const price = hasBaseline ? baselinePrice : undefined;
    this.fixedThreshold = threshold;
    this.costs = hasBaseline ? OVER_BASELINE : OVER_CLOSURES;
    this.prices = price === undefined ? PRICES : { ...PRICES, instruction: price, module: 0, first: 0 };
    this.interval = hasBaseline ? Math.min(REPORT_INTERVAL, Math.max(price ?? Infinity, 1)) : 2 ** 29;
    this.firstLook = Math.min(FIRST_LOOK, threshold === undefined ? Infinity : 0, price ?? Infinity);
    // For scalar work, a region gains enough over baseline code only in a short loop.
    const gaining = hasBaseline && threshold === undefined ? FACTS.usesVectors | FACTS.isShortLoop : FACTS.any;
    this.regionFacts = threshold === Infinity ? 0 : gaining;
    this.firstCostLeft = threshold === undefined ? FIRST_COST : 0;
  }

  measure(heat: Heat, forms: readonly Form[], vl: number): void {
    heat.length = forms.length;
    heat.size = heat.work = 0;
    for (const { size, isPiecewise, usesVectors, tileSize = vl } of forms) {
      heat.size += size;
      // The host optimizes the ops of a scalar instruction as well in baseline code as in a region.
      if (usesVectors || this.costs === OVER_CLOSURES)
        heat.work += isPiecewise ? ((size * vl) >> 7) * (vl / tileSize) : size;
    }
  }

  /** How many more visits a block gets before it is looked at again. */
  nextLook(heat: Heat | undefined, visits: number, isWarm: boolean): number {
    const untilDue = heat ? Math.max(heat.dueAt - visits, 0) : Infinity;
    return isWarm && heat ? untilDue : Math.min(untilDue, this.interval);
  }

  /** Considers a block that is due. If it is not hot yet, it becomes due again later. */
  isHot(heat: Heat, visits: number, now: number): boolean {
    if (heat.visitsWanted === 0) return true;
    const threshold = Math.min(this.thresholdOf(heat), 2 ** 29);
    heat.threshold = threshold;
    if (threshold === 0) return true;
    const stage = Math.ceil(threshold / STAGES);
    if (heat.visitsWanted < 0) heat.visitsWanted = threshold;
    else {
      const isStreak = now - heat.consideredAt <= stage * (heat.length + STREAK_GAP);
      heat.visitsWanted = Math.max(heat.visitsWanted - stage * (isStreak ? this.streakWeight : 1), 0);
    }
    heat.consideredAt = now;
    heat.dueAt = visits + stage;
    if (heat.visitsWanted === 0 && this.firstCostLeft > 0) {
      this.firstCostLeft -= this.costOf(heat.length, heat.size);
      heat.visitsWanted = threshold;
    }
    return heat.visitsWanted === 0;
  }

  /**
   * Whether a hot block has also earned the rest of its region, and the regions that its own would repeat. If not, it
   * must do so first: the code before a hot loop gains little by a second copy of that loop.
   */
  hasEarned(heat: Heat, [rest, ...repeated]: readonly Amount[]): boolean {
    if (this.fixedThreshold !== undefined || heat.surcharge !== undefined) return true;
    // Closures are so slow that the rest of a region repays itself.
    const extras = this.costs === OVER_CLOSURES ? repeated : [rest, ...repeated];
    heat.surcharge = Math.max(0, ...extras.map(({ instructions, ops }) => this.costOf(instructions, ops)));
    return heat.surcharge === 0;
  }

  /** Notes a new region, and how many instructions have run in all the earlier ones. */
  account(heat: Heat, { addresses, size }: Compiled, regionInstructions: number): void {
    this.spent += this.costOf(addresses.size, size);
    this.instructions += heat.length;
    this.saving += this.savingOf(heat);
    const saved = (regionInstructions * this.saving) / this.instructions;
    this.streakWeight = this.spent > saved + ALLOWANCE ? 1 : STREAK_WEIGHT;
  }

  /** Makes a block earn a region from the start. */
  cool(heat: Heat, visits: number): void {
    heat.visitsWanted = -1;
    heat.dueAt = visits + (this.fixedThreshold === undefined ? FIRST_LOOK : 0);
  }

  /** Makes a block due for a region at its next visit. */
  hasten(heat: Heat): void {
    heat.visitsWanted = 0;
    heat.dueAt = 0;
  }

  private thresholdOf(heat: Heat): number {
    if (this.fixedThreshold !== undefined) return this.fixedThreshold;
    return Math.ceil((this.costOf(heat.length, heat.size) + (heat.surcharge ?? 0)) / this.savingOf(heat));
  }

  private costOf(instructions: number, ops: number): number {
    return this.costs.perInstruction * instructions + this.costs.perOp * ops;
  }

  private savingOf({ length, work }: Heat): number {
    return this.costs.savedPerInstruction * length + this.costs.savedPerOp * work;
  }
}
