// Makes baseline code in one pass, with no IR. The build compiles the paster to WebAssembly, with all that it uses.
import type { Cpu } from '../../src/core/cpu.js';
import { SERVICES } from '../backend/wasm/services.js';
import type { Blocks } from '../cache/blocks.js';
import {
  BLOCK,
  COUNTING_SLOTS,
  ENDINGS,
  FIRST_RECORD,
  KNOWN_TARGETS,
  MODE_FIELD_MASK,
  MODE_KEYS,
  STOP_INDEX,
  STOPS,
  TARGET_SLOTS,
} from '../runtime/records.js';
import { BUDGET_LEFT, IS_COUNTING, JUMP_TARGET } from '../runtime/scratch.js';
import { Instructions, LABELS } from './instructions.js';
import { Layout, MAX_BLOCKS } from './layout.js';
import { Registers } from './registers.js';
import type { PasterQuestions } from './stencils.js';
import { LOCALS, OPS, Writer } from './writer.js';

const CALL_SERVICE = SERVICES.indexOf('call');

/** What JavaScript calls, in this order. */
export interface Pasting {
  /** Takes the blocks of a function that have had enough visits or are pasted already, and gives their length. */
  choose(home: number, enough: number): number;
  /** Takes a function's blocks out of the code in a slot. */
  release(home: number, slot: number): void;
  sort(): void;
  /** Moves on to the next piece of about so many instructions, and tells whether there is one. */
  cut(maxSize: number): boolean;
  /**
   * Writes its function at `PASTED_CODE`, and gives the size. That takes the block to enter it at, gives one of `STOPS`,
   * and counts the visits of blocks that have one of some facts. Each block is granted at least so many.
   */
  paste(slot: number, countedFacts: number, visits: number): number;
}

export class Paster implements Pasting {
  private readonly out: Writer;
  private readonly layout: Layout;
  private readonly registers: Registers;
  private readonly instructions: Instructions;
  /** By rank: the label that leads forward to a block, and the registers that are held there. */
  private readonly labels: Int32Array = new Int32Array(MAX_BLOCKS);
  private readonly held: Int32Array = new Int32Array(MAX_BLOCKS);
  /** The ranks whose labels are about to be opened. */
  private readonly pending: Int32Array = new Int32Array(MAX_BLOCKS);
  /** The block at the head of the loop that is open, or 0, and that loop's label. */
  private loop = 0;
  private loopLabel = 0;
  private hasTableJump = false;

  constructor(
    cpu: Cpu,
    private readonly blocks: Blocks,
    outside: PasterQuestions,
  ) {
    this.out = new Writer(cpu);
    this.layout = new Layout(blocks);
    this.registers = new Registers(this.out);
    this.instructions = new Instructions(blocks, outside, this.registers, this.out);
  }

  choose(home: number, enough: number): number {
    return this.layout.choose(home, enough);
  }

  release(home: number, slot: number): void {
    const { blocks } = this;
    for (let block = home; block !== 0; block = blocks.get(block, BLOCK.sibling)) {
      if (blocks.get(block, BLOCK.baseline) !== slot) continue;
      blocks.set(block, BLOCK.baseline, 0);
      blocks.set(block, BLOCK.baselineReserve, 0);
      blocks.grant(block, 0);
    }
  }

  sort(): void {
    this.layout.sort();
  }

  cut(maxSize: number): boolean {
    return this.layout.cut(maxSize);
  }

  paste(slot: number, countedFacts: number, visits: number): number {
    const { out, layout } = this;
    const { first, end } = layout;
    this.start();
    for (let rank = first; rank < end; rank++) this.held[rank] = layout.entries[rank] < 0 ? -1 : 0;
    this.openLabels(first, end - 1);
    this.search(0, layout.entryCount);
    for (let rank = first; rank < end; rank++) {
      this.member(rank, countedFacts);
      this.enrol(rank, slot, visits);
    }
    out.close();
    if (this.hasTableJump) this.tableJump(slot);
    out.close();
    out.close();
    out.store(OPS.i32Store, STOP_INDEX, LOCALS.at);
    out.assign(LOCALS.stop, STOPS.declined);
    out.close();
    out.store(OPS.i32Store, BUDGET_LEFT, LOCALS.left);
    out.get(LOCALS.stop);
    return out.finish(this.registers.count);
  }

  private start(): void {
    const { out } = this;
    this.loop = 0;
    this.hasTableJump = false;
    this.registers.start();
    out.start();
    out.load(OPS.i32Load, BUDGET_LEFT);
    out.set(LOCALS.left);
    out.get(LOCALS.argument);
    out.access(OPS.i32Load, 4 * BLOCK.entry);
    out.set(LOCALS.at);
    for (let label = 0; label <= LABELS.tableJump; label++) out.open(label === LABELS.dispatch ? OPS.loop : OPS.block);
  }

