// Pastes the instructions of one block: it copies the stencil of each and fills the holes from its closure.
import { fillHole } from '../backend/wasm/module/binary.js';
import type { Blocks } from '../cache/blocks.js';
import { HOLES } from '../forms/form.js';
import {
  BLOCK,
  BLOCK_SHIFT,
  COUNTING_SLOTS,
  FACTS,
  FORM,
  formRecord,
  GAUGE,
  GAUGE_WORDS,
  LENGTH_BITS,
  OUTCOMES,
  SIZE_BITS,
  SIZE_MASK,
} from '../runtime/records.js';
import { FLAG_OPERANDS } from '../runtime/scratch.js';
import { Accesses } from './accesses.js';
import type { Registers } from './registers.js';
import { CALLED, type PasterQuestions, STENCIL, Stencils, TRAITS } from './stencils.js';
import { LOCALS, OPS, type Writer } from './writer.js';

/** The labels round all the blocks, from the outermost in. `dispatch` is a loop, which goes to the entry in `at`. */
export enum LABELS {
  leave = 0,
  declined = 1,
  dispatch = 2,
  tableJump = 3,
}

/** A closure is known here by the word of its header. */
export class Instructions {
  private readonly words: Int32Array;
  private readonly stencils: Stencils;
  private readonly accesses: Accesses;

  constructor(
    private readonly blocks: Blocks,
    private readonly outside: PasterQuestions,
    private readonly registers: Registers,
    private readonly out: Writer,
  ) {
    this.words = blocks.words;
    this.stencils = new Stencils(blocks, outside);
    this.accesses = new Accesses(blocks.words, this.stencils, registers, out);
  }

  /** `taken` is where a conditional branch at its end goes, or `leave` if it has none. */
  paste(block: number, taken: number): void {
    const { blocks, words, registers, accesses } = this;
    const length = blocks.get(block, BLOCK.length);
    const hasDeclined = (blocks.get(block, BLOCK.facts) & FACTS.hasDeclined) !== 0;
    accesses.start(block, length, !hasDeclined);
    for (let index = 0, closure = blocks.get(block, BLOCK.closures) >> 2; index < length; index++) {
      const stencil = this.stencils.of(closure, block);
      const mayFail =
        stencil === CALLED || words[stencil + STENCIL.traits] & TRAITS.mayFail || accesses.needsLookUp(stencil, index);
      if (mayFail || words[stencil + STENCIL.traits] !== 0) registers.writeBack();
      if (mayFail) this.out.assign(LOCALS.at, ((block >> BLOCK_SHIFT) << LENGTH_BITS) | index);
      if (words[closure] >> SIZE_BITS === COUNTING_SLOTS.gauged) this.callGauged(closure);
      else if (
        stencil === CALLED ||
        (mayFail && hasDeclined && this.outside.keepsMissing(blocks.pcOf(block) + 4 * index))
      )
        this.call(closure, index === length - 1 ? taken : LABELS.leave);
      else this.copy(stencil, closure, index, taken);
      closure += (words[closure] & SIZE_MASK) >> 2;
    }
    registers.writeBack();
  }

  /** The registers that some blocks read before they write them. None, if they call a form, since a call keeps none. */
  readFirst(order: Int32Array, first: number, last: number): number {
    const { blocks, stencils } = this;
    let read = 0;
    let written = 0;
    for (let rank = first; rank <= last; rank++) {
      let closure = blocks.get(order[rank], BLOCK.closures) >> 2;
      for (let left = blocks.get(order[rank], BLOCK.length); left > 0; left--) {
        const stencil = stencils.of(closure, order[rank]);
        if (stencil === CALLED) return 0;
        read |= stencils.readBy(stencil, closure) & ~written;
        written |= stencils.writtenBy(stencil, closure);
        closure += (this.words[closure] & SIZE_MASK) >> 2;
      }
    }
    return read;
  }

  private copy(stencil: number, closure: number, index: number, taken: number): void {
    const { words, stencils, registers, out } = this;
    registers.hold(stencils.readBy(stencil, closure));
    if (words[stencil + STENCIL.accessBytes] !== 0) this.accesses.locate(stencil, closure, index, LABELS.declined);
    const written = stencils.writtenBy(stencil, closure);
    registers.held |= written;
    registers.changed |= written;
    const { bytes, end: start } = out;
    out.copy(words[stencil + STENCIL.code], words[stencil + STENCIL.length]);
    for (let hole = words[stencil + STENCIL.holes]; hole < words[stencil + STENCIL.end]; hole += 3) {
      const at = start + words[hole];
      const kind = words[hole + 1];
      const detail = words[hole + 2];
      if (kind === HOLES.operand) fillHole(bytes, at, words[closure + 1 + detail]);
      else if (kind === HOLES.local) bytes[at] = registers.localOf(stencils.offsetOf(detail, closure));
      else {
        const distance = out.depth - 1 - (kind === HOLES.taken ? taken : LABELS.declined) + detail;
        bytes[at] = distance | 128;
        bytes[at + 1] = distance >> 7;
      }
    }
  }

  /** Calls the function in a slot of the table. */
  invoke(slot: number, argument: number): void {
    this.out.constant(argument);
    this.out.call(this.blocks.get(formRecord(slot), FORM.importIndex) || this.outside.importOf(slot));
  }

  private callGauged(closure: number): void {
    this.invoke(COUNTING_SLOTS.gauge, 4 * (closure + 1));
    this.out.set(LOCALS.place);
    this.call(closure + GAUGE_WORDS, LABELS.leave);
    this.out.count(this.words[closure + GAUGE.counter], LOCALS.place);
  }

  private call(closure: number, taken: number): void {
    const { blocks, out } = this;
    const slot = this.words[closure] >> SIZE_BITS;
    this.invoke(slot, 4 * (closure + 1));
    const facts = blocks.get(formRecord(slot), FORM.facts);
    this.registers.held = 0;
    if (taken !== LABELS.leave) {
      out.pair(OPS.localTee, LOCALS.stop);
      out.apply(OPS.i32GtU, OUTCOMES.taken);
    }
    out.branch(OPS.brIf, LABELS.declined);
    if (taken !== LABELS.leave) {
      out.get(LOCALS.stop);
      out.branch(OPS.brIf, taken);
    }
    for (let index = 0; index < 2 && facts & FACTS.setsFlags; index++) {
      out.load(OPS.i64Load, FLAG_OPERANDS + 8 * index);
      out.set(LOCALS.flagOperands + index);
    }
  }
}
