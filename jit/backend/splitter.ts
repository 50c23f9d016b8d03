// Splits the IR's unbounded integers into the words of a back end. A word is computed only when it is asked for, so a
// product that is cut to 32 bits costs one multiplication.
import { add, multiply, shiftLeftBy, shiftRightBy, subtract } from '../ir/arithmetic.js';
import { field } from '../ir/bits.js';
import { bigIntOf, isConstant, type Node, numberOf, withConstant } from '../ir/node.js';
import { bitsFor, fits, rangeFits, ZERO } from '../ir/ranges.js';
import { both, choose, either, FALSE, is, not, type Op, truth } from './op.js';

type Binary = (a: Op, b: Op) => Op;

/** A back end's operations on words. A shift uses as many low bits of its amount as a word needs. */
export interface Words {
  readonly bits: 32 | 64;
  /** The low bits of a value. */
  constant(value: number | bigint): Op;
  readonly add: Binary;
  readonly subtract: Binary;
  readonly multiply: Binary;
  /** The high word of a product, of signed words or of unsigned ones. */
  readonly highProduct: Binary;
  readonly isHighProductSigned: boolean;
  readonly and: Binary;
  readonly or: Binary;
  readonly xor: Binary;
  readonly shiftLeft: Binary;
  readonly shiftRight: Binary;
  readonly shiftRightSigned: Binary;
  signExtend(a: Op, bits: number): Op;
  leadingZeros(a: Op): Op;
  countOnes(a: Op, bits: number): Op;
  readonly equal: Binary;
  readonly less: Binary;
  readonly lessUnsigned: Binary;
  /** 0 or 1. */
  fromCondition(condition: Op): Op;
  /** Without a branch, which vector data would mispredict. */
  select(condition: Op, a: Op, b: Op): Op;
}

export abstract class Splitter {
  protected readonly zero: Op;
  private readonly words: Map<Node, Op[]> = new Map();
  private readonly conditions: Map<Node, Op> = new Map();

  constructor(readonly w: Words) {
    this.zero = w.constant(0);
  }

  /** A word that the back end has its own way to: any of a load, call, variable, look-up, quotient or conversion. */
  protected abstract ownWord(node: Node, index: number): Op | undefined;
  protected abstract compareReals(node: Node): Op;

  protected lengthOf({ min, max }: Node): number {
    return bitsFor(min, max, this.w.bits) / this.w.bits;
  }

  private signOf(word: Op): Op {
    return this.w.shiftRightSigned(word, this.w.constant(this.w.bits - 1));
  }

  /** A word of an integer's two's complement. */
  word(node: Node, index = 0): Op {
    const { w } = this;
    if (index < 0) return this.zero;
    if (isConstant(node))
      return w.constant(index === 0 ? (node.detail as number) : bigIntOf(node) >> BigInt(w.bits * index));
    const length = index === 0 ? 1 : this.lengthOf(node);
    if (index >= length) return node.min >= 0 ? this.zero : this.signOf(this.word(node, length - 1));
    let known = this.words.get(node);
    if (!known) {
      known = [];
      this.words.set(node, known);
    }
    known[index] ??= this.ownWord(node, index) ?? this.compute(node, index);
    return known[index];
  }

  condition(node: Node): Op {
    if (isConstant(node)) return truth(node.detail === 1);
    const op = this.conditions.get(node) ?? this.test(node);
    this.conditions.set(node, op);
    return op;
  }

  protected test(node: Node): Op {
    const { w } = this;
    const [a, b] = node.args;
    if (a.type === 'real') return this.compareReals(node);
    switch (node.op) {
      case 'not':
        return not(this.condition(a));
      case 'both':
        return both(this.condition(a), this.condition(b));
      case 'either':
        return either(this.condition(a), this.condition(b));
      case 'less':
        return this.less(a, b);
      case 'bit':
        return this.hasBit(this.word(a, Math.floor(node.size / w.bits)), node.size % w.bits);
      default: {
        const words = bitsFor(Math.min(a.min, b.min), Math.max(a.max, b.max), w.bits) / w.bits;
        if (words === 1) return w.equal(this.word(a), this.word(b));
        let difference = this.zero;
        for (let index = 0; index < words; index++)
          difference = w.or(difference, w.xor(this.word(a, index), this.word(b, index)));
        return w.equal(difference, this.zero);
      }
    }
  }

  private hasBit(word: Op, index: number): Op {
    const { w, zero } = this;
    return index === w.bits - 1 ? w.less(word, zero) : not(w.equal(w.and(word, w.constant(1n << BigInt(index))), zero));
  }

