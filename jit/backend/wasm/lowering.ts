import { FPSR_OFFSET } from '../../../src/core/layout.js';
import { add } from '../../ir/arithmetic.js';
import { FALSE, TRUE } from '../../ir/conditions.js';
import {
  displaced,
  type Extent,
  follows,
  is,
  isConstant,
  type Node,
  numberOf,
  type Place,
  placeOf,
  withConstant,
} from '../../ir/node.js';
import { fits, ZERO } from '../../ir/ranges.js';
import type { Transaction, Vector, Write } from '../../ir/transaction.js';
import { statePlace } from '../../plan/parts.js';
import type { Native } from '../../runtime/links.js';
import type { Operand } from '../../runtime/operands.js';
import { WIDE_REGISTERS, zOffset } from '../../runtime/scratch.js';
import { CURRENT_FLAGS } from '../../runtime/services.js';
import { type Action, addGuard, type EntryReader, type LookUp, Lowering, type Work } from '../lowering.js';
import { type Access, both, choose, NO_OPS, not, Op, operation } from '../op.js';
import { shiftedOperand, wordOfOperand } from '../operands.js';
import type { Store } from '../scheduler.js';
import { type Batch, inProgramOrder } from './effects.js';
import { allHold, anyHolds } from './lanes/masks.js';
import { chunksOf, column } from './lanes/packer.js';
import { Packing, type Scalars } from './lanes/packing.js';
import * as v from './lanes/vectors.js';
import { inLanes, neighbours } from './stores.js';
import { laneBitsOf } from './symbols.js';
import { narrowed, WORDS, widened, word } from './words.js';

/** An address as a part that all pieces share, and the bytes from one piece to the next. */
function splitStride(base: Node): [Node, number] {
  if (!base.varies) return [base, 0];
  if (base.op === 'variable') return [ZERO, 1];
  if (base.op === 'add') {
    const [[a, x], [b, y]] = base.args.map(splitStride);
    return [add(a, b), x + y];
  }
  const isScaled = withConstant(base, 'multiply') || withConstant(base, 'shiftLeft');
  const [rest, stride] = isScaled ? splitStride(base.args[0]) : [base, 0];
  if (!is(rest, 0)) return [base, 0];
  return [ZERO, stride * (base.op === 'multiply' ? numberOf(base.args[1]) : 2 ** numberOf(base.args[1]))];
}

const operandOp = (operand: Operand): Op => new Op('operand', 'i64', NO_OPS, 0, operand);

function operandWord(variable: Node): Op {
  const [low, high] = [0, 1].map((index) => operandOp(wordOfOperand(variable, index)));
  return fits(variable, 32, true) ? low : WORDS.or(widened(narrowed(low)), WORDS.shiftLeft(high, word(32)));
}

/** The sizes, largest first, in which so many bytes of a word are moved. */
const piecesOf = (bytes: number): number[] => [8, 4, 2, 1].filter((size) => bytes & size);

/** The condition that a bit of a predicate stands for. */
const conditionOf = (part: Node): Node | undefined =>
  isConstant(part)
    ? is(part, 0)
      ? FALSE
      : is(part, 1)
        ? TRUE
        : undefined
    : part.op === 'select' && is(part.args[1], 1) && is(part.args[2], 0)
      ? part.args[0]
      : undefined;

/** Lowers the IR to operations on 64-bit words and 128-bit vectors. Reals are always in vectors. */
export class WasmLowering extends Lowering implements Scalars {
  private packer: Packing | undefined = undefined;

  constructor() {
    super(WORDS);
  }

  private get packing(): Packing {
    this.packer ??= new Packing(this);
    return this.packer;
  }

