// Lists the instructions of a profile's functions, block by block.
import type { TranslationRecord } from '../../jit/profiling/translation-log.js';
import { isDirect } from '../isa/classes.js';
import { hexWord } from '../isa/disassemble.js';
import { symbolWords, textAt } from '../isa/targets.js';
import { type CodeSpot, type Collector, NO_WORD } from './collector.js';
import type { BlockProfile, Fallback, Fallbacks, InstructionProfile } from './profile.js';
import { NamedTotals, Totals } from './totals.js';

/** All that has been counted for a word at one address and one vector length. */
type Counted = Pick<CodeSpot, 'pc' | 'word' | 'vl' | 'facts' | 'count' | 'activeLanes' | 'interpreted'>;

export function fallbacksOf(spots: Iterable<Pick<CodeSpot, 'interpreted'>>): Fallbacks {
  const totals = new NamedTotals<Fallback>();
  for (const { interpreted } of spots)
    if (interpreted) for (const [reason, count] of Object.entries(interpreted)) totals.add(reason as Fallback, count);
  return totals.largestFirst;
}

function textOf({ pc, word, facts }: Counted, { executor, places, wantsText }: Collector): string {
  if (!wantsText || word === NO_WORD) return facts.mnemonic;
  const instruction = executor.decode(word);
  if (!instruction) return `.inst 0x${hexWord(word)}`;
  return textAt(instruction, pc, (address) => {
    const symbol = instruction.op === 'adrp' ? undefined : places.spanAt(Number(address)).symbol;
    return `${address.toString(16)}${symbol ? ` ${symbolWords(symbol, address)}` : ''}`;
  });
}

function lanesOf({ facts: { governance, tileProducts: each }, count, activeLanes }: Counted) {
  if (each === 0) return { lanes: (governance?.lanes ?? 0) * count, activeLanes };
  const tileProducts = each * count;
  return { lanes: 0, activeLanes: 0, tileProducts, activeTileProducts: governance ? activeLanes : tileProducts };
}

const instructionProfile = (counted: Counted, collector: Collector): InstructionProfile => ({
  address: counted.pc,
  word: counted.word === NO_WORD ? null : counted.word,
  text: textOf(counted, collector),
  count: counted.count,
  ...lanesOf(counted),
  usefulLanes: 0,
  interpreted: counted.interpreted ? fallbacksOf([counted]) : {},
});

/** In order, with what several tiers or blocks have counted for the same instruction added up. */
function merged(parts: Counted[]): Counted[] {
  const all: Counted[] = [];
  for (const part of parts.sort((a, b) => a.vl - b.vl || a.pc - b.pc || a.word - b.word)) {
    const last = all[all.length - 1];
    if (last?.pc === part.pc && last.word === part.word && last.vl === part.vl) {
      last.count += part.count;
      last.activeLanes += part.activeLanes;
      last.interpreted ??= part.interpreted;
    } else all.push(part);
  }
  // Code that ran at several lengths is listed once for each. Code that switches mode half way stays in one piece.
  return new Set(all.map(({ pc }) => pc)).size === all.length ? all.sort((a, b) => a.pc - b.pc) : all;
}

/** A block is neighbouring instructions that ran equally often, with no branch into or out of the middle. */
function split(code: readonly Counted[], { executor }: Collector): Counted[][] {
  const branches = code.filter(({ facts }) => isDirect(facts.flow));
  const targets = new Set(branches.map(({ pc, word }) => pc + (executor.decode(word)?.imm as number)));
  const blocks: Counted[][] = [];
  code.forEach((each, index) => {
    const last = code[index - 1];
    const follows = last?.pc === each.pc - 4 && last.count === each.count && last.facts.flow === 'none';
    if (!follows || targets.has(each.pc)) blocks.push([]);
    blocks[blocks.length - 1].push(each);
  });
  return blocks;
}

function countedBy(owners: ReadonlySet<number>, collector: Collector): Map<number, Counted[]> {
  const parts = new Map([...owners].map((owner): [number, Counted[]] => [owner, []]));
  for (const { owner, pc, word, vl, facts, count, activeLanes, interpreted } of collector.spots.values())
    if (count > 0) parts.get(owner)?.push({ pc, word, vl, facts, count, activeLanes, interpreted });
  collector.probe.counters.visitTallies((owner, pc, bits, vl, count, activeLanes) => {
    const [word, facts] = [bits >>> 0, collector.facts.of(bits, vl)];
    parts.get(owner)?.push({ pc, word, vl, facts, count, activeLanes, interpreted: undefined });
  }, owners);
  return parts;
}

/** The blocks of some functions, by their numbers. `records` has the busiest translation first. */
export function blocksOf(
  owners: ReadonlySet<number>,
  records: readonly TranslationRecord[],
  collector: Collector,
): Map<number, BlockProfile[]> {
  const holders = new Map<number, TranslationRecord[]>();
  for (const record of records)
    for (const pc of record.shown.addresses) holders.set(pc, [...(holders.get(pc) ?? []), record]);
  const blockProfile = (block: readonly Counted[]): BlockProfile => {
    const totals = new Totals();
    for (const { facts, count, activeLanes } of block) totals.add(facts, count, activeLanes);
    const held = block.some(({ pc }) => holders.has(pc)) ? block.flatMap(({ pc }) => holders.get(pc) ?? []) : [];
    const translations = [...new Set(held)]
      .sort((a, b) => b.instructions - a.instructions)
      .map(({ shown }) => shown.address);
    const code = block.map((each) => instructionProfile(each, collector));
    return { address: block[0].pc, count: block[0].count, ...totals, code, translations };
  };
  const byOwner = [...countedBy(owners, collector)];
  return new Map(byOwner.map(([owner, parts]) => [owner, split(merged(parts), collector).map(blockProfile)]));
}