  /** Whether the low words of `a` are below those of `b`, unsigned. */
  private lowWordsLess(a: Node, b: Node, words: number): Op {
    const { w } = this;
    let result = FALSE;
    for (let index = 0; index < words; index++) {
      const [x, y] = [this.word(a, index), this.word(b, index)];
      result = result === FALSE ? w.lessUnsigned(x, y) : either(w.lessUnsigned(x, y), both(w.equal(x, y), result));
    }
    return result;
  }

  private less(a: Node, b: Node): Op {
    const { w } = this;
    const [min, max] = [Math.min(a.min, b.min), Math.max(a.max, b.max)];
    const words = bitsFor(min, max, w.bits) / w.bits;
    const exponent = words === 2 && min >= 0 && isConstant(b) ? Math.log2(b.min) : -1;
    if (exponent >= 0 && exponent < 32 && Number.isInteger(exponent))
      return w.equal(w.or(this.word(a, 1), w.shiftRight(this.word(a), w.constant(exponent))), this.zero);
    if (!rangeFits(min, max, w.bits * words, true)) return this.lowWordsLess(a, b, words);
    const [x, y] = [this.word(a, words - 1), this.word(b, words - 1)];
    return words === 1 ? w.less(x, y) : either(w.less(x, y), both(w.equal(x, y), this.lowWordsLess(a, b, words - 1)));
  }

  protected compute(node: Node, index: number): Op {
    const { w } = this;
    const { op, args, size } = node;
    const [a, b, c] = args;
    switch (op) {
      case 'add': {
        const sum = w.add(this.word(a, index), this.word(b, index));
        const carriesNothing = index === 0 || (index === 1 && (is(this.word(a), 0) || is(this.word(b), 0)));
        return carriesNothing ? sum : w.add(sum, w.fromCondition(this.lowWordsLess(node, b, index)));
      }
      case 'subtract':
        return w.subtract(
          w.subtract(this.word(a, index), this.word(b, index)),
          w.fromCondition(this.lowWordsLess(a, b, index)),
        );
      case 'multiply':
        return index === 0 ? w.multiply(this.word(a), this.word(b)) : this.productWord(a, b, index);
      case 'and':
      case 'or':
      case 'xor':
        return w[op](this.word(a, index), this.word(b, index));
      case 'shiftLeft':
        return isConstant(b) ? this.wordFromBit(a, w.bits * index - numberOf(b)) : this.shiftedLeft(a, b, index);
      case 'shiftRight':
        if (isConstant(b)) return this.wordFromBit(a, w.bits * index + numberOf(b));
        return this.byWords(b, index, 1, (at) => this.wordAt(a, at, this.word(b)));
      case 'unsigned':
      case 'signed': {
        const bits = size - w.bits * index;
        // A field within one word owes nothing to the next.
        const isWithinWord = index === 0 && withConstant(a, 'shiftRight') && numberOf(a.args[1]) + size <= w.bits;
        const whole = isWithinWord ? w.shiftRight(this.word(a.args[0]), this.word(a.args[1])) : this.word(a, index);
        if (bits >= w.bits) return whole;
        return op === 'signed'
          ? w.signExtend(whole, bits)
          : w.and(whole, w.constant(bits < 32 ? 2 ** bits - 1 : (1n << BigInt(bits)) - 1n));
      }
      case 'join': {
        let result = this.zero;
        for (let at = Math.floor((w.bits * index) / size); at < args.length && at * size < w.bits * (index + 1); at++)
          result = w.or(result, this.wordFromBit(args[at], w.bits * index - at * size));
        return result;
      }
      case 'within':
        return this.word(a, index);
      case 'select':
        return w.select(this.condition(a), this.word(b, index), this.word(c, index));
      case 'branch':
        return choose(this.condition(a), this.word(b, index), this.word(c, index));
      case 'min':
      case 'max':
        return w.select(
          this.less(a, b),
          this.word(op === 'min' ? a : b, index),
          this.word(op === 'min' ? b : a, index),
        );
      case 'abs': {
        const length = this.lengthOf(a);
        const sign = this.word(a, length);
        if (length === 1) return w.subtract(w.xor(this.word(a), sign), sign);
        return w.select(w.less(sign, this.zero), this.word(subtract(ZERO, a), index), this.word(a, index));
      }
      case 'ones':
        return this.onesWord(a, index);
      case 'leadingZeros':
      case 'countOnes':
        return this.countBits(node);
      default:
        throw new Error(`there is no way to lower ${op}`);
    }
  }

