import type { Cpu } from '../../src/core/cpu.js';
import type { Compiled } from '../cache/translations.js';
import type { Exit } from '../plan/exit.js';
import { TIMING_PERIOD } from '../runtime/records.js';
import { BUDGET_LEFT } from '../runtime/scratch.js';
import type { Counters } from './counters.js';

/** All the translations that were entered at one address. */
export class TranslationRecord {
  versions = 0;
  translationMs = 0;
  runs = 0;
  instructions = 0;
  guardFailures = 0;
  /** Of the runs that were timed. */
  timedMs = 0;
  timedInstructions = 0;
  /** The counter of its runs. That of its instructions is the next. */
  readonly counter: number;

  constructor(
    /** The latest. */
    public shown: Pick<Compiled, 'address' | 'name' | 'source' | 'wasm' | 'addresses'>,
    counters: Counters,
  ) {
    this.counter = counters.create((total) => (this.runs += total));
    counters.create((total) => (this.instructions += total));
  }

  get hostMs(): number {
    return this.timedInstructions > 0 ? (this.timedMs * this.instructions) / this.timedInstructions : this.timedMs;
  }
}

/** Times translations as they are made and as they run, and notes how they leave. */
export class TranslationLog {
  readonly records: Map<number, TranslationRecord> = new Map();

  constructor(
    private readonly cpu: Cpu,
    private readonly counters: Counters,
  ) {}

  watch(pc: number, translate: () => Compiled | undefined): Compiled | undefined {
    const startedAt = performance.now();
    const compiled = translate();
    if (!compiled) return undefined;
    const record = this.records.get(pc) ?? new TranslationRecord(compiled, this.counters);
    this.records.set(pc, record);
    record.shown = compiled;
    record.versions++;
    record.translationMs += performance.now() - startedAt;
    return compiled;
  }

  recordOf({ address }: Compiled): TranslationRecord {
    return this.records.get(address) as TranslationRecord;
  }

  /** Runs a region that the driver does not. Reading the clock costs as much as a short run, so few of those are timed. */
  run(compiled: Compiled, budget: number): number {
    const { counters } = this;
    const record = this.recordOf(compiled);
    const runs = counters.totalOf(record.counter);
    const startedAt = runs < TIMING_PERIOD || runs % TIMING_PERIOD === 0 ? performance.now() : undefined;
    const code = compiled.run(budget);
    const spent = budget - this.cpu.words[BUDGET_LEFT / 4];
    if (startedAt !== undefined) {
      record.timedMs += performance.now() - startedAt;
      record.timedInstructions += spent;
    }
    counters.add(record.counter, 1);
    counters.add(record.counter + 8, spent);
    return code;
  }

  noteExit(compiled: Compiled, { position, steps }: Exit): void {
    if (steps.length === 0) return;
    this.recordOf(compiled).instructions += position;
    this.recordOf(compiled).guardFailures++;
  }
}
