import type { Cpu } from '../../src/core/cpu.js';
import type { Compiled } from '../cache/translations.js';
import { OUTCOMES } from '../runtime/records.js';
import { BUDGET_LEFT, IS_COUNTING } from '../runtime/scratch.js';
import type { Recorder } from './recorder.js';

/** Reading the clock costs as much as a short run, so after a run below this length only one in a period is timed. */
const LONG_RUN = 2000;
const SAMPLING_PERIOD = 61;

/** All the translations that were entered at one address. */
export class TranslationRecord {
  versions = 0;
  translationMs = 0;
  hostMs = 0;
  runs = 0;
  instructions = 0;
  guardFailures = 0;

  constructor(
    /** The latest. */
    public shown: Pick<Compiled, 'address' | 'name' | 'source' | 'wasm' | 'addresses'>,
  ) {}
}

/** Times translations as they are made and as they run, and notes how they leave. */
export class TranslationLog<Owner> {
  readonly records: Map<number, TranslationRecord> = new Map();
  /** The instruction that a closure has just left to the interpreter, and whether that was for an access. */
  readonly failure: { pc: number; isAccess: boolean } = { pc: -1, isAccess: false };

  constructor(
    private readonly cpu: Cpu,
    private readonly recorder: Recorder<Owner>,
  ) {}

  noteFailure(pc: number, outcome: number): void {
    this.failure.pc = pc;
    this.failure.isAccess = outcome !== OUTCOMES.result;
  }

  watch(pc: number, translate: () => Compiled | undefined): Compiled | undefined {
    const startedAt = performance.now();
    const compiled = translate();
    if (!compiled) return undefined;
    const record = this.records.get(pc) ?? new TranslationRecord(compiled);
    this.records.set(pc, record);
    record.shown = compiled;
    record.versions++;
    record.translationMs += performance.now() - startedAt;
    return { ...compiled, run: this.watched(compiled, record) };
  }

  private watched({ run, exits }: Compiled, record: TranslationRecord): Compiled['run'] {
    const { recorder } = this;
    const { follower } = recorder;
    const { words } = this.cpu;
    const owners = exits.map(({ pc }) => recorder.ownerAt(pc));
    let isLong = true;
    return (budget) => {
      const weight =
        isLong || record.runs < SAMPLING_PERIOD ? 1 : record.runs % SAMPLING_PERIOD === 0 ? SAMPLING_PERIOD : 0;
      const startedAt = weight > 0 ? performance.now() : 0;
      follower.mark = budget;
      words[IS_COUNTING / 4] = follower.counting[0];
      const index = run(budget);
      if (weight > 0) record.hostMs += weight * (performance.now() - startedAt);
      const { position, steps } = exits[index];
      const left = words[BUDGET_LEFT / 4] - position;
      // Every way out of a function has a note, so what has run since the last one is in the function of the exit.
      if (left !== follower.mark) follower.leave(owners[index], left, 0);
      isLong = budget - left >= LONG_RUN;
      record.runs++;
      record.instructions += budget - left;
      if (steps.length > 0) record.guardFailures++;
      return index;
    };
  }
}