  private productWord(a: Node, b: Node, index: number): Op {
    const { w } = this;
    const [lengthOfA, lengthOfB] = [this.lengthOf(a), this.lengthOf(b)];
    if (lengthOfA === 1 && lengthOfB === 1) {
      // A factor whose top bit is read the wrong way puts the high word out by the other factor.
      const error = (x: Node, y: Node): Op =>
        fits(x, w.bits, w.isHighProductSigned) ? this.zero : w.and(this.signOf(this.word(x)), this.word(y));
      const correct = w.isHighProductSigned ? w.add : w.subtract;
      return correct(correct(w.highProduct(this.word(a), this.word(b)), error(a, b)), error(b, a));
    }
    // Only the top digit has a sign.
    const digit = (x: Node, at: number, length: number): Node =>
      at === length - 1 ? shiftRightBy(x, w.bits * at) : field(x, w.bits * at, w.bits);
    let total = ZERO;
    for (let i = 0; i < lengthOfA; i++) {
      for (let j = 0; j < lengthOfB; j++)
        total = add(total, shiftLeftBy(multiply(digit(a, i, lengthOfA), digit(b, j, lengthOfB)), w.bits * (i + j)));
    }
    return this.word(total, index);
  }

  /** The word that starts at a bit, which may be below zero. */
  private wordFromBit(value: Node, bit: number): Op {
    const { w } = this;
    const index = Math.floor(bit / w.bits);
    return this.wordAt(value, index, w.constant(bit - w.bits * index));
  }

  /** The word that starts some bits, fewer than a word has, into word `index`. */
  private wordAt(value: Node, index: number, amount: Op): Op {
    const { w } = this;
    const word = this.word(value, index);
    if (is(amount, 0)) return word;
    if (index >= this.lengthOf(value) - 1) return (value.min < 0 ? w.shiftRightSigned : w.shiftRight)(word, amount);
    const next = this.word(value, index + 1);
    const above =
      amount.name === 'constant'
        ? w.shiftLeft(next, w.constant(w.bits - amount.value))
        : w.shiftLeft(w.shiftLeft(next, w.constant(1)), w.xor(amount, w.constant(w.bits - 1)));
    return w.or(w.shiftRight(word, amount), above);
  }

  private shiftedLeft(value: Node, amount: Node, index: number): Op {
    const { w } = this;
    return this.byWords(amount, index, -1, (at) => {
      const below = w.shiftRight(
        w.shiftRight(this.word(value, at - 1), w.constant(1)),
        w.xor(this.word(amount), w.constant(w.bits - 1)),
      );
      return w.or(w.shiftLeft(this.word(value, at), this.word(amount)), below);
    });
  }

  /** Moves whole words by the upper bits of a variable amount, one stage for each bit. */
  private byWords(amount: Node, index: number, direction: 1 | -1, within: (index: number) => Op): Op {
    const { w } = this;
    const lowest = Math.log2(w.bits);
    const stage = (bit: number, at: number): Op => {
      if (bit < lowest) return within(at);
      return w.select(
        this.hasBit(this.word(amount), bit),
        stage(bit - 1, at + direction * (1 << (bit - lowest))),
        stage(bit - 1, at),
      );
    };
    return stage(31 - Math.clz32(amount.max), index);
  }

  private onesWord(count: Node, index: number): Op {
    const { w } = this;
    const rest = w.add(this.word(count), w.constant(-w.bits * index));
    const bits = count.min >= w.bits * index ? rest : w.and(rest, w.xor(this.signOf(rest), w.constant(-1)));
    const partial = w.add(w.shiftLeft(w.constant(1), bits), w.constant(-1));
    return count.max < w.bits * (index + 1)
      ? partial
      : w.or(partial, this.signOf(w.subtract(w.constant(w.bits - 1), bits)));
  }

  private countBits({ op, args: [value], size }: Node): Op {
    const { w } = this;
    const words = Math.ceil(size / w.bits);
    let count = this.zero;
    for (let index = 0; index < words; index++) {
      const word = this.word(value, index);
      if (op === 'countOnes') count = w.add(count, w.countOnes(word, Math.min(size - w.bits * index, w.bits)));
      else count = w.add(w.leadingZeros(word), w.select(w.equal(word, this.zero), count, this.zero));
    }
    return op === 'countOnes' ? count : w.add(count, w.constant(size - w.bits * words));
  }
}
