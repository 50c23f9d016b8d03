import type { Cpu } from '../../src/core/cpu.js';
import { SP, X_OFFSET } from '../../src/core/layout.js';
import { add, multiply, subtract } from '../ir/arithmetic.js';
import { field } from '../ir/bits.js';
import type { Node } from '../ir/node.js';
import { constant, within } from '../ir/ranges.js';
import type { Step } from '../plan/footprint.js';
import { type Part, readState, writeState } from '../plan/parts.js';
import type { Instrumentation } from '../regions/block-plan.js';
import { cut } from '../regions/runs.js';
import type { Native } from '../runtime/links.js';
import { NOTE, NOTE_BITS } from '../runtime/profile-records.js';
import { BUDGET_LEFT, IS_COUNTING, LANE_COUNTS } from '../runtime/scratch.js';
import { type Governors, TransactionBuilder } from '../specializer/builder.js';
import type { Settings } from '../specializer/settings.js';
import { activeLanes } from './active-lanes.js';
import type { Counters } from './counters.js';
import type { Gauge, Recorder, Spot } from './recorder.js';

export interface CountingParts {
  readonly cpu: Cpu;
  readonly recorder: Recorder;
  readonly counters: Counters;
  readonly takeNote: Native;
}

const writes = ({ footprint }: Step, predicate: number): boolean => footprint.writtenPredicates.includes(predicate);
const predicatesOf = (gauge: Gauge | undefined): number[] =>
  gauge ? [gauge.predicate, gauge.tile?.columns ?? gauge.predicate] : [];
const isCounting = (): Node => within(readState(IS_COUNTING, 4), 0, 1);
const startsCounting = ({ noteAfter }: Spot): boolean => noteAfter % 2 ** NOTE_BITS === NOTE.start;

function calling(native: Native, args: readonly Node[], settings: Settings): Part {
  const builder = new TransactionBuilder(settings);
  builder.call(native, args);
  return { kind: 'transaction', transaction: builder.finish(), exits: {}, afterwards: [] };
}

/**
 * Makes each transaction add to one counter as it commits, which is multiplied out over its instructions later.
 * Only a predicate that is not known to be all true has its lanes counted.
 */
class RegionCounts implements Instrumentation {
  /** By what they count, so that translating the same code again takes no more of them. */
  private readonly counters: Map<Spot, Map<string, number>> = new Map();

  constructor(private readonly parts: CountingParts) {}

  /** Counting starts and ends between transactions, and a predicate can be read only before or after one. */
  cut(run: readonly Step[]): Step[][] {
    return cut(run, (part, next) => {
      if (this.spotOf(next).noteBefore || startsCounting(this.spotOf(part[part.length - 1]))) return true;
      // A tile's two predicates are both read before the transaction.
      const { gauge } = this.spotOf(next);
      if (gauge?.tile && predicatesOf(gauge).some((n) => part.some((step) => writes(step, n)))) return true;
      return next.footprint.writtenPredicates.some((n) => {
        const first = part.findIndex((step) => writes(step, n));
        return first >= 0 && [...part.slice(first + 1), next].some((step) => this.spotOf(step).gauge?.predicate === n);
      });
    });
  }

  around(steps: readonly Step[], position: number, allTrue: Governors, settings: Settings): [Part[], Part[]] {
    const spots = steps.map((step) => this.spotOf(step));
    const key = `${steps.map(({ instruction }) => instruction.word)}`;
    const before = this.note(spots[0].noteBefore, position, settings);
    const after: Part[] = [];

    // The instructions that share a gauge: those that see the predicate's old value, then those that see a new one.
    const readers = [new Map<Gauge, number[]>(), new Map<Gauge, number[]>()];
    const full: number[] = [];
    spots.forEach(({ gauge }, index) => {
      if (!gauge) return;
      const isNew = steps.slice(0, index).some((step) => writes(step, gauge.predicate));
      const shared = readers[Number(isNew)];
      const isFull = predicatesOf(gauge).every((n) => (allTrue.get(n) ?? Infinity) <= gauge.fullAt);
      if (!isNew && isFull) full.push(index);
      else shared.set(gauge, [...(shared.get(gauge) ?? []), index]);
    });
    for (const shared of readers) {
      for (const [gauge, indexes] of shared) {
        const slot = LANE_COUNTS + 2 * indexes[0];
        (shared === readers[0] ? before : after).push(writeState(slot, 2, activeLanes(gauge)));
        after.push(
          this.add(spots[0], `${key} lanes ${indexes}`, multiply(readState(slot, 2), isCounting()), (total) => {
            for (const index of indexes) spots[index].activeLanes += total;
          }),
        );
      }
    }
    after.push(
      this.add(spots[0], `${key} full ${full}`, isCounting(), (total) => {
        for (const spot of spots) spot.count += total;
        for (const index of full) spots[index].activeLanes += total * spots[index].lanes;
      }),
      ...spots.flatMap((spot, index) => this.note(spot.noteAfter, position + index + 1, settings)),
    );
    return [[{ kind: 'counting', body: before }], [{ kind: 'counting', body: after }]];
  }

  private spotOf({ pc, instruction }: Step): Spot {
    return this.parts.recorder.spotOf(pc, this.parts.cpu.memory.fetch(pc) ?? instruction.word);
  }

  private add(first: Spot, key: string, amount: Node, settle: (total: number) => void): Part {
    const known = this.counters.get(first) ?? new Map<string, number>();
    const counter = known.get(key) ?? this.parts.counters.create(settle);
    this.counters.set(first, known.set(key, counter));
    return writeState(counter, 8, field(add(readState(counter, 8), amount), 0, 64));
  }

  /** `position` is how many instructions of the block have run, which are not yet taken from the budget. */
  private note(note: number, position: number, settings: Settings): Part[] {
    const budget = subtract(readState(BUDGET_LEFT, 4), constant(position));
    const args = [constant(note), budget, readState(X_OFFSET + 8 * SP, 8)].map((value) => field(value, 0, 32));
    return note === 0 ? [] : [calling(this.parts.takeNote, args, settings)];
  }
}

export const createRegionCounts = (parts: CountingParts): Instrumentation => new RegionCounts(parts);