  private enrol(rank: number, slot: number, visits: number): void {
    const { blocks, layout } = this;
    const block = layout.order[rank];
    blocks.set(block, BLOCK.baseline, slot);
    blocks.set(block, BLOCK.entry, layout.entries[rank]);
    blocks.set(block, BLOCK.baselineReserve, layout.entries[rank] < 0 ? 0 : layout.reserves[rank]);
    if (blocks.get(block, BLOCK.region) === 0)
      blocks.grant(block, Math.max(blocks.get(block, BLOCK.countdown), visits));
  }

  /** Goes to the entry in `at`. Hosts predict a few comparisons better than one jump through a table. */
  private search(first: number, end: number): void {
    const { out } = this;
    if (end - first === 1) {
      out.branch(OPS.br, this.labels[this.layout.entryRanks[first]]);
      return;
    }
    const middle = (first + end) >> 1;
    out.get(LOCALS.at);
    out.apply(OPS.i32LtS, middle);
    out.open(OPS.if);
    this.search(first, middle);
    out.close();
    this.search(middle, end);
  }

  /** Finds the block for a jump through a register, and leaves unless this function can be entered there. */
  private tableJump(slot: number): void {
    const { out } = this;
    out.load(OPS.i32Load, JUMP_TARGET);
    out.apply(OPS.i32And, 4 * TARGET_SLOTS - 4);
    out.access(OPS.i32Load, KNOWN_TARGETS);
    out.apply(OPS.i32Add, FIRST_RECORD);
    out.pair(OPS.localTee, LOCALS.at);
    out.access(OPS.i64Load, 4 * BLOCK.pc);
    out.load(OPS.i64Load, JUMP_TARGET);
    out.op(OPS.i64Ne);
    out.branch(OPS.brIf, LABELS.leave);
    out.get(LOCALS.at);
    out.pair(OPS.localTee, LOCALS.stop);
    out.access(OPS.i32Load, 4 * BLOCK.baseline);
    out.apply(OPS.i32Ne, slot);
    out.branch(OPS.brIf, LABELS.leave);
    out.get(LOCALS.at);
    out.access(OPS.i32Load, 4 * BLOCK.entry);
    out.pair(OPS.localTee, LOCALS.at);
    out.apply(OPS.i32LtS, 0);
    out.branch(OPS.brIf, LABELS.leave);
    out.branch(OPS.br, LABELS.dispatch);
  }

  /** A branch forward leaves a label that ends just before its target. Those within a loop are opened within it. */
  private openLabels(first: number, last: number): void {
    let count = 0;
    for (let rank = first; rank <= last; rank = Math.max(rank, this.layout.loopEnds[rank]) + 1)
      this.pending[count++] = rank;
    while (count > 0) this.labels[this.pending[--count]] = this.out.open(OPS.block);
  }

  private member(rank: number, countedFacts: number): void {
    const { out, layout, registers } = this;
    const block = layout.order[rank];
    const loopEnd = layout.loopEnds[rank];
    out.close();
    registers.held = this.held[rank];
    if (loopEnd >= 0) {
      registers.hold(this.instructions.readFirst(layout.order, rank, loopEnd));
      this.held[rank] = registers.held;
      this.loop = block;
      this.loopLabel = out.open(OPS.loop);
      this.openLabels(rank + 1, loopEnd);
    }
    this.checks(rank, (this.blocks.get(block, BLOCK.facts) & countedFacts) !== 0);
    this.note(this.blocks.get(block, BLOCK.noteBefore));
    this.count(this.blocks.get(block, BLOCK.counter));
    out.get(LOCALS.left);
    out.apply(OPS.i32Add, -this.blocks.get(block, BLOCK.length));
    out.set(LOCALS.left);
    this.body(rank);
    if (this.loop === 0 || layout.loopEnds[layout.rankOf(this.loop)] !== rank) return;
    out.close();
    this.loop = 0;
  }

