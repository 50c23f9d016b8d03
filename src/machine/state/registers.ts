import type { Cpu } from '../../core/cpu.js';
import type { Feature } from '../../core/features.js';
import { FPSR_WRITABLE } from '../../core/float-control.js';
import { FFR, SP, STREAMING, THREAD_POINTER, Z_OFFSET, Z_STRIDE, ZA_OFFSET, ZA_ON } from '../../core/layout.js';
import {
  type Address,
  type ArrayType,
  checkAddress,
  checkArrayType,
  checkBytes,
  checkInteger,
  mustBe,
  type TypedArray,
} from '../arguments.js';
import type { Parts } from '../parts.js';
import { sliceElements } from './slices.js';

function checkRegisterValue(what: string, value: unknown): bigint {
  if (typeof value === 'bigint' || Number.isSafeInteger(value)) return BigInt(value as Address);
  throw mustBe(what, 'a safe integer or a bigint', value);
}

/** The guest's registers. Arrays are live views, and vectors have the length of the mode that the CPU is in. */
export class Registers {
  readonly #open: () => Parts;

  /** @internal `open` throws once the machine is closed. */
  constructor(open: () => Parts) {
    this.#open = open;
  }

  get #cpu(): Cpu {
    return this.#open().cpu;
  }

  #cpuWith(feature: Feature, register: string): Cpu {
    if (!this.#cpu.features.has(feature))
      throw new Error(`${register} needs the feature ${feature}, which this CPU lacks`);
    return this.#cpu;
  }

  /** Turning ZA on zeroes it, so what was written before that would be lost. */
  get #cpuWithZa(): Cpu {
    const cpu = this.#cpuWith('sme', 'ZA');
    if (!(cpu.svcr & ZA_ON)) throw new Error('ZA is off; cpu.svcr |= 2 turns it on');
    return cpu;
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

  /** FPMR, the formats and scales of FP8. */
  get fpmr(): bigint {
    return this.#cpu.fpmr;
  }
  set fpmr(value: Address) {
    this.#cpuWith('fp8', 'fpmr').fpmr = checkRegisterValue('fpmr', value);
  }

  /** Streaming mode in bit 0, and whether ZA is on in bit 1. As with MSR, a change of mode zeroes Z and P, and ZA starts as zeros. */
  get svcr(): number {
    return this.#cpu.svcr;
  }
  set svcr(value: number) {
    if (value !== this.svcr) this.#cpuWith('sme', 'svcr').switchTo(checkInteger('svcr', value, STREAMING | ZA_ON));
  }

  /** TPIDR2_EL0, which says where a callee is to save ZA. */
  get tpidr2(): bigint {
    return this.#cpu.tpidr2;
  }
  set tpidr2(value: Address) {
    this.#cpuWith('sme', 'tpidr2').tpidr2 = checkRegisterValue('tpidr2', value);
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

  /** The rows of a tile of ZA, whose elements have the size of the type. The one tile of bytes is all of ZA. */
  tile(n: number): Uint8Array[];
  tile<Elements extends TypedArray>(n: number, type: ArrayType<Elements>): Elements[];
  tile(n: number, type: ArrayType<TypedArray> = Uint8Array): TypedArray[] {
    const cpu = this.#cpuWithZa;
    const size = checkArrayType(type);
    const first = checkInteger(`the number of a tile of ${8 * size}-bit elements`, n, size - 1);
    const length = cpu.svl / 8 / size;
    return Array.from({ length }, (_, row) => cpu.elements(type, ZA_OFFSET + (first + row * size) * Z_STRIDE, length));
  }

  /** A copy of a row or a column of a tile, such as `za1h.s[3]` or `za1v.s[3]`, as bytes by default. */
  readSlice(name: string): Uint8Array;
  readSlice<Elements extends TypedArray>(name: string, type: ArrayType<Elements>): Elements;
  readSlice(name: string, type: ArrayType<TypedArray> = Uint8Array): TypedArray {
    const bytes = Uint8Array.from(sliceElements(this.#cpuWithZa, name).flatMap((element) => [...element]));
    const length = bytes.length / checkArrayType(type);
    return new type(bytes.buffer, 0, length);
  }

  writeSlice(name: string, data: ArrayBufferView): void {
    const cpu = this.#cpuWithZa;
    const elements = sliceElements(cpu, name);
    // The data may be a view of the same tile.
    const bytes = Uint8Array.from(checkBytes('the data', data));
    if (bytes.length !== cpu.svl / 8) throw new RangeError(`a slice has ${cpu.svl / 8} bytes, not ${bytes.length}`);
    for (const [index, element] of elements.entries())
      element.set(bytes.subarray(index * element.length, (index + 1) * element.length));
  }

  /** The 64 bytes of SME2's look-up table, which is on and off with ZA. */
  get zt0(): Uint8Array {
    this.#cpuWith('sme2', 'zt0');
    return this.#cpuWithZa.zt0;
  }
}
