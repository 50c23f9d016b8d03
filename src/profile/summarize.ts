// Turns a collector's counters into a profile.
import type { TranslationRecord } from '../../jit/profiling/translation-log.js';
import type { Feature } from '../core/features.js';
import { hexWord } from '../isa/disassemble.js';
import { symbolWords, textAt } from '../isa/targets.js';
import type { EngineName } from '../machine/options.js';
import type { Frame, GuestFunction } from './call-tree.js';
import { type CodeSpot, type Collector, NO_WORD, targetOf, type Word } from './collector.js';
import { type Facts, factsOf } from './facts.js';
import type { Places } from './places.js';
import {
  type BlockProfile,
  type Counts,
  type Fallback,
  type Fallbacks,
  type FunctionProfile,
  type InstructionProfile,
  PROFILE_VERSION,
  type Profile,
  type StackFrame,
  type TranslationProfile,
} from './profile.js';
import { nearVectors } from './useful/flow.js';
import { withUsefulLanes } from './useful/index.js';
import { ratio, total } from './wording.js';

/** The table names so many functions, and a hot loop has at least this share of the instructions. */
const [NAMED_FUNCTIONS, HOT_SHARE] = [10, 0.01];

type Totals = { -readonly [Key in keyof Counts]: number };

const nothing = (): Totals => ({
  instructions: 0,
  sve: 0,
  advsimd: 0,
  scalar: 0,
  lanes: 0,
  activeLanes: 0,
  usefulLanes: 0,
  flops: 0,
  bytesLoaded: 0,
  bytesStored: 0,
  bytesGathered: 0,
  bytesScattered: 0,
});
const COUNTS = Object.keys(nothing()) as (keyof Counts)[];

/** `withUsefulLanes` works these out, once the whole profile is there. */
const NO_SHARES = { usefulLaneUse: null, laneUse: null };

const sum = (all: readonly Counts[]): Counts =>
  Object.fromEntries(COUNTS.map((key) => [key, total(all.map((each) => each[key]))])) as Totals;

/** Totals by key. */
class Tally<Key extends string> {
  private readonly totals: Map<Key, number> = new Map();

  add(key: Key, count: number): void {
    this.totals.set(key, (this.totals.get(key) ?? 0) + count);
  }

  get largestFirst(): Record<Key, number> {
    const sorted = [...this.totals].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
    return Object.fromEntries(sorted) as Record<Key, number>;
  }
}

function groupBy<Item, Key>(items: readonly Item[], keysOf: (item: Item) => Iterable<Key>): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push(item);
    }
  }
  return groups;
}

function textOf({ pc, code: { word, instruction } }: CodeSpot, places: Places): string {
  if (!instruction) return word === NO_WORD ? '(javascript)' : `.inst 0x${hexWord(word)}`;
  return textAt(instruction, pc, (address) => {
    const symbol = instruction.op === 'adrp' ? undefined : places.at(Number(address));
    return `${address.toString(16)}${symbol ? ` ${symbolWords(symbol, address)}` : ''}`;
  });
}

function factsFor(code: Word): Facts {
  code.facts ??= factsOf(code.instruction, code.vl, code.word === NO_WORD ? '(javascript)' : '.inst');
  return code.facts;
}

function totalsOf(spots: readonly CodeSpot[]): Totals {
  const totals = nothing();
  for (let index = 0; index < spots.length; index++) {
    const { code, count, lanes, activeLanes } = spots[index];
    const { set, flops, bytesLoaded, bytesStored, isScattered } = factsFor(code);
    const loaded = bytesLoaded[0] * count + bytesLoaded[1] * activeLanes;
    const stored = bytesStored[0] * count + bytesStored[1] * activeLanes;
    totals.instructions += count;
    totals[set] += count;
    totals.lanes += lanes * count;
    totals.activeLanes += activeLanes;
    totals.flops += flops[0] * count + flops[1] * activeLanes;
    totals.bytesLoaded += loaded;
    totals.bytesStored += stored;
    if (!isScattered) continue;
    totals.bytesGathered += loaded;
    totals.bytesScattered += stored;
  }
  return totals;
}

function fallbacksOf(spots: readonly CodeSpot[]): Fallbacks {
  const tally = new Tally<Fallback>();
  for (const { interpreted = {} } of spots.filter((spot) => spot.interpreted))
    for (const [reason, count] of Object.entries(interpreted)) tally.add(reason as Fallback, count);
  return tally.largestFirst;
}

function mixOf(spots: readonly CodeSpot[]): Pick<Profile, 'mnemonics' | 'features'> {
  const [mnemonics, features] = [new Tally<string>(), new Tally<Feature>()];
  const words: Word[] = [];
  spots.forEach(({ code, count }) => {
    const facts = factsFor(code);
    if (facts.count === 0) words.push(code);
    facts.count += count;
  });
  words.forEach((code) => {
    const { mnemonic, count } = factsFor(code);
    const feature = code.instruction?.feature ?? 'base';
    mnemonics.add(mnemonic, count);
    if (feature !== 'base') features.add(feature, count);
  });
  return { mnemonics: mnemonics.largestFirst, features: features.largestFirst };
}

