import { FPSR_OFFSET, Z_STRIDE } from '../../../src/core/layout.js';
import { REACH_BITS } from '../../../src/core/memory/tlb.js';
import { add } from '../../ir/arithmetic.js';
import { field } from '../../ir/bits.js';
import { both as bothNodes } from '../../ir/conditions.js';
import {
  displaced,
  type Extent,
  follows,
  isConstant,
  type Node,
  numberOf,
  type Place,
  placeOf,
} from '../../ir/node.js';
import { constant, fits, rangeFits } from '../../ir/ranges.js';
import { realOfBits as decode } from '../../ir/reals.js';
import type { Transaction, Write } from '../../ir/transaction.js';
import type { Native, Table } from '../../runtime/links.js';
import type { Operand } from '../../runtime/operands.js';
import { HIGH_WORD } from '../../runtime/scratch.js';
import { DIVIDE_64, LOCATE, ZERO_UPPER_BITS } from '../../runtime/services.js';
import { type Action, addGuard, type EntryReader, type LookUp, Lowering, type Work } from '../lowering.js';
import { type Access, both, choose, isConstant as isConstantOp, NO_OPS, Op, operation } from '../op.js';
import { shiftedOperand, wordOfOperand } from '../operands.js';
import type { Store } from '../scheduler.js';
import { HALF_BITS, HALF_VALUES } from './halves.js';
import { inWords, isInWholeWord, type MaskedWrite } from './lanes.js';
import { lowBits, nearestEven, onDoubles, realConstant, toDouble, truncate, WORDS, word } from './words.js';

const isAt = (value: Node, place: Place, bytes: number): boolean =>
  (value.op === 'load' || value.op === 'register') &&
  value.size === bytes &&
  place.space.kind === 'registers' &&
  !place.isIndexed &&
  follows(placeOf(value), 0, place);

const isFloat = (value: Node, bytes: number): boolean =>
  value.op === 'bitsOfReal' && value.size === 8 * bytes && bytes >= 4;

function operandOp(operand: Operand): Op {
  const op = new Op('operand', 'i32', NO_OPS, 0, operand);
  if (typeof operand[1] === 'number') op.mayBeOne = -1 << operand[1];
  return op;
}

const floatView = (bytes: number): string => (bytes === 4 ? 'Float32' : 'Float64');

/** Whether a value's bits need not pass through scratch memory to be read as a real. */
const convertsFreely = ({ op, args }: Node, depth = 0): boolean =>
  op === 'constant' ||
  op === 'bitsOfReal' ||
  op === 'load' ||
  (op === 'select' && (depth > 2 || (convertsFreely(args[1], depth + 1) && convertsFreely(args[2], depth + 1))));

/** Stores go a lane at a time across all registers, and each as soon as its value exists, so that few are live. */
function byLane(stores: Store[]): Store[] {
  const turns = new Map<Op, number>();
  const turnOf = (op: Op): number => {
    if (!turns.has(op)) {
      op.args.forEach(turnOf);
      turns.set(op, turns.size);
    }
    return turns.get(op) as number;
  };
  for (const { value } of stores.sort((a, b) => (a.access.offset % Z_STRIDE) - (b.access.offset % Z_STRIDE)))
    turnOf(value);
  return stores.sort((a, b) => turnOf(a.value) - turnOf(b.value));
}

/** Lowers the IR to operations on int32 and doubles. */
export class JavaScriptLowering extends Lowering {
  private readonly reals: Map<Node, Op> = new Map();

  constructor() {
    super(WORDS);
  }

  override work({ effects, laneWrites, predicateWrites, memoryWrites, scalarWrites }: Transaction): Work {
    const actions: Action[] = [];
    const raised: [Op, number][] = [];
    for (const effect of effects) {
      const { node } = effect;
      if (effect.kind === 'guard') addGuard(actions, this.condition(node), effect.guard);
      else if (effect.kind === 'raise') raised.push([this.condition(node), effect.flags]);
      else
        for (let index = 0; index < this.lengthOf(node); index++)
          actions.push({ op: this.word(node, index), guard: undefined });
    }
    const packed = new Set<Node>();
    const lower = (writes: readonly Write[]): Store[] => writes.flatMap((write) => this.scalarStores(write));
    const memory = lower(inWords(memoryWrites, packed));
    const lanes = byLane(lower(inWords(laneWrites, packed)));
    return {
      actions,
      stores: [...this.raising(raised), ...lanes, ...lower(predicateWrites), ...memory, ...lower(scalarWrites)],
    };
  }

  /** The stores that raise flags of FPSR, each where a condition holds. */
  private raising(raised: readonly (readonly [Op, number])[]): Store[] {
    const { w } = this;
    const flags = raised.reduce(
      (all, [condition, bits]) => w.or(all, w.select(condition, w.constant(bits), this.zero)),
      this.zero,
    );
    return this.setBits(FPSR_OFFSET, flags);
  }

