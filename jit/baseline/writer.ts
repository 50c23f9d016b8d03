// Writes the bytes of baseline code. A tree of instructions would cost more than all the rest of pasting.
import { ARENA } from '../../src/core/arena.js';
import type { Cpu } from '../../src/core/cpu.js';
import { PASTED_CODE } from '../runtime/records.js';

/**
 * The locals of a function. The first are `STENCIL_LOCALS`, but for the extra vector that follows the parameter and that
 * calls pass on. The general registers come last, in the order in which they are needed.
 */
export enum LOCALS {
  argument = 0,
  extraVector = 1,
  /** Between stencils, these two are free. */
  spareWord = 2,
  spareLong = 5,
  place = 4,
  flagOperands = 11,
  left = 15,
  at = 16,
  stop = 17,
  windows = 18,
  registers = 21,
}

enum TYPES {
  i32 = 0x7f,
  i64 = 0x7e,
  v128 = 0x7b,
  none = 0x40,
}

/** The opcodes that join stencils up. */
export enum OPS {
  block = 0x02,
  loop = 0x03,
  if = 0x04,
  end = 0x0b,
  br = 0x0c,
  brIf = 0x0d,
  call = 0x10,
  drop = 0x1a,
  localGet = 0x20,
  localSet = 0x21,
  localTee = 0x22,
  i32Load = 0x28,
  i64Load = 0x29,
  i64Load32 = 0x35,
  i32Store = 0x36,
  i64Store = 0x37,
  i32Const = 0x41,
  i64Const = 0x42,
  i32Eqz = 0x45,
  i32Ne = 0x47,
  i32LtS = 0x48,
  i32GtU = 0x4b,
  i64Ne = 0x52,
  i64GeU = 0x5a,
  i32Add = 0x6a,
  i32And = 0x71,
  i32ShrU = 0x76,
  i64Add = 0x7c,
  i32Wrap = 0xa7,
  i64Extend = 0xad,
}

export class Writer {
  /** How many labels are open. A label is known by what this was before it was opened. */
  depth = 0;
  /** The place of the next byte. */
  end = 0;
  readonly bytes: Uint8Array;
  private readonly view: DataView;
  /** The place of the count of the registers' locals. */
  private countAt = 0;

  constructor(cpu: Cpu) {
    this.bytes = cpu.elements(Uint8Array, 0, ARENA.end);
    this.view = cpu.elements(DataView, 0, ARENA.end);
  }

  /** Starts a function at `PASTED_CODE`, with the declarations of its locals. */
  start(): void {
    this.end = PASTED_CODE;
    this.depth = 0;
    this.op(5);
    this.pair(LOCALS.spareLong - LOCALS.spareWord, TYPES.i32);
    this.pair(LOCALS.flagOperands + 2 - LOCALS.spareLong, TYPES.i64);
    this.pair(LOCALS.left - LOCALS.flagOperands - 2, TYPES.v128);
    this.pair(LOCALS.registers - LOCALS.left, TYPES.i32);
    this.countAt = this.end;
    this.pair(0, TYPES.i64);
  }

  /** Gives the function's size. */
  finish(registers: number): number {
    this.bytes[this.countAt] = registers;
    this.op(OPS.end);
    return this.end - PASTED_CODE;
  }

  op(opcode: number): void {
    this.bytes[this.end++] = opcode;
  }

  pair(opcode: number, immediate: number): void {
    const { bytes, end } = this;
    bytes[end] = opcode;
    bytes[end + 1] = immediate;
    this.end = end + 2;
  }

  unsigned(value: number): void {
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.bytes[this.end++] = rest | 128;
    this.bytes[this.end++] = rest;
  }

  constant(value: number, opcode: number = OPS.i32Const): void {
    let rest = value;
    this.bytes[this.end++] = opcode;
    for (; rest >= 64 || rest < -64; rest >>= 7) this.bytes[this.end++] = rest | 128;
    this.bytes[this.end++] = rest & 127;
  }

  get(local: number): void {
    this.pair(OPS.localGet, local);
  }

  set(local: number): void {
    this.pair(OPS.localSet, local);
  }

  assign(local: number, value: number): void {
    this.constant(value);
    this.pair(OPS.localSet, local);
  }

  /** Applies an operation to what is on the stack and a constant. */
  apply(opcode: number, value: number): void {
    this.constant(value, opcode === OPS.i64Add ? OPS.i64Const : OPS.i32Const);
    this.op(opcode);
  }

  /** Loads or stores at an offset from the address on the stack. */
  access(opcode: number, offset: number): void {
    this.pair(opcode, 0);
    this.unsigned(offset);
  }

  load(opcode: number, place: number): void {
    this.pair(OPS.i32Const, 0);
    this.access(opcode, place);
  }

  store(opcode: number, place: number, local: number): void {
    this.pair(OPS.i32Const, 0);
    this.pair(OPS.localGet, local);
    this.access(opcode, place);
  }

  /** Adds an i32 in a local to a profiler's counter. */
  count(counter: number, local: number): void {
    this.constant(0);
    this.load(OPS.i64Load, counter);
    this.get(local);
    this.op(OPS.i64Extend);
    this.op(OPS.i64Add);
    this.access(OPS.i64Store, counter);
  }

  open(opcode: number): number {
    this.pair(opcode, TYPES.none);
    return this.depth++;
  }

  close(): void {
    this.op(OPS.end);
    this.depth--;
  }

  branch(opcode: number, label: number): void {
    this.op(opcode);
    this.unsigned(this.depth - 1 - label);
  }

  call(index: number): void {
    this.pair(OPS.localGet, LOCALS.extraVector);
    this.op(OPS.call);
    this.unsigned(index);
  }

  /** Copies some bytes from a place in the buffer. */
  copy(from: number, count: number): void {
    const { view, end } = this;
    for (let done = 0; done < count; done += 4) view.setInt32(end + done, view.getInt32(from + done, true), true);
    this.end = end + count;
  }
}
