import type { Cpu } from '../../src/core/cpu.js';
import { SP, X_OFFSET } from '../../src/core/layout.js';
import type { Compiled } from '../cache/translations.js';
import { add, multiply, subtract } from '../ir/arithmetic.js';
import { field } from '../ir/bits.js';
import type { Node } from '../ir/node.js';
import { constant, within } from '../ir/ranges.js';
import type { Step } from '../plan/footprint.js';
import { type Part, readState, writeState } from '../plan/parts.js';
import { cut } from '../regions/runs.js';
import type { Native } from '../runtime/links.js';
import { BEFORE, OUTCOMES } from '../runtime/records.js';
import { BUDGET_LEFT, COUNTERS, COUNTERS_END, IS_COUNTING, LANE_COUNTS } from '../runtime/scratch.js';
import { type Governors, TransactionBuilder } from '../specializer/builder.js';
import type { Settings } from '../specializer/settings.js';
import type { Probe } from './probe.js';
import type { Gauge, Note, Recorder, Spot } from './recorder.js';
import { TranslationLog } from './translation-log.js';

const SP_OFFSET = X_OFFSET + 8 * SP;
/** With more counters than this in use, a region might not find room for its own, and code stays as closures. */
const MAX_COUNTERS = (COUNTERS_END - COUNTERS) / 8 - 100_000;

/** A number that generated code adds to, and what is done with its total. */
interface Counter {
  readonly offset: number;
  readonly settle: (total: number) => void;
}

const writes = ({ footprint }: Step, predicate: number): boolean => footprint.writtenPredicates.includes(predicate);
const isCounting = (): Node => within(readState(IS_COUNTING, 4), 0, 1);

/**
 * Makes each transaction add to one counter as it commits, which is multiplied out over its instructions later.
 * Only a predicate that is not known to be all true has its lanes counted.
 */
export class CountingProbe<Owner> implements Probe {
  readonly log: TranslationLog<Owner>;
  readonly natives: readonly Native[];
  /** By what they count, so that translating the same code again takes no more of them. */
  private readonly counters: Map<string, Counter> = new Map();
  private readonly totals: DataView;
  /** The instructions that closures report on, by number, and the lanes that were active before the latest. */
  private readonly reported: { readonly spot: Spot<Owner>; readonly pc: number }[] = [];
  private readonly numbers: Map<Spot<Owner>, number> = new Map();
  private activeLanes = 0;
  /** What generated code calls by number, with the budget and SP. */
  private readonly callbacks: ((budget: number, sp: number) => void)[] = [];

  constructor(
    private readonly cpu: Cpu,
    private readonly recorder: Recorder<Owner>,
  ) {
    this.log = new TranslationLog(cpu, recorder);
    this.totals = cpu.elements(DataView, 0, COUNTERS_END);
    const callBack = (index: number, budget: number, sp: number): number => {
      this.callbacks[index](budget, sp);
      return 0;
    };
    this.natives = [{ name: 'profiler', args: [32, 32, 32], returns: 32, bind: () => callBack }];
  }

  watch(pc: number, translate: () => Compiled | undefined): Compiled | undefined {
    return this.counters.size < MAX_COUNTERS ? this.log.watch(pc, translate) : undefined;
  }

  numberAt(pc: number): number {
    const spot = this.recorder.spotOf({ pc });
    if (!this.numbers.has(spot)) this.numbers.set(spot, this.reported.push({ spot, pc }) - 1);
    return this.numbers.get(spot) as number;
  }

  count(report: number): void {
    const { follower } = this.recorder;
    const { spot, pc } = this.reported[report >> 3];
    const outcome = report & 7;
    const sp = this.cpu.words[SP_OFFSET / 4];
    if (outcome === BEFORE) {
      if (spot.noteBefore) follower[spot.noteBefore](spot.owner, follower.mark, sp);
      this.activeLanes = spot.gauge ? spot.gauge.read() : 0;
    } else if (outcome > OUTCOMES.taken) this.log.noteFailure(pc, outcome);
    else {
      spot.count += follower.counting[0];
      spot.activeLanes += follower.counting[0] * this.activeLanes;
      follower.mark = 1;
      follower[spot.noteAfter ?? 'leave'](spot.owner, 0, sp);
    }
  }

