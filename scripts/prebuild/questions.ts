// The table works operands out with functions. These find which bits such a function reads, and turn it into terms.
import type { Known, Probe, Question } from '../../src/assembler/probe.js';
import { type Field, placeField } from '../../src/isa/bit-pattern.js';
import { random } from './random.js';
import type { Words } from './words.js';

/** Up to so many bits have all their values tried, and may pick from one table. */
const MAX_TABLE_BITS = 13;
const SAMPLES = 1000;
/** A sum is cut into terms of at most so many bits. */
const MAX_TERM_BITS = 8;

export const maskOf = (fields: readonly Field[]): number =>
  fields.reduce((mask, field) => mask | placeField(field, -1), 0);

const bitsOf = (mask: number): number[] =>
  Array.from({ length: 32 }, (_, bit) => bit).filter((bit) => mask & (1 << bit));

/** Every word with no bits outside a mask. */
export function* wordsWithin(mask: number): Generator<number> {
  let word = 0;
  do {
    yield word;
    word = (word - mask) & mask;
  } while (word !== 0);
}

/** All of those, or where they are too many, the two ends and a sample. */
const trialsWithin = (mask: number): Iterable<number> =>
  bitsOf(mask).length <= MAX_TABLE_BITS
    ? wordsWithin(mask)
    : [0, mask, ...Array.from({ length: SAMPLES }, () => random(2 ** 32) & mask)];

export function fieldsRead(probe: Probe, question: Question<unknown>, found: readonly Field[] = []): readonly Field[] {
  const mask = maskOf(found);
  for (const bits of trialsWithin(mask)) {
    const { missing } = probe.ask({ mask, bits }, question);
    if (missing) return fieldsRead(probe, question, [...found, missing]);
  }
  return found;
}

/**
 * Terms whose sum is the answer to a question that reads the bits in a mask, of which some are known. It must be a sum
 * of a weight for each bit, or read only bits that lie close together. Otherwise it gives nothing.
 */
export function termsFor(
  words: Words,
  probe: Probe,
  question: Question<number>,
  mask: number,
  known: Known,
): number[] | undefined {
  const free = mask & ~known.mask;
  const answer = (bits: number): number => probe.ask({ mask, bits: known.bits | (bits & free) }, question).answer ?? 0;
  const [bits, base] = [bitsOf(free), answer(0)];
  if (bits.length === 0) return base === 0 ? [] : [words.term(0, 1, () => base)];
  const weights = new Map(bits.map((bit) => [bit, (answer(1 << bit) - base) | 0]));
  const weigh = (word: number): number =>
    bits.reduce((sum, bit) => (word & (1 << bit) ? (sum + (weights.get(bit) as number)) | 0 : sum), 0);
  if ([...trialsWithin(free)].some((word) => answer(word) !== ((base + weigh(word)) | 0))) {
    const [low, width] = [bits[0], bits[bits.length - 1] + 1 - bits[0]];
    return width > MAX_TABLE_BITS ? undefined : [words.term(low, width, (value) => answer(value << low))];
  }
  const runs: { low: number; width: number }[] = [];
  for (const bit of bits.filter((each) => weights.get(each) !== 0)) {
    const last = runs.at(-1);
    if (last && bit - last.low < MAX_TERM_BITS) last.width = bit + 1 - last.low;
    else runs.push({ low: bit, width: 1 });
  }
  if (runs.length === 0 && base !== 0) runs.push({ low: 0, width: 1 });
  return runs.map(({ low, width }, index) =>
    words.term(low, width, (value) => weigh(value << low) + (index === 0 ? base : 0)),
  );
}
