import type { Cpu } from '../../src/core/cpu.js';
import type { Compiled } from '../cache/translations.js';
import type { Instrumentation } from '../regions/block-plan.js';
import type { Watcher } from '../regions/translator.js';
import type { Native } from '../runtime/links.js';
import { OUTCOMES } from '../runtime/records.js';
import { BlockCounts } from './block-counts.js';
import { Counters } from './counters.js';
import { Notes } from './notes.js';
import type { Recorder } from './recorder.js';
import { createRegionCounts } from './region-counts.js';
import { TranslationLog } from './translation-log.js';

/** All that an engine knows of a profiler. Every tier counts in its own code, so the same code runs as without one. */
export class Probe<Owner = unknown> implements Watcher {
  readonly counters: Counters;
  readonly notes: Notes<Owner>;
  readonly blocks: BlockCounts<Owner>;
  readonly log: TranslationLog;
  /** What its additions to a region call. */
  readonly natives: readonly Native[];
  /** The instruction that a closure has just left to the interpreter, and whether that was for an access. */
  readonly failure: { pc: number; isAccess: boolean } = { pc: -1, isAccess: false };
  private readonly callbacks: (() => void)[] = [];
  private regions: Instrumentation | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly recorder: Recorder<Owner>,
  ) {
    this.counters = new Counters(cpu);
    this.notes = new Notes(cpu, recorder);
    this.blocks = new BlockCounts(recorder, this.counters, this.notes);
    this.log = new TranslationLog(cpu, this.counters);
    const callBack = (index: number): number => {
      this.callbacks[index]();
      return 0;
    };
    this.natives = [{ name: 'profiler', args: [32], returns: 32, bind: () => callBack }];
  }

  get wantsText(): boolean {
    return this.recorder.wantsText;
  }

  get instrumentation(): Instrumentation {
    const { cpu, recorder, counters, notes, callbacks, natives } = this;
    this.regions ??= createRegionCounts({ cpu, recorder, counters, notes, callbacks, native: natives[0] });
    return this.regions;
  }

  watch(pc: number, translate: () => Compiled | undefined): Compiled | undefined {
    return this.counters.isFull ? undefined : this.log.watch(pc, translate);
  }

  /** WebAssembly asks for the active lanes of the gauge that has a counter, or with 0 has the notes taken. */
  serve(counter: number): number {
    if (counter !== 0) return this.blocks.lanesOf(counter);
    this.notes.flush();
    return 0;
  }

  noteFailure(pc: number, outcome: number): void {
    this.failure.pc = pc;
    this.failure.isAccess = outcome !== OUTCOMES.result;
  }
}
