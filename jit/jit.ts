import type { Cpu } from '../src/core/cpu.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../src/core/layout.js';
import { ANY_MODE, CodeCache, type Entry, type Translation } from './cache.js';
import type { CodeSource, Engine } from './engine.js';
import { Heat } from './heat.js';
import type { JitOptions } from './options.js';
import type { Exit } from './region/exit.js';
import { settleFlags } from './runtime/flags.js';
import { BUDGET_LEFT, JUMP_TARGET, WIDE_REGISTERS } from './runtime/scratch.js';
import { undoPieces } from './runtime/undo.js';
import { floatEnvironment } from './templates/template.js';
import { ASSUMED_FLAGS, Translator } from './translator.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const FPCR_WORD = FPCR_OFFSET / 4;
const FPSR_WORD = FPSR_OFFSET / 4;
const BUDGET_WORD = BUDGET_LEFT / 4;
const TARGET_WORD = JUMP_TARGET / 4;
const WIDE_WORD = WIDE_REGISTERS / 4;

/** The most generated source that a machine keeps, in bytes. */
const CODE_CACHE_BYTES = 32 * 2 ** 20;

/** A guard keeps failing if it does so this often, with no more than so many instructions for each failure. */
const FAILURES = 8;
const INSTRUCTIONS_PER_FAILURE = 4096;
/** A region is reconsidered when one of its exits has been taken this often, but only a few times. */
const HOT_EXIT = 12;
const MAX_GROWTHS = 4;

/** Runs translations one after another, and has new ones made as code grows hot or guards fail. */
export class Jit implements Engine {
  owed = 0;
  /** The latest translation to run, and how it returned. */
  last: { translation: Translation; exit: Exit } | undefined;

  private readonly cache: CodeCache;
  private readonly translator: Translator;
  private readonly heat: Heat;
  /** The translation for which the budget ran short. What is left of its pass goes an instruction at a time. */
  private interrupted: Translation | undefined;
  /** A failed guard that is yet to be judged: the interpreter may show that it only met a new floating-point mode. */
  private suspect: { translation: Translation; exit: Exit; mode: number } | undefined;

  constructor(
    private readonly cpu: Cpu,
    code: CodeSource,
    private readonly options: JitOptions,
  ) {
    this.cache = new CodeCache(options.cacheBytes ?? CODE_CACHE_BYTES);
    this.heat = new Heat(code, options.eager);
    this.translator = new Translator(cpu, code, this.cache, this.heat, options);
  }

  invalidate(start: number, end: number): void {
    this.cache.invalidate(start, end);
    this.interrupted = undefined;
  }

  run(budget: number): number {
    const { cpu } = this;
    const { words } = cpu;
    if (this.suspect) this.judgeSuspect();
    let translation = this.arriveAt(this.cache.entryAt(cpu.pc), budget);
    if (translation === undefined) return 0;
    floatEnvironment.fpcr = words[FPCR_WORD];
    words[WIDE_WORD] = -1;
    const { isStepwise } = this.options;
    // All counts are kept as int32, or V8 would compare and pass them as doubles.
    let left = budget | 0;
    this.owed = 0;
    while (translation !== undefined) {
      const granted = isStepwise ? translation.reserve : left;
      const floor = Math.max((granted - translation.slice) | 0, translation.reserve);
      const exit: Exit<Entry> = translation.exits[translation.run(granted, floor)];
      const executed = (granted - words[BUDGET_WORD] + exit.unpaid) | 0;
      left = (left - executed) | 0;
      translation.executed += executed;
      if (floatEnvironment.fpsr !== 0) {
        words[FPSR_WORD] |= floatEnvironment.fpsr;
        floatEnvironment.fpsr = 0;
      }
      if (isStepwise) this.last = { translation, exit };
      const next = this.follow(translation, exit);
      translation = next === undefined || isStepwise ? undefined : this.select(next);
      if (translation !== undefined && left < translation.reserve) break;
    }
    settleFlags(cpu);
    return budget - left;
  }