  /** Counting starts and ends between transactions, and a predicate can be read only before or after one. */
  cut(run: readonly Step[]): Step[][] {
    const { recorder } = this;
    return cut(run, (part, next) => {
      if (recorder.spotOf(next).noteBefore || recorder.spotOf(part[part.length - 1]).noteAfter === 'start') return true;
      return next.footprint.writtenPredicates.some((n) => {
        const first = part.findIndex((step) => writes(step, n));
        return (
          first >= 0 && [...part.slice(first + 1), next].some((step) => recorder.spotOf(step).gauge?.predicate === n)
        );
      });
    });
  }

  around(steps: readonly Step[], position: number, allTrue: Governors, settings: Settings): [Part[], Part[]] {
    const spots = steps.map((step) => this.recorder.spotOf(step));
    const key = `${this.cpu.vl} ${steps[0].pc} ${steps.map(({ instruction }) => instruction.word)}`;
    const before = this.note(spots[0].noteBefore, spots[0], position, settings);
    const after: Part[] = [];

    // The instructions that share a gauge: those that see the predicate's old value, then those that see a new one.
    const readers = [new Map<Gauge, number[]>(), new Map<Gauge, number[]>()];
    const full: number[] = [];
    spots.forEach(({ gauge }, index) => {
      if (!gauge) return;
      const isNew = steps.slice(0, index).some((step) => writes(step, gauge.predicate));
      const shared = readers[Number(isNew)];
      if (!isNew && (allTrue.get(gauge.predicate) ?? Infinity) <= gauge.fullAt) full.push(index);
      else shared.set(gauge, [...(shared.get(gauge) ?? []), index]);
    });
    for (const shared of readers) {
      for (const [gauge, indexes] of shared) {
        const slot = LANE_COUNTS + 2 * indexes[0];
        const read = (): void => this.totals.setUint16(slot, gauge.read(), true);
        (shared === readers[0] ? before : after).push(this.callback(read, 0, settings));
        after.push(
          this.add(`${key} lanes ${indexes}`, multiply(readState(slot, 2), isCounting()), (total) => {
            for (const index of indexes) spots[index].activeLanes += total;
          }),
        );
      }
    }
    after.push(
      this.add(`${key} full ${full}`, isCounting(), (total) => {
        for (const spot of spots) spot.count += total;
        for (const index of full) spots[index].activeLanes += total * spots[index].lanes;
      }),
      ...spots.flatMap((spot, index) => this.note(spot.noteAfter, spot, position + index + 1, settings)),
    );
    return [[{ kind: 'counting', body: before }], [{ kind: 'counting', body: after }]];
  }

  /** Moves what generated code has counted to the instructions. */
  settle(): void {
    for (const { offset, settle } of this.counters.values()) {
      settle(Number(this.totals.getBigUint64(offset, true)));
      this.totals.setBigUint64(offset, 0n);
    }
  }

  private add(key: string, amount: Node, settle: Counter['settle']): Part {
    let counter = this.counters.get(key);
    if (!counter) {
      counter = { offset: COUNTERS + 8 * this.counters.size, settle };
      this.counters.set(key, counter);
      this.totals.setBigUint64(counter.offset, 0n);
    }
    return writeState(counter.offset, 8, field(add(readState(counter.offset, 8), amount), 0, 64));
  }

  /** `position` is how many instructions of the block have run, which are not yet taken from the budget. */
  private callback(action: (budget: number, sp: number) => void, position: number, settings: Settings): Part {
    const builder = new TransactionBuilder(settings);
    const budget = subtract(readState(BUDGET_LEFT, 4), constant(position));
    builder.call(this.natives[0], [constant(this.callbacks.push(action) - 1), budget, readState(SP_OFFSET, 8)]);
    return { kind: 'transaction', transaction: builder.finish(), exits: {}, afterwards: [] };
  }

  private note(note: Note | undefined, { owner }: Spot<Owner>, position: number, settings: Settings): Part[] {
    if (!note) return [];
    const { follower } = this.recorder;
    const follow = (budget: number, sp: number): void => {
      follower[note](owner, budget, sp);
      this.cpu.words[IS_COUNTING / 4] = follower.counting[0];
    };
    return [this.callback(follow, position, settings)];
  }
}