  override scalarStores({ place, bytes, value, condition, mask }: MaskedWrite): Store[] {
    const { w } = this;
    if (isAt(value, place, bytes)) return [];
    if (mask) {
      const blend = (old: Op): Op =>
        w.or(w.and(old, w.xor(this.word(mask), word(-1))), w.and(this.word(value), this.word(mask)));
      return [this.update(place, 'Int32', 4, 'i32', blend)];
    }
    const [first, whenTrue, whenFalse] = value.args;
    if (isFloat(value, bytes))
      return [this.store(place, floatView(bytes), bytes, this.real(first), this.condition(condition))];
    if (value.op === 'select' && isFloat(whenTrue, bytes) && isAt(whenFalse, place, bytes))
      return this.scalarStores({ place, bytes, value: whenTrue, condition: bothNodes(condition, first) });
    if (value.op === 'join' && value.size >= 32 && bytes > 4) {
      const size = value.size / 8;
      return Array.from({ length: bytes / size }, (_, index) =>
        this.scalarStores({
          place: displaced(place, index * size),
          bytes: size,
          value: field(value, index * value.size, value.size),
          condition,
        }),
      ).flat();
    }
    const stores: Store[] = [];
    for (let byte = 0; byte < bytes; byte += 4) {
      const size = Math.min(bytes - byte, 4);
      stores.push(
        this.store(
          displaced(place, byte),
          this.integerView(size),
          size,
          lowBits(this.word(value, byte / 4), 8 * size),
          this.condition(condition),
        ),
      );
    }
    return stores;
  }

  override zeroing(mask: Node): Work {
    return {
      actions: [{ op: new Op('call', 'i32', [this.word(mask)], 0, ZERO_UPPER_BITS), guard: undefined }],
      stores: [],
    };
  }

  protected override integerView(bytes: number): string {
    return bytes === 4 ? 'Int32' : bytes === 2 ? 'Uint16' : 'Uint8';
  }

  protected override address({ space, base, offset, isIndexed }: Place, view: string, bytes: number): [Op, Access] {
    const op = this.word(base);
    const isFixed = isConstantOp(op);
    return [
      isFixed ? this.zero : op,
      { space: space.kind, offset: offset + (isFixed ? op.value : 0), stride: 0, bytes, view, isIndexed },
    ];
  }

  protected override lookUp(entry: EntryReader, base: Node, { from, to }: Extent): LookUp {
    const { w } = this;
    const read = (part: Parameters<EntryReader>[0]): Op => entry(part, 'Int32', 4, 'i32');
    const place = operation('add', 'i32', [read('shift'), this.word(base)]);
    if (fits(add(base, constant(from)), 32, true)) {
      const room = w.subtract(read('lowLast'), this.word(add(base, constant(to - 1))));
      return { isHit: w.equal(w.shiftRight(room, word(REACH_BITS)), this.zero), place };
    }
    const carry = w.fromCondition(w.lessUnsigned(place, this.word(base)));
    const high = w.add(w.add(read('shiftHigh'), this.word(base, 1)), carry);
    return { isHit: both(w.equal(high, this.zero), w.lessUnsigned(w.add(place, word(to - 1)), read('end'))), place };
  }

  protected override miss(address: Node, bytes: number, isWrite: boolean): Op {
    return new Op(
      'call',
      'i32',
      [this.word(address), this.word(address, 1), word(bytes), word(Number(isWrite))],
      0,
      LOCATE,
    );
  }

  protected override ownWord(node: Node, index: number): Op | undefined {
    const { w } = this;
    const [a, b] = node.args;
    switch (node.op) {
      case 'load':
      case 'register':
        return this.loadedWord(node, index);
      case 'signed':
        if (a.op !== 'load' || node.size !== 8 * a.size || a.size > 2 || isInWholeWord(a)) return undefined;
        return this.load(placeOf(a), `Int${node.size}`, a.size, 'i32');
      case 'variable':
        return node.detail === 'piece' ? this.piece : operandOp(wordOfOperand(node, index));
      case 'shiftLeft': {
        const operand = shiftedOperand(node);
        return operand && operandOp(operand);
      }
      case 'lookup':
        return this.lookup(node.detail as Table, this.word(a));
      case 'call':
        return this.callWord(node, index);
      case 'divide':
        return this.quotient(a, b, index);
      case 'min':
      case 'max': {
        if (this.lengthOf(node) > 1 || !rangeFits(a.min - b.max, a.max - b.min, 32, true)) return undefined;
        const difference = w.subtract(this.word(a), this.word(b));
        const shortfall = w.and(difference, w.shiftRightSigned(difference, word(31)));
        return node.op === 'max' ? w.subtract(this.word(a), shortfall) : w.add(this.word(b), shortfall);
      }
      case 'bitsOfReal':
        if (node.size === 64) return operation('bitsOfDouble', 'i32', [this.real(a)], index);
        if (node.size === 32) return operation('bitsOfSingle', 'i32', [this.real(a)]);
        return this.lookup(HALF_BITS, w.shiftRight(operation('bitsOfSingle', 'i32', [this.real(a)]), word(13)));
      case 'integerOfReal':
        return truncate(
          index === 0
            ? this.real(a)
            : onDoubles('floor', onDoubles('multiply', onDoubles('trunc', this.real(a)), realConstant(2 ** -32))),
        );
      default:
        return undefined;
    }
  }