function instructionProfile(spot: CodeSpot, { places, wantsText }: Collector): InstructionProfile {
  const { pc, code, count, lanes, activeLanes } = spot;
  return {
    address: pc,
    word: code.word === NO_WORD ? null : code.word,
    text: wantsText ? textOf(spot, places) : factsFor(code).mnemonic,
    count,
    lanes: lanes * count,
    activeLanes,
    usefulLanes: 0,
    interpreted: spot.interpreted ? fallbacksOf([spot]) : {},
  };
}

/** A block is neighbouring instructions that ran equally often, with no branch into or out of the middle. */
function blocksOf(spots: readonly CodeSpot[]): CodeSpot[][] {
  const targets = new Set(spots.map(({ pc, code }) => targetOf(pc, code.instruction)));
  const blocks: CodeSpot[][] = [];
  let last: CodeSpot | undefined;
  for (const spot of spots.toSorted((a, b) => a.code.vl - b.code.vl || a.pc - b.pc || a.code.word - b.code.word)) {
    const follows = last?.pc === spot.pc - 4 && last.count === spot.count;
    if (!follows || targets.has(spot.pc) || (last?.code.instruction?.encoding.flow ?? 'none') !== 'none')
      blocks.push([]);
    blocks[blocks.length - 1].push(spot);
    last = spot;
  }
  return blocks;
}

/** A brief profile has the blocks only of the functions that a table or an estimate looks into. */
function functionsOf(
  spots: readonly CodeSpot[],
  records: readonly TranslationRecord[],
  stacks: readonly StackFrame[],
  collector: Collector,
): FunctionProfile[] {
  const holders = groupBy(records, ({ shown }) => shown.addresses);
  const translationsOf = (block: readonly CodeSpot[]): number[] =>
    [...new Set(block.flatMap(({ pc }) => holders.get(pc) ?? []))]
      .sort((a, b) => b.instructions - a.instructions)
      .map(({ shown }) => shown.address);
  const blockProfile = (block: readonly CodeSpot[]): BlockProfile => {
    const code = block.map((spot) => instructionProfile(spot, collector));
    const translations = block.some(({ pc }) => holders.has(pc)) ? translationsOf(block) : [];
    return { address: block[0].pc, count: block[0].count, ...totalsOf(block), code, translations };
  };
  const byOwner = new Map<GuestFunction, CodeSpot[]>();
  spots.forEach((spot) => void (byOwner.get(spot.owner)?.push(spot) ?? byOwner.set(spot.owner, [spot])));
  const functions = [...byOwner]
    .map(([{ name, address }, own]) => ({ name, address, ...totalsOf(own), ...NO_SHARES, own }))
    .sort((a, b) => b.instructions - a.instructions || a.address - b.address);
  const least = HOT_SHARE * total(functions.map(({ instructions }) => instructions));
  const followed = new Set(nearVectors(functions, stacks));
  return functions.map((each, index) => {
    const { own, ...counts } = each;
    const isListed = collector.wantsText || index < NAMED_FUNCTIONS || each.instructions >= least || followed.has(each);
    return { ...counts, blocks: isListed ? blocksOf(own).map(blockProfile) : [] };
  });
}

function stacksOf(root: Frame): StackFrame[] {
  const frames: StackFrame[] = [];
  const visit = ({ name }: GuestFunction, frame: Frame, caller: number | null): void => {
    const index = frames.push({ name, caller, instructions: frame.instructions }) - 1;
    for (const [owner, child] of frame.children ?? []) visit(owner, child, index);
    if (frame.instructions === 0 && frames.length === index + 1) frames.pop();
  };
  for (const [owner, frame] of root.children ?? []) visit(owner, frame, null);
  return frames;
}

function translationProfile(record: TranslationRecord): TranslationProfile {
  const { shown, versions, translationMs, hostMs, runs, instructions, guardFailures } = record;
  const { address, name, addresses, source, wasm } = shown;
  const counts = { versions, translationMs, hostMs, runs, instructions, guardFailures };
  return { address, name, ...counts, guestInstructions: addresses.size, source, ...(wasm && { wasm }) };
}

export function summarize(collector: Collector, engine: EngineName): Profile {
  const { probe, follower, executor, options } = collector;
  probe.counters.settle();
  const spots = [...collector.spots.values()].filter(({ count }) => count > 0);
  const records = [...probe.log.records.values()].sort((a, b) => b.instructions - a.instructions);
  const stacks = stacksOf(follower.root);
  const functions = functionsOf(spots, records, stacks, collector);
  const all = sum(functions);
  const bytes = all.bytesLoaded + all.bytesStored;
  return withUsefulLanes({
    version: PROFILE_VERSION,
    vl: executor.cpu.vl,
    engine,
    scope: options,
    ...all,
    ...NO_SHARES,
    flopsPerByte: ratio(all.flops, bytes),
    gatherScatterShare: ratio(all.bytesGathered + all.bytesScattered, bytes),
    ...mixOf(spots),
    functions,
    stacks,
    interpreted: fallbacksOf(spots),
    translations: records.map(translationProfile),
  });
}
