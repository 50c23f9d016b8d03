import type { Cpu } from '../../src/core/cpu.js';
import { P_OFFSET, P_STRIDE, SP_WORD } from '../../src/core/layout.js';
import { isMarker } from '../../src/isa/classes.js';
import type { Compiled } from '../cache/translations.js';
import type { ProfilerQuestions } from '../frontend/tallies.js';
import type { Instrumentation } from '../regions/block-plan.js';
import type { Watcher } from '../regions/translator.js';
import { NOTE, noteOf, PROFILE, STATE } from '../runtime/profile-records.js';
import { GAUGE, OUTCOMES, WATCH } from '../runtime/records.js';
import { BUDGET_LEFT } from '../runtime/scratch.js';
import { CallTree, TAKE_NOTE } from './call-tree.js';
import { Counters } from './counters.js';
import type { Recorder } from './recorder.js';
import { createRegionCounts } from './region-counts.js';
import { TranslationLog } from './translation-log.js';

/** All that an engine knows of a profiler. Every tier counts in its own code, so the same code runs as without one. */
export class Probe implements Watcher {
  readonly counters: Counters;
  readonly calls: CallTree;
  readonly log: TranslationLog;
  /** The instruction that a closure has just left to the interpreter, and whether that was for an access. */
  readonly failure: { pc: number; isAccess: boolean } = { pc: -1, isAccess: false };
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;
  private regions: Instrumentation | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly recorder: Recorder,
  ) {
    this.words = cpu.memory.arena.words;
    this.doubles = cpu.elements(Float64Array, PROFILE, STATE.calls / 2);
    this.counters = new Counters(cpu);
    this.calls = new CallTree(cpu);
    this.log = new TranslationLog(cpu, this.counters);
  }

  get wantsText(): boolean {
    return this.recorder.wantsText;
  }

  get instrumentation(): Instrumentation {
    const { cpu, recorder, counters } = this;
    this.regions ??= createRegionCounts({ cpu, recorder, counters, takeNote: TAKE_NOTE });
    return this.regions;
  }

  readonly answers: ProfilerQuestions = {
    findStretch: (pc) => {
      const { start, end, owner, isChosen } = this.recorder.stretchAt(pc);
      this.doubles[STATE.stretchStart >> 1] = start;
      this.doubles[STATE.stretchEnd >> 1] = end;
      this.words[PROFILE / 4 + STATE.stretchOwner] = owner;
      this.words[PROFILE / 4 + STATE.isChosen] = Number(isChosen);
    },
    watch: (word, place) => {
      const { words, recorder } = this;
      if (isMarker(word)) return recorder.usesMarkers ? WATCH.isMarker : 0;
      const gauge = recorder.gaugeOf(word);
      if (!gauge) return 0;
      const start = P_OFFSET + gauge.predicate * P_STRIDE;
      words[(place >> 2) + GAUGE.number] = gauge.number;
      words[(place >> 2) + GAUGE.start] = start;
      words[(place >> 2) + GAUGE.end] = start + 4 * Math.ceil(gauge.bits / 32);
      words[(place >> 2) + GAUGE.mask] = gauge.mask;
      return WATCH.hasGauge;
    },
  };

  watch(pc: number, translate: () => Compiled | undefined): Compiled | undefined {
    return this.counters.isFull ? undefined : this.log.watch(pc, translate);
  }

  /** Files may have come and gone since the last run, so the decoder must ask for its stretch again. */
  start(budget: number): void {
    this.calls.setBudget(budget);
    this.doubles[STATE.stretchEnd >> 1] = 0;
  }

  /** Every way out of a function has a note, so what has run since the last one is in the function where the run ends. */
  stop(left: number, pc: number): void {
    this.calls.keepBack(0);
    if (this.calls.owes(left)) this.calls.take(noteOf(NOTE.leave, this.recorder.stretchAt(pc).owner), left, 0);
  }

  /** Counts some instructions of a block that has stopped part of the way, or takes their counts back. */
  correct(tally: number, from: number, to: number, change: 1 | -1): void {
    if (this.calls.isCounting) this.counters.correct(tally, from, to, change);
  }

  /** The active lanes just now. */
  lanesOf(gauge: number): number {
    return this.recorder.gauges[gauge].read();
  }

  /** WebAssembly asks for the active lanes of a gauge. If the build has not compiled the call tree, it also passes notes, negated. */
  serve(request: number): number {
    if (request >= 0) return this.lanesOf(request);
    this.calls.take(-request, this.words[BUDGET_LEFT / 4], this.words[SP_WORD]);
    return 0;
  }

  noteFailure(pc: number, outcome: number): void {
    this.failure.pc = pc;
    this.failure.isAccess = outcome !== OUTCOMES.result;
  }
}
