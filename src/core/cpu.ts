import { ADDRESS_LIMIT, untagged, withoutTag } from './addresses.js';
import { ARENA } from './arena.js';
import { counterNow } from './clock.js';
import type { Feature } from './features.js';
import { EBF, FPCR_ALTERNATE, FPCR_WRITABLE, FPSR_WRITABLE } from './float-control.js';
import { type Identity, SOFTWARE_CORE } from './identity.js';
import {
  EXCLUSIVE_MONITOR,
  FPCR_OFFSET,
  FPMR_OFFSET,
  FPSR_OFFSET,
  NZCV_OFFSET,
  P_OFFSET,
  P_STRIDE,
  SPARE_END,
  STATE_BYTES,
  STREAMING,
  SVCR_OFFSET,
  TPIDR2_OFFSET,
  X_OFFSET,
  Z_OFFSET,
  Z_STRIDE,
  ZA_OFFSET,
  ZA_ON,
  ZT0_BYTES,
  ZT0_OFFSET,
} from './layout.js';
import type { Memory } from './memory/memory.js';

export const DEFAULT_SVL = 256;

/** The vector lengths outside streaming mode and in it. */
export type Lengths = Readonly<Pick<Cpu, 'nvl' | 'svl'>>;
export const lengthsOf = ({ nvl, svl }: Lengths): Lengths => ({ nvl, svl });

/** The registers of one core, which lie at the start of the buffer. Bytes of Z, P and FFR beyond the vector length are always zero. */
export class Cpu {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly doubles: Float64Array;
  readonly view: DataView;
  /** x0 to x30, then a zero that is never written, SP, TPIDR_EL0 and the exclusive monitor. */
  readonly x: BigUint64Array;

  /** While an instruction executes, its own address. */
  pc = 0;
  /** Where execution goes on after the current instruction. Branches set it. */
  nextPc = 0;
  /** Where RNDR gets its numbers. */
  fillRandom = (bytes: Uint8Array<ArrayBuffer>): void => void crypto.getRandomValues(bytes);
  /** Where the interpreter gets CNTVCT_EL0. */
  readCounter: () => bigint = () => BigInt(counterNow());
  /** The latest target of a branch that lies beyond all memory. A number may not hold it. */
  private wildTarget = 0n;

  constructor(
    readonly memory: Memory,
    /** The vector length in bits outside streaming mode. */
    public nvl: number,
    readonly features: ReadonlySet<Feature>,
    readonly identity: Identity = SOFTWARE_CORE,
    /** The streaming vector length, which is also that of ZA's vectors. */
    public svl: number = DEFAULT_SVL,
  ) {
    this.bytes = this.elements(Uint8Array, 0, SPARE_END);
    this.words = this.elements(Int32Array, 0, this.bytes.length / 4);
    this.doubles = this.elements(Float64Array, 0, this.bytes.length / 8);
    this.view = this.elements(DataView, 0, this.bytes.length);
    this.x = this.elements(BigUint64Array, X_OFFSET, EXCLUSIVE_MONITOR + 1);
  }

  /** A live view from one of the offsets of layout.ts. */
  elements<View>(
    type: new (buffer: ArrayBuffer, offset: number, length: number) => View,
    offset: number,
    length: number,
  ): View {
    return new type(this.memory.arena.buffer, ARENA.registers + offset, length);
  }

  /** The pc for a branch to all 64 bits of an address. */
  pcFor(target: bigint): number {
    const pc = untagged(target);
    if (pc >= ADDRESS_LIMIT) this.wildTarget = withoutTag(target);
    return pc;
  }

  /** All 64 bits of the pc. */
  get fullPc(): bigint {
    const { pc, wildTarget } = this;
    return pc >= ADDRESS_LIMIT && pc === untagged(wildTarget) ? wildTarget : BigInt.asUintN(64, BigInt(pc));
  }

  /** N, Z, C and V in bits 3 to 0. */
  get nzcv(): number {
    return this.words[NZCV_OFFSET / 4];
  }
  set nzcv(value: number) {
    this.words[NZCV_OFFSET / 4] = value;
  }

  /** The bits of FPCR that its features give it. The others read as zero. */
  get fpcrMask(): number {
    return FPCR_WRITABLE | (this.features.has('afp') ? FPCR_ALTERNATE : 0) | (this.features.has('ebf16') ? EBF : 0);
  }

  get fpcr(): number {
    return this.words[FPCR_OFFSET / 4];
  }
  set fpcr(value: number) {
    this.words[FPCR_OFFSET / 4] = value;
  }

  get fpsr(): number {
    return this.words[FPSR_OFFSET / 4];
  }
  set fpsr(value: number) {
    this.words[FPSR_OFFSET / 4] = value;
  }

  /** The length in bits that vectors have just now. */
  get vl(): number {
    return this.words[SVCR_OFFSET / 4] & STREAMING ? this.svl : this.nvl;
  }

  get svcr(): number {
    return this.words[SVCR_OFFSET / 4];
  }

  /** Writes SVCR as an instruction does. A change of mode resets the vectors, and ZA starts as zeros. */
  switchTo(svcr: number): void {
    const changed = svcr ^ this.svcr;
    this.words[SVCR_OFFSET / 4] = svcr;
    if (changed & svcr & ZA_ON) this.array.fill(0);
    if ((changed & STREAMING) === 0) return;
    this.bytes.fill(0, P_OFFSET, STATE_BYTES);
    this.fpmr = 0n;
    this.fpsr = FPSR_WRITABLE;
  }

  /** A live view of ZT0 and the rows of ZA, with the room between them. It means nothing while ZA is off. */
  get array(): Uint8Array {
    return this.bytes.subarray(ZT0_OFFSET, ZA_OFFSET + (this.svl / 8) * Z_STRIDE);
  }

  /** A live view of one row of ZA. */
  za(row: number): Uint8Array {
    return this.elements(Uint8Array, ZA_OFFSET + row * Z_STRIDE, this.svl / 8);
  }

  get zt0(): Uint8Array {
    return this.elements(Uint8Array, ZT0_OFFSET, ZT0_BYTES);
  }

  get tpidr2(): bigint {
    return this.view.getBigUint64(TPIDR2_OFFSET, true);
  }
  set tpidr2(value: bigint) {
    this.view.setBigUint64(TPIDR2_OFFSET, value, true);
  }

  get fpmr(): bigint {
    return this.view.getBigUint64(FPMR_OFFSET, true);
  }
  set fpmr(value: bigint) {
    this.view.setBigUint64(FPMR_OFFSET, value, true);
  }

  /** Makes the next exclusive store fail, as any exception does. */
  clearExclusive(): void {
    this.x[EXCLUSIVE_MONITOR] = 0n;
  }

  /** A live view of one vector's bytes. */
  z(n: number): Uint8Array {
    return this.elements(Uint8Array, Z_OFFSET + n * Z_STRIDE, this.vl / 8);
  }

  /** A live view of one predicate's bytes. */
  p(n: number): Uint8Array {
    return this.elements(Uint8Array, P_OFFSET + n * P_STRIDE, this.vl / 64);
  }
}
