import type { Cpu } from '../../src/core/cpu.js';
import { RefusedModuleError } from '../backend/wasm/instantiate.js';
import type { Failure } from '../plan/exit.js';
import { settleFlags } from '../runtime/flags.js';
import type { Link, Native } from '../runtime/links.js';
import { JUMP_TARGET, undoPieces, WIDE_REGISTERS } from '../runtime/scratch.js';
import { joinWords } from '../runtime/services.js';
import { Backends, usableMemory } from './backends.js';
import { CodeCache, type Entry, type Translation, type Way } from './cache.js';
import { Counts } from './counts.js';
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
/** So it is to assume a flag of FPSR that has been raised since. A guest that keeps clearing it gets careful code. */
const MAX_RENEWALS = 2;

/** What a turn of the run loop tries at its entry: a region, or else closures that count a visit, or just closures. */
type Attempt = 'region' | 'visit' | 'closures';

function journalNative(journal: NonNullable<JitOptions['journal']>): Native {
  const note = (offset: number, bytes: number): number => {
    journal(offset >>> 0, bytes);
    return 0;
  };
  return { name: 'journal', args: [32, 32], returns: 32, bind: () => note };
}

/** Where the latest branch to a register goes. */
export function jumpTarget(cpu: Cpu): number {
  const high = cpu.words[TARGET_WORD + 1];
  const low = cpu.words[TARGET_WORD];
  if (high === 0 && low >= 0) return low;
  return high >>> 16 === 0 ? high * 2 ** 32 + (low >>> 0) : cpu.pcFor(joinWords(low, high));
}

/** Runs blocks and regions one after another, and has new regions made as code grows hot or guards fail. */
export abstract class Dispatcher<Own extends Entry = Entry> implements Engine {
  needsInterpreter = false;
  /** When it goes stepwise, the region that the latest `run` began with. */
  lastRegion: Translation | undefined = undefined;

  protected readonly counts: Counts;
  protected readonly cache: CodeCache<Own>;
  protected readonly lessons: Lessons = new Lessons();
  protected readonly backends: Backends;
  protected readonly journal: Native | undefined;
  private readonly heat: Heat;
  private readonly translator: Translator;
  /** What is left of the current run's budget, and how many instructions will have run when it is spent. */
  protected left = 0;
  private clockAtEnd = 0;
  private attempt: Attempt = 'region';
  private isRefused = false;
  /** How many instructions had run in the regions of earlier engines. */
  private readonly hotBefore: number;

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
      usableMemory(cpu, options),
      isAllWasm,
    );
    const cache = new CodeCache(options.cacheBytes ?? CODE_CACHE_BYTES, (pc) => this.newEntry(pc));
    const likelyTargets = (branch: number): readonly number[] => this.likelyTargets(branch);
    this.counts = options.counts ?? new Counts();
    this.hotBefore = this.counts.hot;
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

  get isSpent(): boolean {
    return this.isRefused || this.backends.isFull;
  }

  protected abstract newEntry(pc: number): Own;
  protected abstract decodeBlock(entry: Own): void;
  protected abstract likelyTargets(branch: number): readonly number[];
  /**
   * These two run a block or a region, and perhaps more. They give the next entry, or nothing after `stopAt`. Only the
   * run loop calls them, so nothing that a guest does makes the host's stack deeper.
   */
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
    this.attempt = 'region';
    this.lastRegion = undefined;
    let entry: Own | undefined = this.cache.entryAt(cpu.pc);
    try {
      do entry = this.turn(entry);
      while (entry !== undefined && (!this.options.isStepwise || this.attempt !== 'region'));
    } catch (error) {
      cpu.pc = this.failedAt(entry as Own);
      if (!(error instanceof RefusedModuleError)) throw error;
      // Modules are made between blocks, so the state is exact.
      this.isRefused = true;
      this.options.onRefusal?.(error);
    } finally {
      settleFlags(cpu);
    }
    if (entry !== undefined) cpu.pc = entry.pc;
    this.clockAtEnd -= this.left;
    return budget - this.left;
  }

  /** The address of the block that was running when a turn that began at an entry threw. */
  protected abstract failedAt(entry: Own): number;

  /** How many instructions have run. */
  protected get clock(): number {
    return this.clockAtEnd - this.left;
  }

  /**
   * Gives the next entry, or sets the pc and gives nothing if the run is over. A turn that retires no instruction has
   * made a translation, chosen another one, or lowered `attempt`, so the next turn tries something else.
   */
  private turn(entry: Own): Own | undefined {
    const { attempt, left } = this;
    const { translation } = entry;
    this.attempt = 'region';
    if (attempt !== 'region' || translation === undefined || translation.reserve > left) {
      return this.visit(entry, attempt !== 'closures');
    }
    if (!this.options.isStepwise) return this.runRegion(translation, left);
    this.lastRegion = translation;
    return this.runRegion(translation, translation.reserve);
  }

  /** Goes on from a region that has returned, once its instructions have been taken from the budget. */
  protected leave(translation: Translation, way: Way): Own {
    const { exit } = way;
    if (exit.kind === 'indirect') return this.cache.entryAt(jumpTarget(this.cpu));
    way.destination ??= this.cache.entryAt(exit.pc);
    const destination = way.destination as Own;
    if (exit.kind === 'direct') {
      if (++way.count === translation.hotExit) this.reconsider(translation, way);
    } else if (exit.kind !== 'budget') this.attempt = this.recover(translation, way, exit.kind);
    return destination;
  }

  /** Runs a block as closures, unless this visit counts and makes it hot. */
  private visit(entry: Own, counts: boolean): Own | undefined {
    entry.refresh();
    if (!entry.isDecoded) this.decode(entry);
    if (counts && entry.visits++ >= entry.dueAt && this.promote(entry)) return entry;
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
    if (length === 0 || length > this.left || this.isSpent) return false;
    if (translations.some((known) => !known.compiled.usesFloatMode || serves(known, modeOf(this.cpu)))) return false;
    if (!this.heat.isHot(entry, this.clock)) return false;
    const translation = this.translator.translate(entry, (repeated) => this.heat.hasEarned(entry, repeated));
    this.heat.cool(entry);
    if (!translation) return false;
    this.cache.add(translation);
    this.counts.regions++;
    this.heat.account(translation, this.counts.hot - this.hotBefore);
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

  /** Learns from a region's failure, and says what to try where it left off. */
  private recover(translation: Translation, way: Way, failure: Failure): Attempt {
    const { entry } = translation;
    const mode = modeOf(this.cpu);
    this.counts.failures[failure]++;
    if (failure === 'mode') {
      const other = entry.translations.find((each) => each !== translation && serves(each, mode));
      if (!other) return 'visit';
      entry.translation = other;
      entry.publish();
      return 'region';
    }
    undoPieces(this.cpu, way.exit.saved);
    // A miss at the first touch of a page says nothing about the next one.
    const { lastingMisses } = this.cpu.memory;
    const mayLast = failure !== 'memory' || way.misses !== lastingMisses;
    way.misses = lastingMisses;
    if (mayLast && keepsFailing(way, this.clock) && this.options.learns !== false) {
      // A result may be odd only because a flag was not known to be raised.
      const isOutdated = failure === 'result' && mode !== translation.mode && entry.renewals++ < MAX_RENEWALS;
      if (isOutdated || this.lessons.learnFrom(way.exit)) this.replace(translation);
    }
    return 'closures';
  }
}
