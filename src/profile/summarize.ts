// Turns a collector's counters into a profile.
import type { TranslationRecord } from '../../jit/profiling/translation-log.js';
import type { Feature } from '../core/features.js';
import type { EngineName } from '../machine/options.js';
import { blocksOf, fallbacksOf } from './blocks.js';
import type { Collector } from './collector.js';
import type { Facts } from './facts.js';
import {
  type FunctionProfile,
  PROFILE_VERSION,
  type Profile,
  type StackFrame,
  type TranslationProfile,
} from './profile.js';
import { NamedTotals, Totals } from './totals.js';
import { nearVectors } from './useful/flow.js';
import { withUsefulLanes } from './useful/index.js';
import { ratio } from './wording.js';

/** Says whether a brief profile needs the blocks of a function, given its rank and all the instructions that ran. */
export type BlockFilter = (each: FunctionProfile, rank: number, instructions: number) => boolean;

/** `withUsefulLanes` works these out, once the whole profile is there. */
const NO_SHARES = { usefulLaneUse: null, laneUse: null };

/** What has run, by function and by what it is. */
class Sums {
  readonly byOwner: (Totals | undefined)[];
  readonly all: Totals = new Totals();
  readonly mnemonics: NamedTotals<string> = new NamedTotals();
  readonly features: NamedTotals<Feature> = new NamedTotals();

  constructor({ functions, spots, probe, facts: table }: Collector) {
    const byOwner = functions.map((): Totals | undefined => undefined);
    const byFacts = new Map<Facts, [count: number, activeLanes: number]>();
    const add = (owner: number, facts: Facts, count: number, activeLanes: number): void => {
      byOwner[owner] ??= new Totals();
      byOwner[owner].add(facts, count, activeLanes);
      const sums = byFacts.get(facts);
      if (sums) {
        sums[0] += count;
        sums[1] += activeLanes;
      } else byFacts.set(facts, [count, activeLanes]);
    };
    for (const { owner, facts, count, activeLanes } of spots.values())
      if (count > 0) add(owner, facts, count, activeLanes);
    probe.counters.visitTallies((owner, _, word, vl, count, lanes) => add(owner, table.of(word, vl), count, lanes));
    this.byOwner = byOwner;
    byFacts.forEach(([count, activeLanes], facts) => {
      this.all.add(facts, count, activeLanes);
      this.mnemonics.add(facts.mnemonic, count);
      if (facts.feature !== 'base') this.features.add(facts.feature, count);
    });
  }
}

/** Callers come before what they call, in the order of the first calls. A frame in which nothing counted is left out. */
function stacksOf({ probe, functions }: Collector): StackFrame[] {
  const all = probe.calls.frames;
  // Lists of the frames that each calls. The root's comes first.
  const [first, next] = [new Int32Array(all.length + 1).fill(-1), new Int32Array(all.length)];
  for (let index = all.length - 1; index >= 0; index--) {
    const { parent, instructions } = all[index];
    if (instructions === 0 && first[index + 1] < 0) continue;
    next[index] = first[parent + 1];
    first[parent + 1] = index;
  }
  const frames: StackFrame[] = [];
  const visit = (parent: number, caller: number | null): void => {
    for (let index = first[parent + 1]; index >= 0; index = next[index]) {
      const { owner, instructions } = all[index];
      visit(index, frames.push({ name: functions[owner].name, caller, instructions }) - 1);
    }
  };
  visit(-1, null);
  return frames;
}

function translationProfile(record: TranslationRecord): TranslationProfile {
  const { shown, versions, translationMs, hostMs, runs, instructions, guardFailures } = record;
  const { address, name, addresses, source, wasm } = shown;
  const counts = { versions, translationMs, hostMs, runs, instructions, guardFailures };
  return { address, name, ...counts, guestInstructions: addresses.size, source, ...(wasm && { wasm }) };
}

export function summarize(collector: Collector, engine: EngineName, needsBlocks: BlockFilter): Profile {
  const { probe, executor, options } = collector;
  probe.counters.settle();
  const records = [...probe.log.records.values()].sort((a, b) => b.instructions - a.instructions);
  const { byOwner, all, mnemonics, features } = new Sums(collector);
  const stacks = stacksOf(collector);
  const numbers = new Map<FunctionProfile, number>();
  byOwner.forEach((totals, owner) => {
    if (totals) numbers.set({ ...collector.functions[owner], ...totals, ...NO_SHARES, blocks: [] }, owner);
  });
  const functions = [...numbers.keys()].sort((a, b) => b.instructions - a.instructions || a.address - b.address);
  const listed = [
    ...nearVectors(functions, stacks),
    ...functions.filter((each, rank) => needsBlocks(each, rank, all.instructions)),
  ];
  const blocks = blocksOf(new Set(listed.map((each) => numbers.get(each) as number)), records, collector);
  const bytes = all.bytesLoaded + all.bytesStored;
  return withUsefulLanes({
    version: PROFILE_VERSION,
    vl: executor.cpu.nvl,
    ...((all.sme > 0 || executor.cpu.svcr !== 0) && { svl: executor.cpu.svl }),
    engine,
    scope: options,
    ...all,
    ...NO_SHARES,
    tileUse: ratio(all.activeTileProducts, all.tileProducts),
    flopsPerByte: ratio(all.flops, bytes),
    gatherScatterShare: ratio(all.bytesGathered + all.bytesScattered, bytes),
    mnemonics: mnemonics.largestFirst,
    features: features.largestFirst,
    functions: functions.map((each) => {
      const own = blocks.get(numbers.get(each) as number);
      return own ? { ...each, blocks: own } : each;
    }),
    stacks,
    interpreted: fallbacksOf(collector.spots.values()),
    translations: records.map(translationProfile),
  });
}
