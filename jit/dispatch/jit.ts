import type { Cpu } from '../../src/core/cpu.js';
import { JavaScriptCompiler } from '../backend/js/compiler.js';
import { OUTCOMES } from '../plan/closure-plan.js';
import { settleFlags } from '../runtime/flags.js';
import type { Native } from '../runtime/links.js';
import { BUDGET_LEFT, FLAG_KIND, JUMP_TARGET, undoPieces, WIDE_REGISTERS } from '../runtime/scratch.js';
import { Backends } from './backends.js';
import { Blocks } from './blocks.js';
import { CodeCache, type Entry, type Translation, type Way } from './cache.js';
import { Closures } from './closures.js';
import type { CodeSource, Engine } from './engine.js';
import { Heat } from './heat.js';
import { keepsFailing, Lessons } from './lessons.js';
import type { JitOptions } from './options.js';
import { modeOf, serves, Translator } from './translator.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const BUDGET_WORD = BUDGET_LEFT / 4;
const TARGET_WORD = JUMP_TARGET / 4;
const WIDE_WORD = WIDE_REGISTERS / 4;
const FLAG_KIND_WORD = FLAG_KIND / 4;
const TAKEN = OUTCOMES.taken;

/** The most generated code that a machine keeps, in bytes. */
const CODE_CACHE_BYTES = 32 * 2 ** 20;
/** A region is translated again to take in what a hot exit leaves for, but only a few times. */
const MAX_GROWTHS = 4;

function journalNative(journal: NonNullable<JitOptions['journal']>): Native {
  const note = (offset: number, bytes: number): number => {
    journal(offset, bytes);
    return 0;
  };
  return { name: 'journal', args: [32, 32], returns: 32, bind: () => note };
}

function jumpTarget(words: Int32Array): number {
  const high = words[TARGET_WORD + 1];
  const low = words[TARGET_WORD];
  return high === 0 && low >= 0 ? low : high * 2 ** 32 + (low >>> 0);
}

/** Runs blocks of closures and regions one after another, and has new ones made as code grows hot or guards fail. */
export class Jit implements Engine {
  needsInterpreter = false;
  regionInstructions = 0;
  wasmInstructions = 0;
  /** When it goes stepwise, the region that the latest `run` began with. */
  lastRegion: Translation | undefined = undefined;

  private readonly cache: CodeCache;
  private readonly lessons: Lessons = new Lessons();
  private readonly blocks: Blocks;
  private readonly heat: Heat;
  private readonly translator: Translator;
  /** What is left of the current run's budget, and how many instructions will have run when it is spent. */
  private left = 0;
  private clockAtEnd = 0;

  constructor(
    private readonly cpu: Cpu,
    code: CodeSource,
    private readonly options: JitOptions,
  ) {
    const journal = options.journal && journalNative(options.journal);
    const natives = [...(journal ? [journal] : []), ...(options.probe?.natives ?? [])];
    const compiler = new JavaScriptCompiler(cpu, new Map(natives.map((native) => [native.name, native])));
    const backends = new Backends(cpu, compiler);
    const cache = new CodeCache(options.cacheBytes ?? CODE_CACHE_BYTES);
    const { lessons } = this;
    const blocks = new Blocks(cache, new Closures(cpu, code, compiler, journal), lessons, options.probe);
    this.cache = cache;
    this.blocks = blocks;
    this.heat = new Heat((entry) => backends.costsOf(entry), options.threshold);
    this.translator = new Translator({
      cpu,
      code,
      cache,
      blocks,
      lessons,
      journal,
      options,
      backendFor: (steps) => backends.choose(steps),
    });
  }

  invalidate(start: number, end: number): void {
    this.cache.invalidate(start, end);
  }

  run(budget: number): number {
    const { cpu } = this;
    cpu.words[WIDE_WORD] = -1;
    // All counts are kept as int32, or V8 would compare and pass them as doubles.
    this.left = budget | 0;
    this.clockAtEnd += budget;
    this.needsInterpreter = false;
    let entry: Entry | undefined = this.cache.entryAt(cpu.pc);
    if (this.options.isStepwise) this.pass(entry);
    else while (entry !== undefined) entry = this.advance(entry);
    settleFlags(cpu);
    this.clockAtEnd -= this.left;
    return budget - this.left;
  }

  /** How many instructions have run. */
  private get clock(): number {
    return this.clockAtEnd - this.left;
  }

