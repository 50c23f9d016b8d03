import { PAGE_SHIFT } from '../../src/core/addresses.js';
import { ARENA } from '../../src/core/arena.js';
import { ENTRY, ENTRY_SHIFT, SLOT_MASK } from '../../src/core/memory/tlb.js';
import { add } from '../ir/arithmetic.js';
import type { Extent, Node, Place } from '../ir/node.js';
import { constant } from '../ir/ranges.js';
import type { GuardKind, Transaction, Write } from '../ir/transaction.js';
import { type Access, choose, is, isConstant, NO_OPS, Op, type OpType, same, TRUE } from './op.js';
import type { Store } from './scheduler.js';
import { Splitter } from './splitter.js';

/** A condition that must hold, or without `guard` an op that must be computed at this point. */
export interface Action {
  readonly op: Op;
  readonly guard: GuardKind | undefined;
}

/** What a transaction's code must do, in order. */
export interface Work {
  readonly actions: readonly Action[];
  readonly stores: readonly Store[];
}

/** Reads a part of one entry of the TLB, in a view that the back end names. */
export type EntryReader = (part: keyof typeof ENTRY, view: string, bytes: number, type: OpType) => Op;

export interface LookUp {
  readonly isHit: Op;
  /** That of the base, if it is a hit. */
  readonly place: Op;
}

/** Lowers the nodes of one transaction to a back end's ops. */
export abstract class Lowering extends Splitter {
  protected readonly piece: Op = Object.assign(new Op('variable', this.zero.type, NO_OPS, 0, 'piece'), {
    varies: true,
  });
  private readonly lookUps: Map<Extent, Map<Node, LookUp>> = new Map();
  private readonly loads: Map<number, Op[]> = new Map();

  abstract work(transaction: Transaction): Work;
  abstract scalarStores(write: Write): Store[];
  /** What zeroes the Z registers in a mask above bit 127, and clears their bits of `WIDE_REGISTERS`. */
  abstract zeroing(mask: Node, vl: number): Work;
  /** The back end's name for an unsigned integer of some bytes. */
  protected abstract integerView(bytes: number, isStore?: boolean): string;
  /** The op for a place's base, and what is added to it. */
  protected abstract address(place: Place, view: string, bytes: number): [Op, Access];

  /** Looks the bytes near a base up in their entry. */
  protected abstract lookUp(entry: EntryReader, base: Node, extent: Extent): LookUp;
  /** Has a miss served, and gives the place or 0. */
  protected abstract miss(address: Node, bytes: number, isWrite: boolean): Op;

  protected override test(node: Node): Op {
    return node.op === 'inTlb' ? this.sharedLookUp(node).isHit : super.test(node);
  }

  protected override compute(node: Node, index: number): Op {
    const { op, args } = node;
    if (op === 'place') return this.sharedLookUp(node).place;
    if (op !== 'locate') return super.compute(node, index);
    const [path, base] = args;
    const { from, to, isWrite } = node.detail as Extent;
    const [first, extent] = [add(base, constant(from)), { from: 0, to: to - from, isWrite }];
    // A part that the two had in common might be read before another miss, and the rest after it.
    const lookUp = (): LookUp => this.lookUp(this.entryOf(first, extent), first, extent);
    const place = choose(lookUp().isHit, lookUp().place, this.miss(first, extent.to, isWrite));
    return choose(this.condition(path), place, this.zero);
  }

  /** A check and its place have one look-up, so that only the place stays live between them. */
  private sharedLookUp({ args: [base], detail }: Node): LookUp {
    const extent = detail as Extent;
    const known = this.lookUps.get(extent) ?? new Map<Node, LookUp>();
    if (!known.has(base))
      this.lookUps.set(extent, known.set(base, this.lookUp(this.entryOf(base, extent), base, extent)));
    return known.get(base) as LookUp;
  }

  /** Each read is an op of its own, since a miss may change an entry between two accesses. */
  private entryOf(base: Node, { from, isWrite }: Extent): EntryReader {
    const { w } = this;
    const page = w.shiftRight(this.word(add(base, constant(from))), w.constant(PAGE_SHIFT - ENTRY_SHIFT));
    const slot = w.and(page, w.constant(SLOT_MASK << ENTRY_SHIFT));
    const start = (isWrite ? ARENA.writeTlb : ARENA.readTlb) + (isConstant(slot) ? slot.value : 0);
    return (part, view, bytes, type) =>
      new Op('fresh', type, [isConstant(slot) ? this.zero : slot], 0, {
        ...stateAccess(start + ENTRY[part], view),
        bytes,
      });
  }

  protected load(place: Place, view: string, bytes: number, type: OpType): Op {
    const [base, access] = this.address(place, view, bytes);
    const known = this.loads.get(access.offset) ?? [];
    for (const op of known) {
      const other = op.detail as Access;
      if (
        other.view === view &&
        other.space === access.space &&
        other.stride === access.stride &&
        same(op.args[0], base)
      )
        return op;
    }
    const op = new Op('load', type, [base], 0, access);
    op.varies ||= access.stride !== 0;
    this.loads.set(access.offset, [...known, op]);
    return op;
  }

  protected store(place: Place, view: string, bytes: number, value: Op, condition: Op = TRUE): Store {
    const [base, access] = this.address(place, view, bytes);
    return { access, base, value, condition };
  }

  /** A store of what is made of the bytes that are there at the last moment, which an earlier store may have changed. */
  protected update(place: Place, view: string, bytes: number, type: OpType, change: (old: Op) => Op): Store {
    const [base, access] = this.address(place, view, bytes);
    const old = new Op('fresh', type, [base], 0, access);
    old.varies ||= access.stride !== 0;
    return { access, base, value: change(old), condition: TRUE };
  }

  /** A word of the CPU's state as it is just now. */
  freshState(offset: number): Op {
    const access = stateAccess(offset, this.integerView(4));
    return new Op('fresh', this.zero.type, [this.zero], 0, access);
  }

  storeState(offset: number, value: Op): Store {
    return { access: stateAccess(offset, this.integerView(4, true)), base: this.zero, value, condition: TRUE };
  }

  /** Sets bits of a word of the CPU's state. */
  setBits(offset: number, bits: Op): Store[] {
    if (is(bits, 0)) return [];
    const old = this.freshState(offset);
    old.varies = bits.varies;
    return [this.storeState(offset, this.w.or(old, bits))];
  }

  /** The byte at which the current piece starts. */
  pieceStart(bits: number): Op {
    return this.w.multiply(this.piece, this.w.constant(bits / 8));
  }
}

const stateAccess = (offset: number, view: string): Access => ({
  space: 'registers',
  offset,
  stride: 0,
  bytes: 4,
  view,
  isIndexed: false,
});

/** A guard that needs two things is two guards, so that neither is conditional. */
export function addGuard(actions: Action[], op: Op, guard: GuardKind): void {
  if (op.name === 'both') for (const arg of op.args) addGuard(actions, arg, guard);
  else if (!(isConstant(op) && op.value === 1)) actions.push({ op, guard });
}