  private lookup(table: Table, index: Op): Op {
    const op = operation('lookup', 'i32', [index], 0, table);
    if (table.bits < 32) op.mayBeOne = (1 << table.bits) - 1;
    return op;
  }

  private loadedWord(node: Node, index: number): Op {
    const { w } = this;
    const place = displaced(placeOf(node), 4 * index);
    const bytes = Math.min(node.size - 4 * index, 4);
    if (node.size < 4 && isInWholeWord(node)) {
      const spare = place.offset & 3;
      const whole = this.load(displaced(place, -spare), 'Int32', 4, 'i32');
      return w.and(w.shiftRight(whole, word(8 * spare)), word((1 << (8 * bytes)) - 1));
    }
    const op = this.load(place, this.integerView(bytes), bytes, 'i32');
    if (bytes < 4) op.mayBeOne = (1 << (8 * bytes)) - 1;
    return op;
  }

  private callWord(node: Node, index: number): Op {
    if (index > 0) return Object.assign(this.freshState(HIGH_WORD), { varies: node.varies });
    const [path, ...args] = node.args;
    const native = node.detail as Native;
    const words = args.flatMap((arg, at) =>
      native.args[at] === 64 ? [this.word(arg), this.word(arg, 1)] : [this.word(arg)],
    );
    const call = new Op('call', 'i32', words.length > 0 ? words : [this.zero], 0, native);
    const op = choose(this.condition(path), call, this.zero);
    call.varies = op.varies = node.varies;
    return op;
  }

  /** A zero divisor gives an infinity or a NaN, whose integer part is zero in JavaScript. */
  private quotient(a: Node, b: Node, index: number): Op {
    const { w } = this;
    if (this.lengthOf(a) === 1 && this.lengthOf(b) === 1) {
      const ratio = onDoubles('divide', this.doubleOf(a), this.doubleOf(b));
      return truncate(
        index === 0
          ? ratio
          : onDoubles('floor', onDoubles('multiply', onDoubles('trunc', ratio), realConstant(2 ** -32))),
      );
    }
    const words = [this.word(a), this.word(a, 1), this.word(b), this.word(b, 1)];
    const isShort = w.equal(w.or(words[1], words[3]), this.zero);
    const long = operation(index === 0 ? 'call' : 'callForHighWord', 'i32', words, 0, DIVIDE_64);
    return choose(isShort, index === 0 ? this.quotient(field(a, 0, 32), field(b, 0, 32), 0) : this.zero, long);
  }

  /** The value of an integer of one word. */
  private doubleOf(value: Node): Op {
    if (isConstant(value)) return realConstant(numberOf(value));
    if (fits(value, 32, true)) return toDouble(this.word(value));
    return onDoubles('add', toDouble(this.w.xor(this.word(value), word(1 << 31))), realConstant(2 ** 31));
  }

  protected override compareReals({ op, args }: Node): Op {
    return operation(
      op,
      'condition',
      args.map((arg) => this.real(arg)),
    );
  }

  private real(node: Node): Op {
    if (isConstant(node)) return realConstant(numberOf(node));
    const op = this.reals.get(node) ?? this.computeReal(node);
    this.reals.set(node, op);
    return op;
  }

  private computeReal({ op, args, size }: Node): Op {
    const [a, b, c] = args;
    if (op === 'branch') return choose(this.condition(a), this.real(b), this.real(c));
    if (op === 'nearest') return nearestEven(this.real(a));
    if (op === 'realOfInteger') return this.doubleOf(a);
    return op === 'realOfBits' ? this.realOfBits(a, size) : onDoubles(op, ...args.map((arg) => this.real(arg)));
  }

  private realOfBits(bits: Node, size: number): Op {
    const { op, args } = bits;
    const realOf = (arm: Node): Op => this.real(decode(arm, size));
    if (op === 'select' && convertsFreely(bits))
      return choose(this.condition(args[0]), realOf(args[1]), realOf(args[2]));
    if (size === 16) return operation('lookup', 'f64', [this.w.and(this.word(bits), word(0xffff))], 0, HALF_VALUES);
    if (op === 'load' && 8 * bits.size === size)
      return this.load(placeOf(bits), floatView(bits.size), bits.size, 'f64');
    return size === 32
      ? operation('singleOfBits', 'f64', [this.word(bits)])
      : operation('doubleOfBits', 'f64', [this.word(bits), this.word(bits, 1)]);
  }
}