  /** Runs a region or a block. It gives the next entry, or sets the pc and gives nothing if the run is over. */
  private advance(entry: Entry): Entry | undefined {
    const { translation } = entry;
    if (translation === undefined || translation.reserve > this.left) return this.visit(entry);
    return this.runRegion(translation, this.left);
  }

  /** Like `advance`, but a region gets only the budget for one pass. */
  private pass(entry: Entry): void {
    const { translation } = entry;
    this.lastRegion = translation && translation.reserve <= this.left ? translation : undefined;
    const next = this.lastRegion ? this.runRegion(this.lastRegion, this.lastRegion.reserve) : this.visit(entry);
    if (next) this.cpu.pc = next.pc;
  }

  private runRegion(translation: Translation, granted: number): Entry | undefined {
    const { words } = this.cpu;
    const way = translation.ways[translation.run(granted)];
    const { exit } = way;
    const executed = (granted - words[BUDGET_WORD] + exit.position) | 0;
    this.left = (this.left - executed) | 0;
    this.regionInstructions += executed;
    if (translation.isWasm) this.wasmInstructions += executed;
    if (exit.kind === 'indirect') return this.cache.entryAt(jumpTarget(words));
    way.destination ??= this.cache.entryAt(exit.pc);
    if (exit.kind === 'direct') {
      if (++way.count === translation.hotExit) this.reconsider(translation, way);
      return way.destination;
    }
    return exit.kind === 'budget' ? way.destination : this.recover(translation, way, way.destination);
  }

  /** Runs a block as closures, unless it has just become hot. */
  private visit(entry: Entry): Entry | undefined {
    if (!entry.isDecoded) this.decode(entry);
    if (entry.visits++ >= entry.dueAt && this.promote(entry)) return entry;
    return this.runClosures(entry);
  }

  private decode(entry: Entry): void {
    this.blocks.decode(entry);
    this.heat.cool(entry);
  }

  private runClosures(entry: Entry): Entry | undefined {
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

  private stopAt(entry: Entry, index: number, needsInterpreter: boolean): undefined {
    this.cpu.pc = entry.pc + 4 * index;
    this.left = (this.left - index) | 0;
    this.needsInterpreter = needsInterpreter;
    return undefined;
  }

  /** Replaces a closure that has failed with one that may not, and runs that. */
  private retry(entry: Entry, index: number, failure: number): number {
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

  /** Translates an entry if it is hot, and tells whether it did. */
  private promote(entry: Entry): boolean {
    const { closures, translations } = entry;
    if (closures.length === 0 || closures.length > this.left) return false;
    if (translations.some((known) => !known.compiled.usesFloatMode || serves(known, modeOf(this.cpu)))) return false;
    if (!this.heat.isHot(entry, this.clock)) return false;
    const translation = this.translator.translate(entry);
    this.heat.cool(entry);
    if (!translation) return false;
    this.cache.add(translation);
    // What the other blocks of the region have earned is spent too.
    for (const pc of translation.compiled.addresses) {
      const covered = this.cache.find(pc);
      if (covered) this.heat.cool(covered);
    }
    this.options.onTranslate?.(translation.compiled);
    return true;
  }

  private replace(translation: Translation): void {
    this.cache.drop(translation);
    this.heat.hasten(translation.entry);
  }

  private reconsider(translation: Translation, { exit }: Way): void {
    const { entry, compiled } = translation;
    if (compiled.isCut || entry.growths >= MAX_GROWTHS || !this.translator.wouldCloseLoop(translation, exit)) return;
    entry.growths++;
    this.replace(translation);
  }

  /** Goes on from a region that was made for another floating-point mode, or whose guard has failed. */
  private recover(translation: Translation, way: Way, from: Entry): Entry | undefined {
    const { cpu } = this;
    const { exit } = way;
    const mode = modeOf(cpu);
    if (exit.kind === 'mode') {
      const other = from.translations.find((each) => serves(each, mode));
      if (!other) return this.visit(from);
      from.translation = other;
      return from;
    }
    undoPieces(cpu, exit.saved);
    if (keepsFailing(way, this.clock) && this.options.learns !== false) {
      // A result may be odd only because a flag was not known to be raised.
      const isOutdated = exit.kind === 'result' && mode !== translation.mode;
      if (isOutdated || this.lessons.learnFrom(exit)) this.replace(translation);
    }
    if (!from.isDecoded) this.decode(from);
    return this.runClosures(from);
  }
}
