// How stencils lie in the buffer once they are linked.
import type { Blocks } from '../cache/blocks.js';
import { FORM, formRecord, SIZE_BITS } from '../runtime/records.js';
import { bitOf } from './registers.js';

/** A larger stencil is called, and not copied. */
export const MAX_PASTED_BYTES = 320;
/** It stands for the stencil of a form that is called. */
export const CALLED = -1;

/** A stencil's record, by word. */
export enum STENCIL {
  /** The place of its bytes, and their count. */
  code = 0,
  length = 1,
  traits = 2,
  /** The words at which the second and the third of its lists start, and at which the third ends. */
  writes = 3,
  holes = 4,
  end = 5,
  /** Its `access`, or zeros. */
  accessBytes = 6,
  isWrite = 7,
  base = 8,
  offset = 9,
  /** The registers that it reads, those that it writes, and for each hole its place, its kind and a detail. */
  lists = 10,
}

export enum TRAITS {
  mayFail = 1,
  branches = 2,
  readsState = 4,
  callsNative = 8,
}

/** What the paster asks of JavaScript. */
export interface PasterQuestions {
  /** Links the stencil of a form, for the mode of a block. */
  link(slot: number, block: number): number;
  /** The index under which the current module imports a form. */
  importOf(slot: number): number;
  /** Whether the instruction at an address keeps missing in the TLB. */
  keepsMissing(pc: number): boolean;
}

/** A closure is known here by the word of its header. */
export class Stencils {
  private readonly words: Int32Array;

  constructor(
    private readonly blocks: Blocks,
    private readonly outside: PasterQuestions,
  ) {
    this.words = blocks.words;
  }

  /** The word at which the record of a closure's stencil starts, or `CALLED`. */
  of(closure: number, block: number): number {
    const { blocks } = this;
    const slot = this.words[closure] >> SIZE_BITS;
    if (blocks.get(formRecord(slot), FORM.stencil) === 0)
      blocks.set(formRecord(slot), FORM.stencil, this.outside.link(slot, block) >> 2);
    return blocks.get(formRecord(slot), FORM.stencil);
  }

  /** The offset of one of a stencil's registers. */
  offsetOf(register: number, closure: number): number {
    return register < 0 ? ~register : this.words[closure + 1 + register];
  }

  readBy(stencil: number, closure: number): number {
    return this.setOf(stencil + STENCIL.lists, this.words[stencil + STENCIL.writes], closure);
  }

  writtenBy(stencil: number, closure: number): number {
    return this.setOf(this.words[stencil + STENCIL.writes], this.words[stencil + STENCIL.holes], closure);
  }

  private setOf(start: number, end: number, closure: number): number {
    let set = 0;
    for (let at = start; at < end; at++) set |= bitOf(this.offsetOf(this.words[at], closure));
    return set;
  }
}
