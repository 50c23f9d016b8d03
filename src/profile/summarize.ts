// Turns a collector's counters into a profile.
import type { TranslationRecord } from '../../jit/profiling/translation-log.js';
import { hexWord } from '../isa/disassemble.js';
import { symbolWords, textAt } from '../isa/targets.js';
import type { EngineName } from '../machine/options.js';
import type { Frame, GuestFunction } from './call-tree.js';
import { type CodeSpot, type Collector, NO_WORD, targetOf } from './collector.js';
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
import { withUsefulLanes } from './useful/index.js';
import { ratio } from './wording.js';
import { instructionSetOf, type Rate, workOf } from './work.js';

const NOTHING: Counts = {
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
};

/** `withUsefulLanes` works these out, once the whole profile is there. */
const NO_SHARES = { usefulLaneUse: null, laneUse: null };

function sum(all: readonly Counts[]): Counts {
  const total = { ...NOTHING };
  for (const key of Object.keys(total) as (keyof Counts)[]) for (const counts of all) total[key] += counts[key];
  return total;
}

/** Totals by key, the largest first. */
function tally<Key extends string>(entries: readonly (readonly [Key, number])[]): Record<Key, number> {
  const totals = new Map<Key, number>();
  for (const [key, count] of entries) totals.set(key, (totals.get(key) ?? 0) + count);
  return Object.fromEntries([...totals].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1))) as Record<Key, number>;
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

function countsOf({ instruction, vl, count, lanes, activeLanes }: CodeSpot): Counts {
  const work = workOf(instruction, vl);
  const [flops, bytesLoaded, bytesStored] = [work.flops, work.bytesLoaded, work.bytesStored].map(
    ([each, perLane]: Rate) => each * count + perLane * activeLanes,
  );
  return {
    ...NOTHING,
    instructions: count,
    [instruction ? instructionSetOf(instruction) : 'scalar']: count,
    lanes: lanes * count,
    activeLanes,
    flops,
    bytesLoaded,
    bytesStored,
    bytesGathered: instruction?.family === 'gather' ? bytesLoaded : 0,
    bytesScattered: instruction?.family === 'scatter' ? bytesStored : 0,
  };
}

function textOf({ pc, word, instruction }: CodeSpot, places: Places): string {
  if (!instruction) return word === NO_WORD ? '(javascript)' : `.inst 0x${hexWord(word)}`;
  return textAt(instruction, pc, (address) => {
    const symbol = instruction.op === 'adrp' ? undefined : places.at(Number(address));
    return `${address.toString(16)}${symbol ? ` ${symbolWords(symbol, address)}` : ''}`;
  });
}

const fallbacksIn = ({ interpreted }: { interpreted: Fallbacks }): [Fallback, number][] =>
  Object.entries(interpreted) as [Fallback, number][];

function instructionProfile(spot: CodeSpot, places: Places): InstructionProfile {
  const { pc, word, count, lanes, activeLanes } = spot;
  const interpreted = tally(fallbacksIn(spot));
  const text = textOf(spot, places);
  return {
    address: pc,
    word: word === NO_WORD ? null : word,
    text,
    count,
    lanes: lanes * count,
    activeLanes,
    usefulLanes: 0,
    interpreted,
  };
}

/** A block is neighbouring instructions that ran equally often, with no branch into or out of the middle. */
function blocksOf(spots: readonly CodeSpot[]): CodeSpot[][] {
  const targets = new Set(spots.map(({ pc, instruction }) => targetOf(pc, instruction)));
  const blocks: CodeSpot[][] = [];
  let last: CodeSpot | undefined;
  for (const spot of spots.toSorted((a, b) => a.vl - b.vl || a.pc - b.pc || a.word - b.word)) {
    const follows = last?.pc === spot.pc - 4 && last.count === spot.count && last.owner === spot.owner;
    if (!follows || targets.has(spot.pc) || (last?.instruction?.encoding.flow ?? 'none') !== 'none') blocks.push([]);
    blocks[blocks.length - 1].push(spot);
    last = spot;
  }
  return blocks;
}

function functionsOf(
  spots: readonly CodeSpot[],
  records: readonly TranslationRecord[],
  places: Places,
): FunctionProfile[] {
  const holders = groupBy(records, ({ shown }) => shown.addresses);
  const blockProfile = (block: readonly CodeSpot[]): BlockProfile => ({
    address: block[0].pc,
    count: block[0].count,
    ...sum(block.map(countsOf)),
    code: block.map((spot) => instructionProfile(spot, places)),
    translations: [...new Set(block.flatMap(({ pc }) => holders.get(pc) ?? []))]
      .sort((a, b) => b.instructions - a.instructions)
      .map(({ shown }) => shown.address),
  });
  return [...groupBy(blocksOf(spots), ([{ owner }]) => [owner])]
    .map(([{ name, address }, own]) => {
      const blocks = own.map(blockProfile);
      return { name, address, ...sum(blocks), ...NO_SHARES, blocks };
    })
    .sort((a, b) => b.instructions - a.instructions || a.address - b.address);
}

function stacksOf(root: Frame): StackFrame[] {
  const frames: StackFrame[] = [];
  const visit = ({ name }: GuestFunction, frame: Frame, caller: number | null): void => {
    const index = frames.push({ name, caller, instructions: frame.instructions }) - 1;
    for (const [owner, child] of frame.children) visit(owner, child, index);
    if (frame.instructions === 0 && frames.length === index + 1) frames.pop();
  };
  for (const [owner, frame] of root.children) visit(owner, frame, null);
  return frames;
}

function translationProfile({ shown, ...counts }: TranslationRecord): TranslationProfile {
  const { address, name, addresses, source, wasm } = shown;
  return { address, name, ...counts, guestInstructions: addresses.size, source, ...(wasm && { wasm }) };
}

export function summarize(collector: Collector, engine: EngineName): Profile {
  const { probe, follower, executor, options } = collector;
  probe.settle();
  const spots = [...collector.spots.values()].filter(({ count }) => count > 0);
  const records = [...probe.log.records.values()].sort((a, b) => b.instructions - a.instructions);
  const functions = functionsOf(spots, records, collector.places);
  const code = functions.flatMap(({ blocks }) => blocks).flatMap((block) => block.code);
  const total = sum(functions);
  const bytes = total.bytesLoaded + total.bytesStored;
  return withUsefulLanes({
    version: PROFILE_VERSION,
    vl: executor.cpu.vl,
    engine,
    scope: options,
    ...total,
    ...NO_SHARES,
    flopsPerByte: ratio(total.flops, bytes),
    gatherScatterShare: ratio(total.bytesGathered + total.bytesScattered, bytes),
    mnemonics: tally(code.map(({ text, count }) => [text.split(/\s/)[0], count])),
    features: tally(
      spots.flatMap(({ instruction, count }) =>
        instruction && instruction.feature !== 'base' ? [[instruction.feature, count] as const] : [],
      ),
    ),
    functions,
    stacks: stacksOf(follower.root),
    interpreted: tally(code.flatMap(fallbacksIn)),
    translations: records.map(translationProfile),
  });
}
