import type { Cpu } from '../../src/core/cpu.js';
import { settleFlags } from '../runtime/flags.js';
import type { Link, Native } from '../runtime/links.js';
import { JUMP_TARGET, undoPieces, WIDE_REGISTERS } from '../runtime/scratch.js';
import { Backends } from './backends.js';
import { CodeCache, type Entry, type Translation, type Way } from './cache.js';
import type { CodeSource, Engine } from './engine.js';
import { type Costs, Heat } from './heat.js';
import { keepsFailing, Lessons } from './lessons.js';
import type { JitOptions } from './options.js';
import { modeOf, serves, Translator } from './translator.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const TARGET_WORD = JUMP_TARGET / 4;
const WIDE_WORD = WIDE_REGISTERS / 4;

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

export function jumpTarget(words: Int32Array): number {
  const high = words[TARGET_WORD + 1];
  const low = words[TARGET_WORD];
  return high === 0 && low >= 0 ? low : high * 2 ** 32 + (low >>> 0);
}

/** Runs blocks and regions one after another, and has new regions made as code grows hot or guards fail. */
export abstract class Dispatcher<Own extends Entry = Entry> implements Engine {
  needsInterpreter = false;
  regionInstructions = 0;
  wasmInstructions = 0;
  /** When it goes stepwise, the region that the latest `run` began with. */
  lastRegion: Translation | undefined = undefined;

  protected readonly cache: CodeCache<Own>;
  protected readonly lessons: Lessons = new Lessons();
  protected readonly backends: Backends;
  protected readonly journal: Native | undefined;
  private readonly heat: Heat;
  private readonly translator: Translator;
  /** What is left of the current run's budget, and how many instructions will have run when it is spent. */
  protected left = 0;
  private clockAtEnd = 0;

  constructor(
    protected readonly cpu: Cpu,
    code: CodeSource,
    protected readonly options: JitOptions,
    costs: Costs,
    /** Whether even regions with no vector work are made in WebAssembly. */
    isAllWasm: boolean,
  ) {
    const journal = options.journal && journalNative(options.journal);
    const natives = [...(journal ? [journal] : []), ...(options.probe?.natives ?? [])];
    const backends = new Backends(
      cpu,
      new Map<string, Link>(natives.map((native) => [native.name, native])),
      isAllWasm,
    );
    const cache = new CodeCache(options.cacheBytes ?? CODE_CACHE_BYTES, (pc) => this.newEntry(pc));
    const likelyTargets = (branch: number): readonly number[] => this.likelyTargets(branch);
    this.journal = journal;
    this.backends = backends;
    this.cache = cache;
    this.heat = new Heat(costs, options.threshold);
    this.translator = new Translator({
      cpu,
      code,
      cache,
      lessons: this.lessons,
      journal,
      options,
      backends,
      likelyTargets,
    });
  }

  get isFull(): boolean {
    return this.backends.isFull;
  }

  protected abstract newEntry(pc: number): Own;
  protected abstract decodeBlock(entry: Own): void;
  protected abstract likelyTargets(branch: number): readonly number[];
  /** These two run a block or a region, and perhaps more. They give the next entry, or nothing after `stopAt`. */
  protected abstract runBlock(entry: Own): Own | undefined;
  protected abstract runRegion(translation: Translation, granted: number): Own | undefined;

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
    let entry: Own | undefined = this.cache.entryAt(cpu.pc);
    if (this.options.isStepwise) this.pass(entry);
    else while (entry !== undefined) entry = this.advance(entry);
    settleFlags(cpu);
    this.clockAtEnd -= this.left;
    return budget - this.left;
  }

  /** How many instructions have run. */
  protected get clock(): number {
    return this.clockAtEnd - this.left;
  }

  /** Runs a region or a block. It gives the next entry, or sets the pc and gives nothing if the run is over. */
  private advance(entry: Own): Own | undefined {
    const { translation } = entry;
    if (translation === undefined || translation.reserve > this.left) return this.visit(entry);
    return this.runRegion(translation, this.left);
  }

  /** Like `advance`, but a region gets only the budget for one pass. */
  private pass(entry: Own): void {
    const { translation } = entry;
    this.lastRegion = translation && translation.reserve <= this.left ? translation : undefined;
    const next = this.lastRegion ? this.runRegion(this.lastRegion, this.lastRegion.reserve) : this.visit(entry);
    if (next) this.cpu.pc = next.pc;
  }

  /** Goes on from a region that has returned, once its instructions have been taken from the budget. */
  protected leave(translation: Translation, way: Way): Own | undefined {
    const { exit } = way;
    if (exit.kind === 'indirect') return this.cache.entryAt(jumpTarget(this.cpu.words));
    way.destination ??= this.cache.entryAt(exit.pc);
    const destination = way.destination as Own;
    if (exit.kind === 'direct') {
      if (++way.count === translation.hotExit) this.reconsider(translation, way);
      return destination;
    }
    return exit.kind === 'budget' ? destination : this.recover(translation, way, destination);
  }

  /** Runs a block as closures, unless it has just become hot. */
  private visit(entry: Own): Own | undefined {
    entry.refresh();
    if (!entry.isDecoded) this.decode(entry);
    if (entry.visits++ >= entry.dueAt && this.promote(entry)) return entry;
    return this.runBlock(entry);
  }

  private decode(entry: Own): void {
    this.decodeBlock(entry);
    this.heat.cool(entry);
  }

  protected stopAt(entry: Own, index: number, needsInterpreter: boolean): undefined {
    this.cpu.pc = entry.pc + 4 * index;
    this.left = (this.left - index) | 0;
    this.needsInterpreter = needsInterpreter;
    return undefined;
  }

  /** Translates an entry if it is hot, and tells whether it did. */
  private promote(entry: Own): boolean {
    const { length, translations } = entry;
    if (length === 0 || length > this.left || this.isFull) return false;
    if (translations.some((known) => !known.compiled.usesFloatMode || serves(known, modeOf(this.cpu)))) return false;
    if (!this.heat.isHot(entry, this.clock)) return false;
    const translation = this.translator.translate(entry, (repeated) => this.heat.hasEarned(entry, repeated));
    this.heat.cool(entry);
    if (!translation) return false;
    this.cache.add(translation);
    this.heat.account(translation, this.regionInstructions);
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
  private recover(translation: Translation, way: Way, from: Own): Own | undefined {
    const { cpu } = this;
    const { exit } = way;
    const mode = modeOf(cpu);
    if (exit.kind === 'mode') {
      const other = from.translations.find((each) => serves(each, mode));
      if (!other) return this.visit(from);
      from.translation = other;
      from.publish();
      return from;
    }
    undoPieces(cpu, exit.saved);
    if (keepsFailing(way, this.clock) && this.options.learns !== false) {
      // A result may be odd only because a flag was not known to be raised.
      const isOutdated = exit.kind === 'result' && mode !== translation.mode;
      if (isOutdated || this.lessons.learnFrom(exit)) this.replace(translation);
    }
    if (!from.isDecoded) this.decode(from);
    return this.runBlock(from);
  }
}
