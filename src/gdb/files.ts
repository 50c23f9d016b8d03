import { type ByteString, byteStringOf } from '../linux/byte-string.js';
import { fromHex, hexNumber, MAX_PACKET } from './packets.js';
import type { System } from './target.js';

/** GDB's own numbers for errors, in hex. */
const [NO_FILE, BAD_DESCRIPTOR, TOO_MANY, READ_ONLY] = ['F-1,2', 'F-1,9', 'F-1,18', 'F-1,1e'];
const MAX_OPEN = 1024;
const [STATUS_BYTES, MODE_AT, SIZE_AT, REGULAR_FILE] = [64, 8, 28, 0o100444];

const withData = (bytes: Uint8Array): string => `F${bytes.length.toString(16)};${byteStringOf(bytes)}`;

/** Lets GDB read the program and its libraries as the program finds them, so that it needs no sysroot of its own. */
export class Files {
  private readonly open = new Map<bigint, Uint8Array>();
  private next = 1n;

  constructor(private readonly system: System) {}

  /** An empty answer means that the request is not supported. */
  answer(request: string, [first, ...others]: readonly string[]): string {
    if (request === 'setfs') return 'F0';
    if (request === 'open')
      return hexNumber(others[0]) === 0n ? this.openFile(byteStringOf(fromHex(first))) : READ_ONLY;
    if (request !== 'pread' && request !== 'fstat' && request !== 'close') return '';
    const contents = this.open.get(hexNumber(first));
    if (!contents) return BAD_DESCRIPTOR;
    if (request === 'close') return this.open.delete(hexNumber(first)) ? 'F0' : BAD_DESCRIPTOR;
    if (request === 'pread') {
      const [count, offset] = [others[0], others[1]].map((digits) => Number(hexNumber(digits)));
      return withData(contents.subarray(offset, offset + Math.min(count, MAX_PACKET / 2 - 32)));
    }
    const status = new DataView(new ArrayBuffer(STATUS_BYTES));
    status.setUint32(MODE_AT, REGULAR_FILE);
    status.setBigUint64(SIZE_AT, BigInt(contents.length));
    return withData(new Uint8Array(status.buffer));
  }

  private openFile(path: ByteString): string {
    if (this.open.size >= MAX_OPEN) return TOO_MANY;
    const contents = this.system.readFile(path);
    if (!contents) return NO_FILE;
    this.open.set(this.next, contents);
    return `F${(this.next++).toString(16)}`;
  }
}
