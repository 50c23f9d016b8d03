// The top of a decoding tree, which tells the encodings apart.
import type { Encoding } from '../../src/isa/format.js';
import { FORMATS } from '../../src/isa/table.js';
import { NODE_BITS, type Words } from './words.js';

/** The root is worth more bits than other nodes. */
const ROOT_BITS = 11;

/** The neighbouring bits that say most about some encodings, of those that are not known yet. */
function windowFor(encodings: readonly Encoding[], known: number, most: number): [low: number, width: number] {
  const shares = Array.from(
    { length: 32 },
    (_, bit) => encodings.filter(({ mask }) => mask & ~known & (1 << bit)).length / encodings.length,
  );
  // A bit that few encodings fix would only make the node larger.
  const price = Math.max(...shares) / 4;
  let [best, window]: [number, [number, number]] = [0, [0, 0]];
  for (let low = 0; low < 32; low++) {
    for (let width = 1, worth = 0; width <= most && low + width <= 32; width++) {
      worth += shares[low + width - 1] - price;
      if (worth > best) [best, window] = [worth, [low, width]];
    }
  }
  return window;
}

export class EncodingFinder {
  private readonly numbers: ReadonlyMap<Encoding, number> = new Map(
    FORMATS.flatMap(({ encodings }) => encodings).map((encoding, number) => [encoding, number]),
  );
  private readonly nodes = new Map<string, number>();

  constructor(
    private readonly words: Words,
    /** The rest of the tree for one encoding, given where its reserved values lead. */
    private readonly treeOf: (encoding: Encoding, otherwise: number) => number,
  ) {}

  get root(): number {
    return this.node([...this.numbers.keys()], 0);
  }

  /** For the encodings that agree with the known bits. Where several match a word, the first wins. */
  private node(encodings: readonly Encoding[], known: number): number {
    if (encodings.length === 0) return 0;
    const key = encodings.map((encoding) => `${this.numbers.get(encoding)} ${encoding.mask & ~known}`).join();
    if (!this.nodes.has(key)) this.nodes.set(key, this.newNode(encodings, known));
    return this.nodes.get(key) as number;
  }

  private newNode(encodings: readonly Encoding[], known: number): number {
    const [first, ...rest] = encodings;
    if ((first.mask & ~known) === 0) return this.treeOf(first, this.node(rest, known));
    const [low, width] = windowFor(encodings, known, known === 0 ? ROOT_BITS : NODE_BITS);
    const window = (2 ** width - 1) << low;
    return this.words.node(low, width, (bits) =>
      this.node(
        encodings.filter(({ mask, value }) => (((bits << low) ^ value) & mask & window & ~known) === 0),
        known | window,
      ),
    );
  }
}
