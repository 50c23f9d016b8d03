// Integers that need more than a lane of 64 bits. The splitter cuts them into words as it does for scalar code, and here
// each word is a vector, which has that word of two lanes.
import { isConstant, type Node, type NodeOp, same } from '../../../ir/node.js';
import { fits } from '../../../ir/ranges.js';
import { is, type Op, TRUE } from '../../op.js';
import { Splitter, type Words } from '../../splitter.js';
import { signedOf, WORDS, word } from '../words.js';
import type { Lanes, Packer } from './packer.js';
import { shuffle } from './shuffles.js';
import * as v from './vectors.js';

type Binary = (a: Op, b: Op) => Op;

/** Constants stay words for as long as they can, so that they fold. */
const lifted = (a: Op): Op => (a.type === 'v128' ? a : v.repeated(BigInt.asUintN(64, signedOf(a)), 64));

const folding =
  (onWords: Binary, onVectors: Binary): Binary =>
  (a, b) =>
    a.type === 'v128' || b.type === 'v128' ? onVectors(lifted(a), lifted(b)) : onWords(a, b);

const lanewise =
  (name: string): Binary =>
  (a, b) =>
    v.onIntegers(name, 64, a, b);
const skippingZero =
  (combine: Binary): Binary =>
  (a, b) =>
    is(b, 0) ? a : combine(a, b);
const add = skippingZero(folding(WORDS.add, lanewise('add')));

const shifting =
  (onWords: Binary, onVector: (a: Op, amount: number) => Op): Binary =>
  (a, amount) =>
    a.type === 'v128' ? onVector(a, amount.value) : onWords(a, amount);
const shiftLeft = shifting(WORDS.shiftLeft, (a, amount) => v.shiftLeft(a, amount, 64));
const shiftRight = shifting(WORDS.shiftRight, (a, amount) => v.shiftRight(a, amount, 64, false));
const shiftRightSigned = shifting(WORDS.shiftRightSigned, (a, amount) => v.shiftRight(a, amount, 64, true));

/** Comparisons give masks, which the splitter joins as it would any conditions. */
function maskOf(condition: Op): Op {
  const { name, args } = condition;
  if (condition.type === 'v128') return condition;
  if (name === 'constant') return condition === TRUE ? v.ONES : v.ZEROS;
  if (name === 'not') return v.invert(maskOf(args[0]));
  return (name === 'both' ? v.and : v.or)(maskOf(args[0]), maskOf(args[1]));
}

function highProduct(x: Op, y: Op): Op {
  const halves = (source: Op, order: readonly number[]): Op =>
    shuffle(Array.from({ length: 16 }, (_, at) => ({ source, index: 4 * order[at >> 2] + (at & 3) })));
  const [a, b, crossed] = [halves(x, [0, 2, 1, 3]), halves(y, [0, 2, 1, 3]), halves(y, [1, 3, 0, 2])];
  const product = (half: string, other: Op): Op => v.onIntegers(`extmul_${half}_i32x4_u`, 64, a, other);
  const upper = (value: Op): Op => shiftRight(value, word(32));
  const first = add(product('high', crossed), upper(product('low', b)));
  const second = add(product('low', crossed), v.and(first, v.lowOnes(32, 64)));
  return add(add(product('high', b), upper(first)), upper(second));
}

function unavailable(): never {
  throw new Error('bits are not counted in wide lanes');
}

const VECTOR_WORDS: Words = {
  bits: 64,
  constant: word,
  ...{ add, shiftLeft, shiftRight, shiftRightSigned },
  subtract: skippingZero(folding(WORDS.subtract, lanewise('sub'))),
  multiply: folding(WORDS.multiply, lanewise('mul')),
  highProduct: folding(WORDS.highProduct, highProduct),
  isHighProductSigned: false,
  and: folding(WORDS.and, v.and),
  or: folding(WORDS.or, v.or),
  xor: skippingZero(folding(WORDS.xor, v.xor)),
  signExtend: (a, bits) => shiftRightSigned(shiftLeft(a, word(64 - bits)), word(64 - bits)),
  leadingZeros: unavailable,
  countOnes: unavailable,
  equal: folding(WORDS.equal, lanewise('eq')),
  less: folding(WORDS.less, (a, b) => v.less(a, b, 64, true)),
  lessUnsigned: folding(WORDS.lessUnsigned, (a, b) => v.less(a, b, 64, false)),
  fromCondition: (condition) =>
    condition.name === 'constant' ? word(condition.value) : shiftRight(maskOf(condition), word(63)),
  select: (condition, a, b) =>
    condition.name === 'constant' ? (condition.value ? a : b) : v.blend(maskOf(condition), lifted(a), lifted(b)),
};

const SPLIT = new Set<NodeOp>([
  'add',
  'subtract',
  'and',
  'or',
  'xor',
  'unsigned',
  'signed',
  'within',
  'select',
  'min',
  'max',
  'less',
  'equal',
]);

const isWide = (node: Node): boolean => node.type === 'integer' && !fits(node, 64, node.min < 0);

function canSplit({ op, args }: Node): boolean {
  if (op === 'shiftLeft' || op === 'shiftRight') return isConstant(args[1]);
  return op === 'multiply' ? !args.some(isWide) : SPLIT.has(op);
}

/** Lowers the nodes of the first lane. Those that are not wide, it has packed with their partners in the second. */
class LaneSplitter extends Splitter {
  private readonly partners: Map<Node, Node> = new Map();

  constructor(
    private readonly packer: Packer,
    private readonly root: Node,
  ) {
    super(VECTOR_WORDS);
  }

  /** Tells whether the two lanes do the same. */
  match(first: Node, second: Node): boolean {
    if (isConstant(first) || isConstant(second)) return same(first, second);
    if (this.partners.has(first)) return this.partners.get(first) === second;
    this.partners.set(first, second);
    if (first.min !== second.min || first.max !== second.max) return false;
    if (this.isPacked(first)) return true;
    const isAlike = first.op === second.op && first.size === second.size && canSplit(first);
    return isAlike && first.args.every((arg, index) => this.match(arg, second.args[index]));
  }

  private isPacked(node: Node): boolean {
    const splits = node === this.root || isWide(node) || (canSplit(node) && node.args.some(isWide));
    return !splits;
  }

  private packed(node: Node): Op | undefined {
    const partner = this.partners.get(node);
    return partner && this.isPacked(node) ? this.packer.pack([node, partner], 64) : undefined;
  }

  protected override ownWord(node: Node): Op | undefined {
    return this.packed(node);
  }

  protected override test(node: Node): Op {
    return this.packed(node) ?? super.test(node);
  }

  protected override compareReals: () => never = unavailable;
}

/** Two lanes of 64 bits, whose op has an argument that is wider. */
export function fromWideValues(packer: Packer, [first, second]: Lanes): Op | undefined {
  if (!first || !second || !first.args.some(isWide)) return undefined;
  const splitter = new LaneSplitter(packer, first);
  if (!splitter.match(first, second)) return undefined;
  return first.type === 'integer' ? lifted(splitter.word(first)) : maskOf(splitter.condition(first));
}
