// The decoding tables, which the build works out from the table of encodings. See docs/architecture.md.
import type { Feature } from '../../src/core/features.js';
import type { Encoding } from '../../src/isa/format.js';
import type { PairFacts } from '../../src/isa/movprfx.js';
import type { Requirements } from '../../src/isa/states.js';
import type { Archive } from '../prebuilt.js';
import { type Operand, operandName } from '../runtime/operands.js';

/**
 * A term looks some neighbouring bits of a word up in a table. Its own low five bits are how far to shift the word
 * left, and the next five how far to shift that right. The rest say where the table starts.
 */
export const termOf = (table: number, low: number, width: number): number =>
  (table << 10) | ((32 - width) << 5) | (32 - low - width);

export const lookUp = (tables: Int32Array, term: number, word: number): number =>
  tables[(term >> 10) + ((word << term) >>> (term >> 5))];

/**
 * What the tree finds for a word, by word. `sources` has a bit for each of `SOURCES` that a MOVPRFX must not write.
 * `operands` is the place of a list that has for each its number, a count, and so many terms to add up. -1 ends it.
 */
export enum LEAF {
  form = 0,
  ending = 1,
  feature = 2,
  streamingFeature = 3,
  needs = 4,
  prefix = 5,
  governedSize = 6,
  sources = 7,
  operands = 8,
}
export const PREFIXES: readonly Encoding['prefix'][] = ['none', 'unpredicated', 'either'];
export const SOURCES = ['n', 'm', 'a'] as const;

/** How far a direct branch goes. */
export const DISTANCE: Operand = ['imm', 'low'];

/** What the numbers in the tables stand for. */
export interface Legend {
  /** The first term of the tree. A node is the next term, or a leaf's place negated, or 0. */
  readonly root: number;
  readonly operands: Readonly<Record<string, number>>;
  readonly features: readonly Feature[];
}

export class DecodingTables {
  readonly root: number;
  private readonly legend: Legend;
  /** By leaf, the terms of the registers that the rules for MOVPRFX ask about. */
  private readonly pairTerms: Map<number, number[][]> = new Map();

  /** It reads the tables into `words`, which for a decoder are those at `DECODING_TABLES`. */
  constructor(
    archive: Archive,
    readonly words: Int32Array,
  ) {
    archive.copy('tables', new Uint8Array(words.buffer, words.byteOffset, words.byteLength));
    this.legend = archive.json('legend');
    this.root = this.legend.root;
  }

  /** 0 for a word that is undefined, or whose form is not prebuilt. */
  leafOf(word: number): number {
    const { words } = this;
    let node = this.root;
    while (node > 0) node = lookUp(words, node, word);
    return 0 - node;
  }

  requirementsOf(leaf: number, word: number): Requirements {
    const { words, legend } = this;
    return {
      word,
      feature: legend.features[words[leaf + LEAF.feature]],
      streamingFeature: legend.features[words[leaf + LEAF.streamingFeature]],
      needs: words[leaf + LEAF.needs],
    };
  }

  /** The terms whose sum is an operand. */
  termsOf(leaf: number, operand: Operand): number[] {
    const { words } = this;
    const number = this.legend.operands[operandName(operand)];
    let at = words[leaf + LEAF.operands];
    for (; words[at] !== number; at += 2 + words[at + 1])
      if (words[at] < 0) throw new RangeError(`the decoding tables lack the operand ${operandName(operand)}`);
    const terms: number[] = [];
    for (let index = 0; index < words[at + 1]; index++) terms.push(words[at + 2 + index]);
    return terms;
  }

  sum(terms: readonly number[], word: number): number {
    let value = 0;
    for (let index = 0; index < terms.length; index++) value = (value + lookUp(this.words, terms[index], word)) | 0;
    return value;
  }

  /** Nothing, if the tables cannot tell. */
  pairFacts(word: number): PairFacts | undefined {
    const { words } = this;
    const leaf = this.leafOf(word);
    if (leaf === 0 || words[leaf + LEAF.sources] < 0) return undefined;
    if (!this.pairTerms.has(leaf)) {
      const names = ['d', 'g', ...SOURCES.filter((_, index) => words[leaf + LEAF.sources] & (1 << index))] as const;
      this.pairTerms.set(
        leaf,
        names.map((name) => this.termsOf(leaf, [name, 'low'])),
      );
    }
    const registers = (this.pairTerms.get(leaf) as number[][]).map((terms) => this.sum(terms, word));
    return {
      prefix: PREFIXES[words[leaf + LEAF.prefix]],
      d: registers[0],
      g: registers[1],
      size: words[leaf + LEAF.governedSize],
      sources: registers.slice(2),
    };
  }
}