  private get mode(): number {
    const { words } = this.cpu;
    return words[FPCR_WORD] | (words[FPSR_WORD] & ASSUMED_FLAGS);
  }

  private select({ translations }: Entry): Translation | undefined {
    for (let index = 0; index < translations.length; index++) {
      const translation = translations[index];
      if (translation.mode === ANY_MODE || translation.mode === this.mode) return translation;
    }
    return undefined;
  }

  /** The translation to run at an entry, made now if the code is hot. Without one, it says what is `owed`. */
  private arriveAt(entry: Entry, budget: number): Translation | undefined {
    this.heat.noteArrival(entry.pc);
    const translation = this.select(entry);
    const isReady = translation !== undefined && translation.reserve <= budget && this.interrupted === undefined;
    return isReady ? translation : this.prepare(entry, translation, budget);
  }

  private prepare(entry: Entry, found: Translation | undefined, budget: number): Translation | undefined {
    let translation = found;
    if (!translation && !entry.isSingle && this.interrupted?.isMidway(entry.pc, budget))
      return this.arriveAt(entry.single(), budget);
    translation ??= this.heat.visit(entry) ? this.translate(entry) : undefined;
    const isShort = translation !== undefined && translation.reserve > budget;
    if (!entry.isSingle) this.interrupted = isShort ? translation : undefined;
    if (isShort) return this.arriveAt(entry.single(), budget);
    if (translation) return translation;
    this.owed = entry.isRefused ? 1 : entry.length;
    return undefined;
  }

  private translate(entry: Entry): Translation | undefined {
    const translation = this.translator.translate(entry, this.mode);
    entry.isRefused = !translation;
    if (!translation) return undefined;
    this.cache.add(translation);
    this.options.onTranslate?.(translation.compiled);
    return translation;
  }

  /** Sets the pc after an exit, and gives the entry there unless the interpreter must go on. */
  private follow(translation: Translation, exit: Exit<Entry>): Entry | undefined {
    const { cpu } = this;
    if (exit.kind === 'indirect') {
      const high = cpu.words[TARGET_WORD + 1];
      const low = cpu.words[TARGET_WORD];
      cpu.pc = high === 0 && low >= 0 ? low : high * 2 ** 32 + (low >>> 0);
      return this.cache.entryAt(cpu.pc);
    }
    cpu.pc = exit.pc;
    if (exit.kind === 'budget') {
      if (exit.pc === translation.entry.pc) return translation.entry;
      this.interrupted = translation;
      return undefined;
    }
    if (exit.kind === 'direct') {
      if (++exit.count === HOT_EXIT) this.reconsider(translation, exit);
      exit.destination ??= this.cache.entryAt(exit.pc);
      return exit.destination;
    }
    this.handOver(translation, exit);
    return undefined;
  }

  /** Leaves the instructions of a failed guard to the interpreter. */
  private handOver(translation: Translation, exit: Exit): void {
    if (exit.damage) undoPieces(this.cpu, exit.damage.saved);
    this.owed = exit.steps.length;
    this.suspect = { translation, exit, mode: this.mode };
  }

  private reconsider(translation: Translation, exit: Exit): void {
    const { entry } = translation;
    if (entry.isSingle || translation.compiled.isCut || entry.growths >= MAX_GROWTHS) return;
    if (!this.translator.wouldCloseLoop(translation, exit, this.mode)) return;
    entry.growths++;
    this.cache.drop(translation);
  }

  private judgeSuspect(): void {
    const { translation, exit, mode } = this.suspect as NonNullable<Jit['suspect']>;
    this.suspect = undefined;
    if (mode !== this.mode) return;
    if (translation.executed - exit.since > FAILURES * INSTRUCTIONS_PER_FAILURE) {
      exit.count = 0;
      exit.since = translation.executed;
    }
    if (++exit.count === FAILURES && this.translator.learnFrom(exit)) this.cache.drop(translation);
  }
}
