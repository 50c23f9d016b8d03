// Decoding every word that has run would take longer than a short run does. So the build tabulates their facts.
import { lookUp } from '../../jit/frontend/tables.js';
import { prebuilt } from '../../jit/prebuilt.js';
import { isMarker } from '../isa/classes.js';
import type { Executor } from '../machine/executor.js';
import { type Facts, factsOf } from './facts.js';

/** What the numbers in the table stand for. */
export interface FactLegend {
  /** The first term of a tree like the decoder's. A leaf is a row's place above the numbers of two predicates, negated. */
  readonly root: number;
  readonly names: readonly string[];
}
export const PREDICATE_BITS = 7;

export const predicateBits = ({ governance }: Facts): number =>
  governance ? governance.predicate | ((governance.columns ?? 0) << 4) : 0;

/** A row, by word. The first four are indexes of names. `work` is the place of so many numbers for each vector length. */
export enum ROW {
  mnemonic = 0,
  feature = 1,
  set = 2,
  flow = 3,
  isScattered = 4,
  switchesMode = 5,
  work = 6,
}
const WORK_NUMBERS = 10;

export const workNumbers = ({ flops, bytesLoaded, bytesStored, governance, tileProducts }: Facts): number[] => [
  ...flops,
  ...bytesLoaded,
  ...bytesStored,
  ...(governance ? [governance.lanes, governance.size, Number(governance.isCounter)] : [0, 0, 0]),
  tileProducts,
];

const withoutInstruction = (mnemonic: string): Facts => ({
  flops: [0, 0],
  bytesLoaded: [0, 0],
  bytesStored: [0, 0],
  tileProducts: 0,
  mnemonic,
  feature: 'base',
  set: 'scalar',
  flow: 'none',
  isScattered: false,
  switchesMode: false,
  governance: undefined,
});

export const HOST_FUNCTION: Facts = withoutInstruction('(javascript)');
const UNDEFINED: Facts = withoutInstruction('.inst');

/** Gives the facts of words. Most words that have the same facts get the same object. */
export class FactTable {
  private readonly words: Int32Array;
  private readonly legend: FactLegend = { root: 0, names: [] };
  /** By vector length, and then by leaf, or by word where the table cannot tell. */
  private readonly byLeaf: Map<number, Facts | null>[] = [];
  private readonly byWord: Map<number, Facts>[] = [];

  constructor(private readonly executor: Pick<Executor, 'decode'>) {
    const archive = prebuilt();
    const hasTable = archive?.has('facts');
    this.words = archive && hasTable ? archive.words('facts') : new Int32Array();
    if (archive && hasTable) this.legend = archive.json('fact legend');
  }

  /** Only for a word that this CPU can run. */
  of(word: number, vl: number): Facts {
    let node = this.legend.root;
    while (node > 0) node = lookUp(this.words, node, word);
    this.byLeaf[vl >> 7] ??= new Map([[0, null]]);
    let facts = this.byLeaf[vl >> 7].get(node);
    if (facts === undefined) {
      facts = this.read(-node, vl);
      this.byLeaf[vl >> 7].set(node, facts);
    }
    return facts && !isMarker(word) ? facts : this.decoded(word >>> 0, vl);
  }

  private read(leaf: number, vl: number): Facts {
    const { words } = this;
    const row = leaf >> PREDICATE_BITS;
    const nameAt = <Name>(field: ROW): Name => this.legend.names[words[row + field]] as Name;
    const at = words[row + ROW.work] + WORK_NUMBERS * (vl / 128 - 1);
    const tileProducts = words[at + 9];
    const [predicate, columns] = [leaf & 15, tileProducts > 0 ? (leaf >> 4) & 7 : undefined];
    return {
      flops: [words[at], words[at + 1]],
      bytesLoaded: [words[at + 2], words[at + 3]],
      bytesStored: [words[at + 4], words[at + 5]],
      tileProducts,
      mnemonic: nameAt(ROW.mnemonic),
      feature: nameAt(ROW.feature),
      set: nameAt(ROW.set),
      flow: nameAt(ROW.flow),
      isScattered: words[row + ROW.isScattered] !== 0,
      switchesMode: words[row + ROW.switchesMode] !== 0,
      governance:
        words[at + 7] === 0
          ? undefined
          : { predicate, size: words[at + 7], lanes: words[at + 6], isCounter: words[at + 8] !== 0, columns },
    };
  }

  /** For any word, through the table of encodings. */
  decoded(word: number, vl: number): Facts {
    this.byWord[vl >> 7] ??= new Map();
    const known = this.byWord[vl >> 7];
    if (!known.has(word)) {
      const instruction = this.executor.decode(word);
      known.set(word, instruction ? factsOf(instruction, vl) : UNDEFINED);
    }
    return known.get(word) as Facts;
  }
}