  /** Going in order, a guard or a call never comes to need a vector that has lanes from after it. */
  override work(transaction: Transaction): Work {
    const actions: Action[] = [];
    const stores: Store[] = [];
    for (const item of inProgramOrder(transaction)) {
      if ('elements' in item) this.produce(item);
      else if (item[0].kind === 'guard') this.guard(item, item[0].guard, actions);
      else if (item[0].kind === 'raise') stores.push(this.raise(item, item[0].flags));
      else if (item[0].kind === 'locate') actions.push({ op: this.word(item[0].node), guard: undefined });
      else actions.push(...this.calls(item.map(({ node }) => node)).map((op) => ({ op, guard: undefined })));
    }
    const { laneWrites, predicateWrites, memoryWrites, scalarWrites } = transaction;
    for (const run of neighbours(laneWrites)) stores.push(...this.vectorStores(run));
    for (const write of predicateWrites) stores.push(...this.scalarStores(write));
    for (const run of neighbours(memoryWrites)) {
      const isScalar =
        run.length === 1 ||
        (run[0].bytes >= 4 &&
          run.length === 2 &&
          run.every(({ value }) => this.packing.isScalar(value) && !isConstant(value)));
      stores.push(...(isScalar ? run.flatMap((write) => this.scalarStores(write)) : this.vectorStores(run)));
    }
    for (const write of scalarWrites) stores.push(...this.scalarStores(write));
    return { actions, stores };
  }

  /** Packs an instruction's result as it stands, so that later ones find their lanes in it. */
  private produce({ size, elements }: Vector): void {
    const bits = Math.min(size, 64);
    const lanes = elements.flatMap((element) => inLanes(element, size));
    for (const chunk of chunksOf(lanes, bits)) this.packing.produce(chunk, bits);
  }

  private guard(batch: Batch, kind: NonNullable<Action['guard']>, actions: Action[]): void {
    const nodes = batch.map(({ node }) => node);
    if (kind === 'result' && !nodes.every((node) => this.packing.isScalar(node)))
      addGuard(actions, allHold(this.packing, nodes), kind);
    else for (const node of nodes) addGuard(actions, this.condition(node), kind);
  }

  private raise(batch: Batch, flags: number): Store {
    const { w } = this;
    const isRaised = anyHolds(
      this.packing,
      batch.map(({ node }) => node),
    );
    const [before, old] = [0, 1].map(() => Object.assign(this.freshState(FPSR_OFFSET), { varies: isRaised.varies }));
    const isNew = not(w.equal(w.and(before, word(flags)), word(flags)));
    return { ...this.storeState(FPSR_OFFSET, w.or(old, word(flags))), condition: both(isNew, isRaised) };
  }

  /** The op of a call has a vector for each argument, and then a bit for each lane to do. */
  private calls(nodes: readonly Node[]): Op[] {
    const { packing } = this;
    const native = nodes[0].detail as Native;
    const bits = laneBitsOf(native);
    if (native === CURRENT_FLAGS) return nodes.map((node) => this.word(node));
    return chunksOf(nodes, bits).map((lanes) => {
      const paths = column(lanes, 0);
      const mask = paths.every((path) => path === TRUE) ? word(15) : v.topBitsOf(packing.pack(paths, bits), bits);
      const args = native.args.map((_, index) => packing.pack(column(lanes, index + 1), bits));
      const call = new Op('call', 'v128', [...args, narrowed(WORDS.and(mask, word(2 ** lanes.length - 1)))], 0, native);
      const op = choose(anyHolds(packing, paths), call, v.ZEROS);
      call.varies = op.varies = lanes.some(({ varies }) => varies) || op.varies;
      packing.router.settle(lanes, op, bits, true);
      return op;
    });
  }

  private vectorStores(run: readonly Write[]): Store[] {
    const [{ place, bytes: laneBytes, condition }] = run;
    const [bits, bytes] = [8 * laneBytes, run.length * laneBytes];
    const value = this.packing.pack(
      run.map((write) => write.value),
      bits,
    );
    const view = bytes === 16 ? 'v128.store' : `v128.store${8 * bytes}_lane`;
    if (run.every((write) => write.condition === condition)) {
      const isUnchanged = place.space.kind === 'registers' && value === this.loadVector(place, 'load', 16);
      return isUnchanged ? [] : [this.store(place, view, bytes, value, this.condition(condition))];
    }
    const mask = this.packing.pack(
      run.map((write) => write.condition),
      bits,
    );
    const [base, access] = this.address(place, view, bytes);
    const old = new Op('fresh', 'v128', [base], 0, {
      ...access,
      view: bytes === 16 ? 'v128.load' : 'v128.load64_zero',
    });
    old.varies ||= access.stride !== 0;
    return [{ access, base, value: v.blend(mask, value, old), condition: this.condition(TRUE) }];
  }