  /** Leaves a block to the driver if the budget is short, the mode is another, or the dispatcher wants to see it. */
  private checks(rank: number, counts: boolean): void {
    const { out, blocks, layout } = this;
    const block = layout.order[rank];
    const key = blocks.get(block, BLOCK.key);
    if (layout.entries[rank] >= 0 || counts) out.assign(LOCALS.stop, block);
    if (layout.entries[rank] >= 0) {
      out.get(LOCALS.left);
      out.apply(OPS.i32LtS, layout.reserves[rank]);
      out.branch(OPS.brIf, LABELS.leave);
    }
    if (key !== 0) {
      const other = blocks.get(block, BLOCK.otherMode);
      out.load(OPS.i32Load, MODE_KEYS + 4 * (key & MODE_FIELD_MASK));
      out.apply(OPS.i32Ne, key);
      out.open(OPS.if);
      if (layout.rankOf(other) >= 0) this.goTo(rank, other, false);
      else this.leave(block);
      out.close();
    }
    if (!counts) return;
    out.load(OPS.i32Load, block + 4 * BLOCK.countdown);
    out.pair(OPS.localTee, LOCALS.at);
    out.op(OPS.i32Eqz);
    out.branch(OPS.brIf, LABELS.leave);
    out.constant(0);
    out.get(LOCALS.at);
    out.apply(OPS.i32Add, -1);
    out.access(OPS.i32Store, block + 4 * BLOCK.countdown);
  }

  /** Without a profiler, a block has neither a counter nor notes. */
  private count(counter: number): void {
    if (counter === 0) return;
    this.out.load(OPS.i32Load, IS_COUNTING);
    this.out.set(LOCALS.spareWord);
    this.out.count(counter, LOCALS.spareWord);
  }

  private note(number: number): void {
    if (number === 0) return;
    this.out.store(OPS.i32Store, BUDGET_LEFT, LOCALS.left);
    this.instructions.invoke(COUNTING_SLOTS.note, number);
    this.out.op(OPS.drop);
  }

  private body(rank: number): void {
    const { blocks } = this;
    const block = this.layout.order[rank];
    const ending = blocks.get(block, BLOCK.ending);
    if (ending !== ENDINGS.conditionalJump) this.instructions.paste(block, LABELS.leave);
    // The note of a conditional branch needs only the budget, which the whole block has been taken from already.
    this.note(blocks.get(block, BLOCK.noteAfter));
    if (ending === ENDINGS.conditionalJump) this.branching(rank, blocks.get(block, BLOCK.taken));
    if (ending < ENDINGS.call) this.goTo(rank, blocks.get(block, BLOCK.next), true);
    else if (ending <= ENDINGS.indirectCall) this.call(rank);
    else if (ending === ENDINGS.return) this.leave(block + STOPS.lost);
    else {
      this.hasTableJump = true;
      this.out.assign(LOCALS.stop, block + STOPS.lost);
      this.out.branch(OPS.br, LABELS.tableJump);
    }
  }

  /** A branch forward within the function goes straight to its label. Any other has something to do on the way. */
  private branching(rank: number, taken: number): void {
    const { out } = this;
    const block = this.layout.order[rank];
    const target = this.layout.rankOf(taken);
    if (target > rank) {
      this.instructions.paste(block, this.labels[target]);
      this.held[target] &= this.registers.held;
      return;
    }
    const onward = out.open(OPS.block);
    this.instructions.paste(block, out.open(OPS.block));
    out.branch(OPS.br, onward);
    out.close();
    this.goTo(rank, taken, false);
    out.close();
  }

  private call(rank: number): void {
    const { out } = this;
    const block = this.layout.order[rank];
    out.store(OPS.i32Store, BUDGET_LEFT, LOCALS.left);
    out.constant(block);
    out.call(CALL_SERVICE);
    out.load(OPS.i32Load, BUDGET_LEFT);
    out.set(LOCALS.left);
    out.pair(OPS.localTee, LOCALS.stop);
    out.branch(OPS.brIf, LABELS.leave);
    this.registers.held = 0;
    this.goTo(rank, this.blocks.get(block, BLOCK.returnSite), true);
  }

  private leave(stop: number): void {
    this.out.assign(LOCALS.stop, stop);
    this.out.branch(OPS.br, LABELS.leave);
  }

  private goTo(from: number, block: number, mayFallThrough: boolean): void {
    const { out, registers } = this;
    const target = this.layout.rankOf(block);
    if (target < 0) this.leave(block);
    else if (target > from) {
      this.held[target] &= registers.held;
      if (!mayFallThrough || target !== from + 1) out.branch(OPS.br, this.labels[target]);
    } else if (block === this.loop) {
      const { held } = registers;
      registers.hold(this.held[target]);
      out.branch(OPS.br, this.loopLabel);
      registers.held = held;
    } else {
      out.assign(LOCALS.at, this.layout.entries[target]);
      out.branch(OPS.br, LABELS.dispatch);
    }
  }
}

export const createPaster = (cpu: Cpu, blocks: Blocks, outside: PasterQuestions): Pasting =>
  new Paster(cpu, blocks, outside);
