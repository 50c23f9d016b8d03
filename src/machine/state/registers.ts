import type { Cpu } from '../../core/cpu.js';
import { FPSR_WRITABLE } from '../../core/float-control.js';
import { FFR, SP, THREAD_POINTER, Z_OFFSET, Z_STRIDE } from '../../core/layout.js';
import {
  type Address,
  type ArrayType,
  checkAddress,
  checkArrayType,
  checkInteger,
  mustBe,
  type TypedArray,
} from '../arguments.js';
import type { Parts } from '../parts.js';

function checkRegisterValue(what: string, value: unknown): bigint {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt(value as Address);
  throw mustBe(what, 'a safe integer or a bigint', value);
}

/** The guest's registers. All arrays are live views. */
export class Registers {
  readonly #open: () => Parts;

  /** @internal `open` throws once the machine is closed. */
  constructor(open: () => Parts) {
    this.#open = open;
  }

  get #cpu(): Cpu {
    return this.#open().cpu;
  }

  /** x0 to x30. */
  get x(): BigUint64Array {
    return this.#open().generalRegisters;
  }

  get pc(): number {
    return this.#cpu.pc;
  }
  set pc(value: Address) {
    // A device or a system register may set it in the middle of an instruction, which then goes on from there.
    this.#cpu.pc = this.#cpu.nextPc = checkAddress('pc', value);
  }

  get sp(): bigint {
    return this.#cpu.x[SP];
  }
  set sp(value: Address) {
    this.#cpu.x[SP] = checkRegisterValue('sp', value);
  }

  /** TPIDR_EL0, the thread pointer. */
  get tpidr(): bigint {
    return this.#cpu.x[THREAD_POINTER];
  }
  set tpidr(value: Address) {
    this.#cpu.x[THREAD_POINTER] = checkRegisterValue('tpidr', value);
  }

  /** CNTVCT_EL0, the counter. It can be set only if the machine's `clock` is `instructions`. */
  get cntvct(): bigint {
    return this.#cpu.readCounter();
  }
  set cntvct(value: Address) {
    const { clock } = this.#open().runner;
    if (!clock) throw new Error("cntvct is the host's time, and can be set only with the option clock: 'instructions'");
    clock.value = checkRegisterValue('cntvct', value);
  }

  /** N, Z, C and V in bits 3 to 0. */
  get nzcv(): number {
    return this.#cpu.nzcv;
  }
  set nzcv(value: number) {
    this.#cpu.nzcv = checkInteger('nzcv', value, 15);
  }

  /** As with MSR, bits that the CPU does not have stay zero. */
  get fpcr(): number {
    return this.#cpu.fpcr;
  }
  set fpcr(value: number) {
    this.#cpu.fpcr = checkInteger('fpcr', value, 0xffffffff) & this.#cpu.fpcrMask;
  }

  get fpsr(): number {
    return this.#cpu.fpsr;
  }
  set fpsr(value: number) {
    this.#cpu.fpsr = checkInteger('fpsr', value, 0xffffffff) & FPSR_WRITABLE;
  }

  /** The elements of z0 to z31, as bytes by default. The first 16 bytes are the V register. */
  z(n: number): Uint8Array;
  z<Elements extends TypedArray>(n: number, type: ArrayType<Elements>): Elements;
  z(n: number, type: ArrayType<TypedArray> = Uint8Array): TypedArray {
    const offset = Z_OFFSET + checkInteger("a Z register's number", n, 31) * Z_STRIDE;
    return this.#cpu.elements(type, offset, this.#cpu.vl / 8 / checkArrayType(type));
  }

  /** The bytes of p0 to p15: one bit for each byte of a vector. */
  p(n: number): Uint8Array {
    return this.#cpu.p(checkInteger("a P register's number", n, 15));
  }

  /** The bytes of the first-fault register. */
  get ffr(): Uint8Array {
    return this.#cpu.p(FFR);
  }
}