  override scalarStores({ place, bytes, value, condition }: Write): Store[] {
    const isUnchanged = value.op === 'register' && value.size === bytes && follows(placeOf(value), 0, place);
    const stores: Store[] = [];
    for (let start = 0; start < bytes && !isUnchanged; ) {
      const [size] = piecesOf(Math.min(bytes - start, 8));
      const bits = this.w.shiftRight(this.word(value, start >> 3), word(8 * (start & 7)));
      stores.push(
        this.store(displaced(place, start), this.integerView(size, true), size, bits, this.condition(condition)),
      );
      start += size;
    }
    return stores;
  }

  override zeroing(mask: Node, vl: number): Work {
    const { w } = this;
    if (!isConstant(mask))
      return {
        actions: [{ op: new Op('service', 'i32', [narrowed(this.word(mask))], 0, 'zero'), guard: undefined }],
        stores: [],
      };
    const stores = [
      this.storeState(WIDE_REGISTERS, w.and(this.freshState(WIDE_REGISTERS), w.xor(this.word(mask), word(-1)))),
    ];
    for (let n = 0; n < 32; n++) {
      for (let byte = 16; (numberOf(mask) >>> n) & 1 && byte < vl / 8; byte += 16)
        stores.push(this.store(statePlace(zOffset(n) + byte), 'v128.store', 16, v.ZEROS));
    }
    return { actions: [], stores };
  }

  protected override integerView(bytes: number, isStore = false): string {
    return `i64.${isStore ? 'store' : 'load'}${bytes === 8 ? '' : 8 * bytes}${isStore || bytes === 8 ? '' : '_u'}`;
  }

  /** An instruction's own offset does not wrap round, so it serves only where nothing is negative. */
  protected override address({ space, base, offset, isIndexed }: Place, view: string, bytes: number): [Op, Access] {
    const [rest, stride] = splitStride(base);
    const access = { space: space.kind, offset, stride, bytes, view, isIndexed };
    const isNear = isConstant(rest) && fits(rest, 31, false) && numberOf(rest) + offset >= 0;
    if (isNear) return [this.zero, { ...access, offset: offset + numberOf(rest) }];
    if (isIndexed || (rest.min >= 0 && offset >= 0)) return [this.word(rest), access];
    return [this.w.add(this.word(rest), word(offset)), { ...access, offset: 0 }];
  }

  protected override lookUp(entry: EntryReader, base: Node, { to }: Extent): LookUp {
    const { w } = this;
    const place = w.add(this.word(base), entry('shift', 'i64.load', 8, 'i64'));
    const isHit = w.lessUnsigned(w.add(place, word(to - 1)), entry('end', 'i64.load32_u', 4, 'i64'));
    return { isHit, place: widened(narrowed(place)) };
  }

  protected override miss(address: Node, bytes: number, isWrite: boolean): Op {
    return widened(new Op('miss', 'i32', [this.word(address)], 2 * bytes + Number(isWrite)));
  }

  loadVector(place: Place, name: string, bytes: number): Op {
    return this.load(place, `v128.${name}`, bytes, 'v128');
  }

  protected override ownWord(node: Node, index: number): Op | undefined {
    const { w } = this;
    const { op, args, size } = node;
    const held = this.packer && this.heldWord(node, index);
    if (held) return held;
    switch (op) {
      case 'load':
      case 'register': {
        const bytes = Math.min(size - 8 * index, 8);
        const [sizes, place] = [piecesOf(bytes), displaced(placeOf(node), 8 * index)];
        if (sizes.length === 1) return this.load(place, this.integerView(bytes), bytes, 'i64');
        return w.and(this.load(place, this.integerView(8), 8, 'i64'), word(2 ** (8 * bytes) - 1));
      }
      case 'signed':
        if (args[0].op !== 'load' || size !== 8 * args[0].size || (size !== 8 && size !== 16 && size !== 32))
          return undefined;
        return this.load(placeOf(args[0]), `i64.load${size}_s`, size / 8, 'i64');
      case 'unsigned':
        return this.rotation(node);
      case 'variable':
        return node.detail === 'piece' ? this.piece : operandWord(node);
      case 'shiftLeft': {
        const operand = shiftedOperand(node);
        return operand && (operand[1] === 'bit' ? widened(narrowed(operandOp(operand))) : operandOp(operand));
      }
      case 'call':
        return widened(new Op('service', 'i32', [v.int32(0)], 0, 'settle'));
      case 'lookup':
        return operation('lookup', 'i64', [this.word(args[0])], 0, node.detail);
      case 'divide':
        return this.quotient(args[0], args[1]);
      case 'join':
        return this.predicateWord(node, index);
      case 'bitsOfReal':
      case 'integerOfReal':
        return v.laneOf(this.packing.pack([node], 64), 0, 64);
      default:
        return undefined;
    }
  }

