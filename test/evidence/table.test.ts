import { describe, expect, it } from 'vitest';
import { drawState } from '../../scripts/evidence/cases.js';
import { Random } from '../../scripts/evidence/random.js';
import { ENCODINGS, GROUPS, nameOf, stemOf } from '../../scripts/evidence/words.js';
import { decode, decodeAs } from '../../src/isa/decode.js';
import { disassemble, hexWord } from '../../src/isa/disassemble.js';
import { Comparison, SCALE, SEED, TIMEOUT } from './compare.js';

const WORDS = 1_000_000;

function randomWords(count) {
  const random = new Random(SEED, 'words');
  return Uint32Array.from({ length: count }, () => random.word());
}

/** Rows with compatible fixed bits may still be kept apart by their conditions, so words that fit both are tried. */
function sharedWord(first, second) {
  if ((first.value ^ second.value) & first.mask & second.mask) return undefined;
  const random = new Random(nameOf(first), nameOf(second));
  for (let attempt = 0; attempt < 512; attempt++) {
    const word = first.value | second.value | (random.word() & ~(first.mask | second.mask));
    if (decodeAs(first, word) && decodeAs(second, word)) return word;
  }
  return undefined;
}

describe('the table', { timeout: TIMEOUT }, () => {
  it('is made of the groups that the other tests go through', () => {
    expect(new Set(Object.values(GROUPS).flat()).size).toBe(ENCODINGS.length);
  });

  it('gives no word to two rows, but for MSR, which takes what hints and barriers leave', () => {
    const clashes = [];
    ENCODINGS.forEach((first, index) => {
      for (const second of ENCODINGS.slice(index + 1)) {
        const isIntended = /^(hint|xpaclri|dsb|dmb|isb|clrex) msr$/.test(`${stemOf(first)} ${stemOf(second)}`);
        const word = isIntended ? undefined : sharedWord(first, second);
        if (word !== undefined) clashes.push(`${hexWord(word)}: ${first.syntax} and ${second.syntax}`);
      }
    });
    expect(clashes).toEqual([]);
  });

  it('makes well-formed text of a million random words, or calls them undefined', () => {
    const isWellFormed = (word) => {
      const text = disassemble(word);
      return decode(word)
        ? /^[a-z][\w .,:#!/[\]{}+-]*$/.test(text) && !/undefined|NaN/.test(text)
        : text === `.inst 0x${hexWord(word)}`;
    };
    const malformed = randomWords(WORDS).filter((word) => !isWellFormed(word));
    expect([...malformed.subarray(0, 10)].map((word) => `${hexWord(word)}  ${disassemble(word)}`)).toEqual([]);
  });

  it('has no word that crashes an engine or divides the two', () => {
    const comparison = new Comparison('jit');
    const random = new Random(SEED, 'states');
    for (const word of randomWords(Math.min(1000 * SCALE, WORDS))) {
      comparison.run({ words: [word], state: drawState(random, 256, [word], { variesModes: true }) });
    }
    expect(comparison.report).toBe('');
    expect(comparison.tally.hot).toBeGreaterThan(0);
  });
});
