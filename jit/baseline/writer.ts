// Writes the bytes of baseline code. A tree of instructions would cost more than all the rest of pasting.
import { SP, X_OFFSET, ZR } from '../../src/core/layout.js';
import { fromHex } from '../backend/wasm/hex.js';
import { fillHole } from '../backend/wasm/module/binary.js';
import type { ValueType } from '../backend/wasm/module/code.js';
import { HOLE_NUMBERS, HOLES, STENCIL_LOCALS, type Stencil } from '../forms/form.js';

const OWN_LOCALS = ['left', 'at', 'stop'] as const;
/** The last takes what is written to the zero register. */
const REGISTER_LOCALS = SP + 2;

export const LOCALS: ReadonlyMap<string, ValueType> = new Map([
  ...STENCIL_LOCALS,
  ...OWN_LOCALS.map((name) => [name, 'i32'] as const),
  ...Array.from({ length: REGISTER_LOCALS }, (_, n) => [`x${n}`, 'i64'] as const),
]);

/** The encoder puts a vector after the parameter, which calls pass on. */
export const [ARGUMENT, EXTRA_VECTOR] = [0, 1];
export const [LEFT, AT, STOP, FIRST_REGISTER] = [1, 2, 3, 4].map((index) => STENCIL_LOCALS.size + index);

/** The opcodes that join stencils up. */
export enum OPS {
  block = 0x02,
  loop = 0x03,
  if = 0x04,
  end = 0x0b,
  br = 0x0c,
  brIf = 0x0d,
  call = 0x10,
  localGet = 0x20,
  localSet = 0x21,
  localTee = 0x22,
  i32Load = 0x28,
  i64Load = 0x29,
  i32Store = 0x36,
  i32Const = 0x41,
  i32Eqz = 0x45,
  i32Ne = 0x47,
  i32LtS = 0x48,
  i32GtU = 0x4b,
  i32Add = 0x6a,
}

const NO_RESULT = 0x40;

/** A register's bit in a set, by its offset. The zero register has none, since its local is always right. */
const bitOf = (offset: number): number => {
  const n = (offset - X_OFFSET) >> 3;
  return n < ZR ? 1 << n : n === SP ? 1 << ZR : 0;
};

/** A stencil for one vector length and one host. Its holes have three numbers each: a place, a kind and a detail. */
export interface Linked extends Pick<Stencil, 'reads' | 'writes'> {
  readonly bytes: Uint8Array;
  readonly holes: readonly number[];
  readonly mayFail: boolean;
}

export function link(stencil: Stencil, copies: number, resolve: (symbol: string) => number): Linked {
  const { holes, repeats, reads, writes } = stencil;
  const source = fromHex(stencil.code);
  let length = source.length;
  for (let index = 0; index < repeats.length; index += 2)
    length += (copies - 1) * (repeats[index + 1] - repeats[index]);
  const bytes = new Uint8Array(length);
  const open: number[] = [];
  // The stretches take turns at being single and repeated.
  for (let turn = 0, start = 0, to = 0; turn <= repeats.length; start = repeats[turn++]) {
    const end = repeats[turn] ?? source.length;
    for (let copy = 0; copy < (turn % 2 === 0 ? 1 : copies); copy++, to += end - start) {
      bytes.set(source.subarray(start, end), to);
      for (let hole = 0; hole < holes.length; hole += HOLE_NUMBERS) {
        if (holes[hole] < start || holes[hole] >= end) continue;
        const at = to + holes[hole] - start;
        if (holes[hole + 1] !== HOLES.symbol) open.push(at, holes[hole + 1], holes[hole + 2]);
        else fillHole(bytes, at, resolve(stencil.symbols[holes[hole + 2]]) + holes[hole + 3] + copy * holes[hole + 4]);
      }
    }
  }
  return { bytes, holes: open, reads, writes, mayFail: open.some((kind, at) => at % 3 === 1 && kind === HOLES.failed) };
}

export class Writer {
  /** How many labels are open. A label is known by what this was before it was opened. */
  depth = 0;
  /** The general registers whose locals are up to date. */
  held = 0;
  private bytes = new Uint8Array(1 << 16);
  private length = 0;

  constructor(
    /** The buffer that the closures are in. */
    private readonly words: Int32Array,
  ) {}

  /** Gives what has been written, and starts again. */
  take(): Uint8Array {
    const bytes = this.bytes.slice(0, this.length);
    this.length = 0;
    return bytes;
  }

  /** Comes before so many bytes are written. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const old = this.bytes;
    this.bytes = new Uint8Array(2 * (this.length + count));
    this.bytes.set(old);
  }

  op(opcode: number): this {
    this.bytes[this.length++] = opcode;
    return this;
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.bytes[this.length++] = rest | 128;
    return this.op(rest);
  }

  constant(value: number): this {
    let rest = value;
    this.bytes[this.length++] = OPS.i32Const;
    for (; rest >= 64 || rest < -64; rest >>= 7) this.bytes[this.length++] = rest | 128;
    return this.op(rest & 127);
  }

  get(local: number): this {
    return this.op(OPS.localGet).op(local);
  }

  set(local: number): this {
    return this.op(OPS.localSet).op(local);
  }

  /** Loads or stores at an offset from the address on the stack. */
  access(opcode: number, offset: number): this {
    return this.op(opcode).op(0).unsigned(offset);
  }

  load(place: number): this {
    return this.constant(0).access(OPS.i32Load, place);
  }

  open(opcode: number): number {
    this.op(opcode).op(NO_RESULT);
    return this.depth++;
  }

  close(): void {
    this.op(OPS.end);
    this.depth--;
  }

  branch(opcode: number, label: number): this {
    return this.op(opcode).unsigned(this.depth - 1 - label);
  }

  call(index: number): this {
    return this.get(EXTRA_VECTOR).op(OPS.call).unsigned(index);
  }

  encoded(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** The set of a stencil's registers, for the closure whose operands start at a word. */
  setOf(registers: readonly number[], operands: number): number {
    let set = 0;
    for (let index = 0; index < registers.length; index++) set |= bitOf(this.offsetOf(registers[index], operands));
    return set;
  }

  /** Loads those of a set of registers that are not in their locals. */
  hold(registers: number): void {
    for (let rest = registers & ~this.held; rest !== 0; rest &= rest - 1) {
      const bit = 31 - Math.clz32(rest & -rest);
      const n = bit === ZR ? SP : bit;
      this.constant(0)
        .access(OPS.i64Load, X_OFFSET + 8 * n)
        .set(FIRST_REGISTER + n);
    }
    this.held |= registers;
  }

  paste({ bytes: source, holes, reads, writes }: Linked, operands: number, taken: number, failed: number): void {
    this.hold(this.setOf(reads, operands));
    this.held |= this.setOf(writes, operands);
    const { bytes, length: start } = this;
    this.encoded(source);
    for (let index = 0; index < holes.length; index += 3) {
      const at = start + holes[index];
      const kind = holes[index + 1];
      const detail = holes[index + 2];
      if (kind === HOLES.operand) fillHole(bytes, at, this.words[operands + detail]);
      else if (kind === HOLES.local)
        bytes[at] = FIRST_REGISTER + Math.min((this.offsetOf(detail, operands) - X_OFFSET) >> 3, REGISTER_LOCALS - 1);
      else {
        const distance = this.depth - 1 - (kind === HOLES.taken ? taken : failed) + detail;
        bytes[at] = distance | 128;
        bytes[at + 1] = distance >> 7;
      }
    }
  }

  private offsetOf(register: number, operands: number): number {
    return register < 0 ? ~register : this.words[operands + register];
  }
}
