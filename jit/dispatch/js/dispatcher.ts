import type { Cpu } from '../../../src/core/cpu.js';
import { OUTCOME_BITS } from '../../backend/js/stepper.js';
import { OUTCOMES } from '../../plan/closure-plan.js';
import { BUDGET_LEFT } from '../../runtime/scratch.js';
import { BlockDecoder } from '../block-decoder.js';
import type { Translation } from '../cache.js';
import { Dispatcher, jumpTarget } from '../dispatcher.js';
import type { CodeSource } from '../engine.js';
import type { Costs } from '../heat.js';
import type { JitOptions } from '../options.js';
import { Blocks, ClosureEntry } from './blocks.js';
import { JavaScriptBinder } from './closures.js';
import { SAMPLING_INTERVAL, Steppers } from './steppers.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const BUDGET_WORD = BUDGET_LEFT / 4;
const SHIFT = OUTCOME_BITS;
const OUTCOME_MASK = (1 << SHIFT) - 1;
const TAKEN = OUTCOMES.taken;

/** A new region is slower than closures until V8 has optimized it, and that is most of its cost. */
const COSTS: Costs = { perInstruction: 300_000, perOp: 10_000, savedPerInstruction: 10, savedPerOp: 0.2 };

/** The host swaps in optimized code only between calls. */
const MAX_BLOCKS_PER_CALL = 200;

/** Calls each closure and region from JavaScript. */
export class JavaScriptDispatcher extends Dispatcher<ClosureEntry> {
  private readonly blocks: Blocks;
  private readonly steppers: Steppers;
  private readonly goesOn: boolean;
  private untilSample = 1;
  /** The block whose closures are being run. */
  private running: ClosureEntry | undefined = undefined;

  constructor(cpu: Cpu, code: CodeSource, options: JitOptions) {
    super(cpu, code, options, COSTS, false);
    const { compiler } = this.backends;
    const binder = new JavaScriptBinder(cpu, compiler, this.journal);
    this.blocks = new Blocks(this.cache, new BlockDecoder(cpu, code, this.lessons, binder), options.probe);
    this.steppers = new Steppers(cpu, compiler, binder.forms, options.stepperThreshold);
    this.goesOn = !options.isStepwise;
  }

  protected override newEntry(pc: number): ClosureEntry {
    return new ClosureEntry(pc);
  }

  protected override decodeBlock(entry: ClosureEntry): void {
    this.blocks.decode(entry);
  }

  protected override likelyTargets(branch: number): readonly number[] {
    return this.blocks.likelyTargets(branch);
  }

  protected override runRegion(translation: Translation, granted: number): ClosureEntry | undefined {
    const way = translation.ways[translation.run(granted)];
    const executed = (granted - this.cpu.words[BUDGET_WORD] + way.exit.position) | 0;
    this.left = (this.left - executed) | 0;
    this.counts.hot += executed;
    if (translation.isWasm) this.counts.wasm += executed;
    return this.leave(translation, way);
  }

  protected override failedAt(entry: ClosureEntry): number {
    return (this.running ?? entry).pc;
  }

  protected override runBlock(first: ClosureEntry): ClosureEntry | undefined {
    const { left, counts } = this;
    const isWarm = this.steppers.hasForms;
    const next = this.runBlocks(first);
    this.running = undefined;
    if (isWarm) counts.warm += left - this.left;
    else counts.cold += left - this.left;
    return next;
  }

  /** It goes on to other blocks for as long as there is nothing to decide about them. */
  private runBlocks(first: ClosureEntry): ClosureEntry | undefined {
    const { goesOn } = this;
    for (let entry = first, blocks = 0; ; entry.visits++) {
      this.running = entry;
      const next = this.runClosures(entry);
      if (next === undefined || !goesOn || ++blocks === MAX_BLOCKS_PER_CALL) return next;
      if (next.translation !== undefined || next.length === 0 || next.visits >= next.dueAt) return next;
      entry = next;
    }
  }

  private runClosures(entry: ClosureEntry): ClosureEntry | undefined {
    const { closures } = entry;
    const count = Math.min(closures.length, this.left);
    if (count === 0) return this.stopAt(entry, 0, closures.length === 0);
    if (--this.untilSample === 0) this.sample(entry);
    let result = this.steppers.current(closures, entry.pc, 0, count);
    while ((result & OUTCOME_MASK) > TAKEN) {
      const index = result >> SHIFT;
      if (!this.generalize(entry, index, result & OUTCOME_MASK)) return this.stopAt(entry, index, true);
      result = this.steppers.current(closures, entry.pc, index, count);
    }
    if (count < closures.length) return this.stopAt(entry, count, false);
    this.left = (this.left - count) | 0;
    if ((result & OUTCOME_MASK) === TAKEN) return entry.taken ?? this.blocks.link(entry, true);
    const { next, targets } = entry;
    if (targets === undefined) return next ?? this.blocks.link(entry, false);
    const target = jumpTarget(this.cpu);
    return next !== undefined && next.pc === target ? next : this.blocks.redirect(entry, targets, target);
  }

  /** A profiler's closures must be called, or they would not count. */
  private sample({ closures }: ClosureEntry): void {
    this.untilSample = SAMPLING_INTERVAL;
    if (!this.options.probe) this.steppers.sample(closures);
  }

  /** Replaces a closure that has failed with one that may not. False if there is none. */
  private generalize(entry: ClosureEntry, index: number, failure: number): boolean {
    const pc = entry.pc + 4 * index;
    if (failure === OUTCOMES.size) this.lessons.learn(pc, 'wide');
    const closure = this.blocks.closureAt(entry, index);
    if (!closure || closure.form === entry.closures[index].form) return false;
    entry.closures[index] = closure;
    return true;
  }
}