  /** A word that a lane of some vector holds already. */
  private heldWord(node: Node, index: number): Op | undefined {
    const isCut = (node.op === 'signed' || node.op === 'unsigned') && node.size <= 64;
    const { router } = this.packing;
    const whole = router.homeOf(node, 8) ?? router.homeOf(node, 1);
    const isWhole = whole && (whole.bytes === 8 || fits(node, 8 * whole.bytes, node.min < 0));
    const home = isWhole ? whole : isCut ? router.homeOf(node.args[0], node.size / 8) : undefined;
    if (!home || index > 0) return undefined;
    const bits = 8 * home.bytes;
    const lane = v.laneOf(home.source, home.start / home.bytes, bits);
    const size = isWhole ? bits : node.size;
    if (size === 64) return lane;
    if (node.min < 0) return this.w.signExtend(lane, size);
    return size === bits ? lane : this.w.and(lane, word((1n << BigInt(size)) - 1n));
  }

  /** What `rotateRight` gives for a whole word or half of one. */
  private rotation({ args: [both], size }: Node): Op | undefined {
    if (both.op !== 'or' || (size !== 32 && size !== 64)) return undefined;
    const [right, left] = ['shiftRight', 'shiftLeft'].map((op) => both.args.find((arg) => arg.op === op));
    if (!right || !left || right.args[0] !== left.args[0] || !fits(right.args[0], size, false)) return undefined;
    const [[value, amount], rest] = [right.args, left.args[1]];
    const isRest = isConstant(amount)
      ? is(rest, size - numberOf(amount))
      : rest.op === 'subtract' && is(rest.args[0], size) && rest.args[1] === amount;
    if (!isRest) return undefined;
    const args = [this.word(value), this.word(amount)];
    return size === 64 ? operation('i64.rotr', 'i64', args) : widened(operation('i32.rotr', 'i32', args.map(narrowed)));
  }

  private quotient(a: Node, b: Node): Op {
    const [top, bottom] = [this.word(a), this.word(b)];
    const isShort = fits(a, 32, false) && fits(b, 32, false);
    const result = isShort
      ? widened(operation('i32.div_u', 'i32', [narrowed(top), narrowed(bottom)]))
      : operation(a.min < 0 || b.min < 0 ? 'i64.div_s' : 'i64.div_u', 'i64', [top, bottom]);
    return choose(this.w.equal(bottom, this.zero), this.zero, result);
  }

  /** The bits of a predicate, from a condition on each lane. */
  private predicateWord({ args, size }: Node, index: number): Op | undefined {
    const { w } = this;
    if (
      size > 8 ||
      args.length * size <= 8 ||
      args.some((part) => !conditionOf(part)) ||
      args.every((part) => this.packing.isScalar(part))
    )
      return undefined;
    const conditions = args.slice((64 * index) / size, (64 * index + 64) / size).map(conditionOf);
    return chunksOf(conditions, 8 * size).reduce((result, chunk, at) => {
      const elements = chunk.reduce((bits, _, lane) => bits | (1 << (lane * size)), 0);
      const bits = w.and(v.topBitsOf(this.packing.pack(chunk, 8 * size), 8), word(elements));
      return w.or(result, w.shiftLeft(bits, word(16 * at)));
    }, this.zero);
  }

  protected override compareReals(node: Node): Op {
    return allHold(this.packing, [node]);
  }
}
