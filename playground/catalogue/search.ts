import { type Entry, isScalable } from './entry.js';

const FILLER = /^(a|an|the|of|to|in|for|with|and|or|by|two)$/;

/** What people call things, in the words of the summaries. */
const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    popcount: 'population count',
    popcnt: 'population count',
    fma: 'fused multiply-add',
    sqrt: 'square root',
    xor: 'eor',
    filter: 'compress',
    shuffle: 'table lookup',
    permute: 'table lookup',
    matmul: 'matrix multiply',
    bswap: 'reverse bytes',
    lzcnt: 'leading zeros',
  }),
);

/** The other names of conditions, most of them SVE's. */
const CONDITIONS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    none: 'eq',
    any: 'ne',
    nlast: 'hs',
    cs: 'hs',
    last: 'lo',
    cc: 'lo',
    first: 'mi',
    nfrst: 'pl',
    pmore: 'hi',
    plast: 'ls',
    tcont: 'ge',
    tstop: 'lt',
  }),
);

/** The catalogue's name for a mnemonic, such as `b.mi` for `b.first`. */
export const usualName = (mnemonic: string): string =>
  mnemonic.replace(/(?<=^bc?\.)\w+/, (condition) => CONDITIONS.get(condition) ?? condition);

/** Enough of a word that "multiply", "multiplies" and "multiplication" agree. */
const stem = (word: string): string => word.replace(/(?<=\w{3})(ication|ition|ation|ion|ing|ies|ed|es|[esy])$/, '');

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[a-z\d.]*[a-z\d]/g) ?? [];

/** Lower for a better match of one word, or nothing for none. */
function rank({ mnemonic, summary }: Entry, word: string): number | undefined {
  if (mnemonic === word) return 0;
  if (mnemonic.startsWith(word)) return 10 + (mnemonic.length - word.length) / 10;
  const position = wordsOf(summary).findIndex((each) => each.startsWith(stem(word)));
  if (position >= 0) return 11 + position / 2;
  return mnemonic.includes(word) ? 20 : undefined;
}

/** The instructions whose name or purpose fits every word of a query, best first. */
function searchWords(catalogue: readonly Entry[], query: string): Entry[] {
  const all = wordsOf(query).flatMap((word) => wordsOf(SYNONYMS.get(word) ?? usualName(word)));
  const words = all.some((word) => !FILLER.test(word)) ? all.filter((word) => !FILLER.test(word)) : all;
  const scored = catalogue.flatMap((entry) => {
    const ranks = words.map((word) => rank(entry, word));
    if (ranks.includes(undefined)) return [];
    const score = (ranks as number[]).reduce((sum, each) => sum + each, isScalable(entry.forms[0]) ? 0 : 8);
    return [{ entry, score }];
  });
  return scored.sort((a, b) => a.score - b.score).map(({ entry }) => entry);
}

/** A query may also be a line of assembly, of which only the mnemonic counts. */
export function search(catalogue: readonly Entry[], query: string): Entry[] {
  const [, mnemonic = '', operands = ''] = /^\s*(?:[\w.$]+:)?\s*([\w.]+)(.*)/s.exec(query.toLowerCase()) ?? [];
  const isKnown = catalogue.some((entry) => entry.mnemonic === usualName(mnemonic));
  const found = isKnown && /[,#[{]|\b(pn|[zvpxwqdshb])\d/.test(operands) ? [] : searchWords(catalogue, query);
  return found.length === 0 && isKnown ? searchWords(catalogue, mnemonic) : found;
}
