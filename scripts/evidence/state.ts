import { FFR, SP } from '../../src/core/layout.js';

/** Where every case's code and data are, under QEMU and under svejit. The centre is in the middle of a page. */
export const CODE_ADDRESS = 0x10_0000;
export const DATA_CENTRE = 0x20_4800;

/** Enough for an offset of 32 vectors and four more registers, or a scaled index, on either side of the centre. */
export const dataLength = (vl: number): number => 2 * (36 * (vl / 8) + 1024);
export const dataAddress = (vl: number): number => DATA_CENTRE - dataLength(vl) / 2;

const CONTROL_OFFSET = 8 * (SP + 1);
const VECTORS_OFFSET = CONTROL_OFFSET + 24;

/** All that a case can see or change, as one run of bytes that scripts/replay.s also reads and writes. */
export class State {
  readonly bytes: Uint8Array;
  /** x0 to x30, a zero, and SP. */
  readonly x: BigUint64Array;
  /** NZCV, FPCR and FPSR as MRS reads them. */
  readonly control: BigUint64Array;
  /** Empty unless the case accesses memory. */
  readonly data: Uint8Array;

  constructor(
    readonly vl: number,
    hasData: boolean,
  ) {
    const registerBytes = VECTORS_OFFSET + 32 * (vl / 8) + (FFR + 1) * (vl / 64);
    this.bytes = new Uint8Array(registerBytes + (hasData ? dataLength(vl) : 0));
    this.x = new BigUint64Array(this.bytes.buffer, 0, SP + 1);
    this.control = new BigUint64Array(this.bytes.buffer, CONTROL_OFFSET, 3);
    this.data = this.bytes.subarray(registerBytes);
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
    for (const [n, value] of this.x.entries()) lines[n === SP ? 'sp' : `x${n}`] = value.toString(16);
    for (const [n, name] of ['nzcv', 'fpcr', 'fpsr'].entries()) lines[name] = this.control[n].toString(16);
    for (let n = 0; n < 32; n++) lines[`z${n}`] = hex(this.z(n));
    for (let n = 0; n <= FFR; n++) lines[n === FFR ? 'ffr' : `p${n}`] = hex(this.p(n));
    for (let at = 0; at < this.data.length; at += 32) {
      lines[`0x${(dataAddress(this.vl) + at).toString(16)}`] = hex(this.data.subarray(at, at + 32));
    }
    return lines;
  }
}
