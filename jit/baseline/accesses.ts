// Looks a block's plain loads and stores up in the TLB. Those with one base register share a look-up, as a window.
import { PAGE_SHIFT } from '../../src/core/addresses.js';
import { ARENA } from '../../src/core/arena.js';
import { ENTRY, ENTRY_SHIFT, SLOT_MASK } from '../../src/core/memory/tlb.js';
import { MAX_BLOCK_LENGTH, SIZE_MASK } from '../runtime/records.js';
import { bitOf, type Registers } from './registers.js';
import { CALLED, STENCIL, type Stencils, TRAITS } from './stencils.js';
import { LOCALS, OPS, type Writer } from './writer.js';

const WINDOWS = LOCALS.registers - LOCALS.windows;
/** The most bytes in a window. An entry of the TLB reaches at least a page further. */
const MAX_SPAN = 1024;

/** A closure is known here by the word of its header, and an instruction by its index in its block. */
export class Accesses {
  /** For each instruction, the local of the window that holds its access, or 0. */
  private readonly windows: Uint8Array = new Uint8Array(MAX_BLOCK_LENGTH);
  /** For each window, the offset from the base at which it starts, and the last instruction that uses it. */
  private readonly starts: Int32Array = new Int32Array(WINDOWS);
  private readonly lastUses: Int32Array = new Int32Array(WINDOWS);
  private block = 0;
  /** The instructions from this one on share nothing. */
  private end = 0;

  constructor(
    private readonly words: Int32Array,
    private readonly stencils: Stencils,
    private readonly registers: Registers,
    private readonly out: Writer,
  ) {}

  start(block: number, length: number, mayShare: boolean): void {
    this.block = block;
    this.end = mayShare ? length : 0;
    for (let index = 0; index < length; index++) this.windows[index] = 0;
    for (let window = 0; window < WINDOWS; window++) this.lastUses[window] = -1;
  }

  needsLookUp(stencil: number, index: number): boolean {
    return this.words[stencil + STENCIL.accessBytes] !== 0 && this.windows[index] === 0;
  }

  /** Puts the place of an instruction's access in its local, or goes to the label `failed`. */
  locate(stencil: number, closure: number, index: number, failed: number): void {
    const { out, windows } = this;
    if (windows[index] === 0) this.open(stencil, closure, index, failed);
    if (windows[index] === 0) return;
    const offset = this.offsetOf(stencil, closure) - this.starts[windows[index] - LOCALS.windows];
    out.get(windows[index]);
    if (offset !== 0) out.apply(OPS.i32Add, offset);
    out.set(LOCALS.place);
  }

  private baseOf(stencil: number, closure: number): number {
    return this.words[closure + 1 + this.words[stencil + STENCIL.base]];
  }

  private offsetOf(stencil: number, closure: number): number {
    const operand = this.words[stencil + STENCIL.offset];
    return operand < 0 ? 0 : this.words[closure + 1 + operand];
  }

  /** Takes in the accesses that follow, until the base changes or something may change the TLB. */
  private open(first: number, firstClosure: number, firstIndex: number, failed: number): void {
    const { words, stencils, windows } = this;
    const base = this.baseOf(first, firstClosure);
    let window = 0;
    while (window < WINDOWS && this.lastUses[window] >= firstIndex) window++;
    let low = this.offsetOf(first, firstClosure);
    let high = low + words[first + STENCIL.accessBytes];
    let isWrite = words[first + STENCIL.isWrite];
    let stencil = first;
    let closure = firstClosure;
    for (let index = firstIndex + 1; index < this.end && window < WINDOWS; index++) {
      if (stencils.writtenBy(stencil, closure) & bitOf(base) || words[stencil + STENCIL.traits] & TRAITS.callsNative)
        break;
      closure += (words[closure] & SIZE_MASK) >> 2;
      stencil = stencils.of(closure, this.block);
      if (stencil === CALLED) break;
      if (!this.needsLookUp(stencil, index) || this.baseOf(stencil, closure) !== base) continue;
      const from = Math.min(low, this.offsetOf(stencil, closure));
      const to = Math.max(high, this.offsetOf(stencil, closure) + words[stencil + STENCIL.accessBytes]);
      if (to - from > MAX_SPAN) continue;
      low = from;
      high = to;
      isWrite |= words[stencil + STENCIL.isWrite];
      windows[firstIndex] = windows[index] = LOCALS.windows + window;
      this.starts[window] = low;
      this.lastUses[window] = index;
    }
    // What the TLB lets be written may be read too.
    this.lookUp(base, low, high - low, isWrite ? ARENA.writeTlb : ARENA.readTlb, failed);
    this.out.set(windows[firstIndex] || LOCALS.place);
  }

  /** Leaves the place on the stack. */
  private lookUp(base: number, offset: number, bytes: number, table: number, failed: number): void {
    const { out } = this;
    out.get(this.registers.localOf(base));
    if (offset !== 0) out.apply(OPS.i64Add, offset);
    out.pair(OPS.localTee, LOCALS.spareLong);
    out.op(OPS.i32Wrap);
    out.apply(OPS.i32ShrU, PAGE_SHIFT - ENTRY_SHIFT);
    out.apply(OPS.i32And, SLOT_MASK << ENTRY_SHIFT);
    out.pair(OPS.localTee, LOCALS.spareWord);
    out.access(OPS.i64Load, table + ENTRY.shift);
    out.get(LOCALS.spareLong);
    out.op(OPS.i64Add);
    out.pair(OPS.localTee, LOCALS.spareLong);
    if (bytes > 1) out.apply(OPS.i64Add, bytes - 1);
    out.get(LOCALS.spareWord);
    out.access(OPS.i64Load32, table + ENTRY.end);
    out.op(OPS.i64GeU);
    out.branch(OPS.brIf, failed);
    out.get(LOCALS.spareLong);
    out.op(OPS.i32Wrap);
  }
}
