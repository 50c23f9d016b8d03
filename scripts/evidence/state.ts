import { FFR, SP, STREAMING, ZA_ON, ZT0_BYTES } from '../../src/core/layout.js';

/** Where every case's code and data are, under QEMU and under svejit. The centre is in the middle of a page. */
export const CODE_ADDRESS = 0x10_0000;
export const DATA_CENTRE = 0x20_4800;

const STREAMING_LENGTHS = [256, 512, 128, 128, 1024, 2048, 256, 512];

/** Each length outside streaming mode goes with another one inside it. So one machine serves all the cases of a length. */
export const streamingLengthFor = (nvl: number): number => STREAMING_LENGTHS[(nvl / 128 - 1) % 8];

/** Enough for an offset of 32 vectors and four more registers, or a scaled index, on either side of the centre. */
export const dataLength = (nvl: number, usesSme: boolean): number =>
  2 * (36 * (Math.max(nvl, usesSme ? streamingLengthFor(nvl) : 0) / 8) + 1024);

export const HEAD_BYTES = 24;
const CONTROL_OFFSET = HEAD_BYTES + 8 * (SP + 1);
const VECTORS_OFFSET = CONTROL_OFFSET + 24;

/** All that a case can see or change, as one run of bytes that scripts/replay.s also reads and writes. */
export class State {
  /** The length that vectors have in this state, and the streaming one. */
  readonly vl: number;
  readonly svl: number;
  readonly bytes: Uint8Array;
  /** SVCR, FPMR, and a one if the word has branched over the next. */
  readonly head: BigUint64Array;
  /** x0 to x30, a zero, and SP. */
  readonly x: BigUint64Array;
  /** NZCV, FPCR and FPSR as MRS reads them. */
  readonly control: BigUint64Array;
  /** ZT0 and then each vector of ZA, if ZA is on. */
  readonly array: readonly Uint8Array[];
  /** Empty unless the case accesses memory. */
  readonly data: Uint8Array;
  readonly dataAddress: number;

  constructor(
    /** The vector length outside streaming mode. */
    readonly nvl: number,
    readonly svcr: number,
    dataBytes: number,
  ) {
    this.svl = streamingLengthFor(nvl);
    this.vl = svcr & STREAMING ? this.svl : nvl;
    const arrayOffset = VECTORS_OFFSET + 32 * (this.vl / 8) + (FFR + 1) * (this.vl / 64);
    const sizes: number[] = svcr & ZA_ON ? [ZT0_BYTES, ...new Array(this.svl / 8).fill(this.svl / 8)] : [];
    this.bytes = new Uint8Array(sizes.reduce((sum, size) => sum + size, arrayOffset + dataBytes));
    this.head = new BigUint64Array(this.bytes.buffer, 0, HEAD_BYTES / 8);
    this.head[0] = BigInt(svcr);
    this.x = new BigUint64Array(this.bytes.buffer, HEAD_BYTES, SP + 1);
    this.control = new BigUint64Array(this.bytes.buffer, CONTROL_OFFSET, 3);
    let end = arrayOffset;
    this.array = sizes.map((size) => {
      end += size;
      return this.bytes.subarray(end - size, end);
    });
    this.data = this.bytes.subarray(end);
    this.dataAddress = DATA_CENTRE - dataBytes / 2;
  }

  /** The state at the start of some bytes. */
  static from(bytes: Uint8Array, nvl: number, dataBytes: number): State {
    const state = new State(nvl, bytes[0], dataBytes);
    state.bytes.set(bytes.subarray(0, state.bytes.length));
    return state;
  }

  get fpmr(): bigint {
    return this.head[1];
  }
  set fpmr(value: bigint) {
    this.head[1] = value;
  }

  z(n: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, VECTORS_OFFSET + n * (this.vl / 8), this.vl / 8);
  }

  p(n: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, VECTORS_OFFSET + 32 * (this.vl / 8) + n * (this.vl / 64), this.vl / 64);
  }

  /** Each register and each line of data in hex, highest byte first, so that a failing test shows a readable diff. */
  describe(): Record<string, string> {
    const hex = (bytes: Uint8Array): string => Buffer.from(bytes).reverse().toString('hex');
    const lines: Record<string, string> = {};
    for (const [n, name] of ['svcr', 'fpmr', 'branched'].entries()) lines[name] = this.head[n].toString(16);
    for (const [n, value] of this.x.entries()) lines[n === SP ? 'sp' : `x${n}`] = value.toString(16);
    for (const [n, name] of ['nzcv', 'fpcr', 'fpsr'].entries()) lines[name] = this.control[n].toString(16);
    for (let n = 0; n < 32; n++) lines[`z${n}`] = hex(this.z(n));
    for (let n = 0; n <= FFR; n++) lines[n === FFR ? 'ffr' : `p${n}`] = hex(this.p(n));
    for (const [n, vector] of this.array.entries()) lines[n === 0 ? 'zt0' : `za[${n - 1}]`] = hex(vector);
    for (let at = 0; at < this.data.length; at += 32) {
      lines[`0x${(this.dataAddress + at).toString(16)}`] = hex(this.data.subarray(at, at + 32));
    }
    return lines;
  }
}
