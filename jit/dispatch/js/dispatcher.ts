import type { Cpu } from '../../../src/core/cpu.js';
import { OUTCOMES } from '../../plan/closure-plan.js';
import { settleFlags } from '../../runtime/flags.js';
import { BUDGET_LEFT, FLAG_KIND } from '../../runtime/scratch.js';
import type { Translation } from '../cache.js';
import { Dispatcher, jumpTarget } from '../dispatcher.js';
import type { CodeSource } from '../engine.js';
import type { Costs } from '../heat.js';
import type { JitOptions } from '../options.js';
import { Blocks, ClosureEntry } from './blocks.js';
import { Closures } from './closures.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const BUDGET_WORD = BUDGET_LEFT / 4;
const FLAG_KIND_WORD = FLAG_KIND / 4;
const TAKEN = OUTCOMES.taken;

/** A new region is slower than closures until V8 has optimized it, and that is most of its cost. */
const COSTS: Costs = { perInstruction: 300_000, perOp: 10_000, savedPerInstruction: 20, savedPerOp: 0.2 };

/** Calls each closure and region from JavaScript. */
export class JavaScriptDispatcher extends Dispatcher<ClosureEntry> {
  private readonly blocks: Blocks;

  constructor(cpu: Cpu, code: CodeSource, options: JitOptions) {
    super(cpu, code, options, COSTS, false);
    const closures = new Closures(cpu, code, this.backends.compiler, this.journal);
    this.blocks = new Blocks(this.cache, closures, this.lessons, options.probe);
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
    this.regionInstructions += executed;
    if (translation.isWasm) this.wasmInstructions += executed;
    return this.leave(translation, way);
  }

  protected override runBlock(entry: ClosureEntry): ClosureEntry | undefined {
    const { closures, pc } = entry;
    const { cpu } = this;
    const count = Math.min(closures.length, this.left);
    if (cpu.words[FLAG_KIND_WORD] !== 0) settleFlags(cpu);
    let outcome = 0;
    for (let index = 0; index < count; index++) {
      outcome = closures[index].run(pc + 4 * index);
      if (outcome <= TAKEN) continue;
      outcome = this.retry(entry, index, outcome);
      if (outcome > TAKEN) return this.stopAt(entry, index, true);
    }
    if (count < closures.length || count === 0) return this.stopAt(entry, count, closures.length === 0);
    this.left = (this.left - count) | 0;
    if (outcome === TAKEN) return entry.taken ?? this.blocks.link(entry, true);
    const { next, targets } = entry;
    if (targets === undefined) return next ?? this.blocks.link(entry, false);
    const target = jumpTarget(cpu.words);
    return next !== undefined && next.pc === target ? next : this.blocks.redirect(entry, targets, target);
  }

  /** Replaces a closure that has failed with one that may not, and runs that. */
  private retry(entry: ClosureEntry, index: number, failure: number): number {
    const { lessons } = this;
    const pc = entry.pc + 4 * index;
    let outcome = failure;
    while (outcome > TAKEN) {
      if (outcome === OUTCOMES.size) lessons.learn(pc, 'wide');
      if (outcome === OUTCOMES.memory) lessons.missedMemory(pc, this.clock);
      const closure = this.blocks.closureAt(pc);
      if (!closure || closure.shared === entry.closures[index].shared) break;
      entry.closures[index] = closure;
      outcome = closure.run(pc);
    }
    return outcome;
  }
}
