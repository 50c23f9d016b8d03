import { PAGE_SIZE, READ, WRITE } from '../../core/addresses.js';
import { type AddressSpace, MissingPageError } from '../../core/memory/address-space.js';
import { type ByteString, byteStringOf } from '../byte-string.js';
import { BILLION } from '../clock.js';
import { fail } from '../errno.js';

const PATH_MAX = 4096;
/** Linux keeps a time in 63 bits of nanoseconds, and cuts a longer one to that. */
const MAX_MILLISECONDS = 2 ** 63 / 1e6;

/** A field of a structure: a number stands for 64 bits, unless it comes with its size in bytes. */
export type Field = number | bigint | readonly [bytes: number, value: number | bigint];

export function pack(fields: readonly Field[]): Uint8Array {
  const sizeOf = (field: Field): number => (typeof field === 'object' ? field[0] : 8);
  const bytes = new Uint8Array(fields.reduce<number>((sum, field) => sum + sizeOf(field), 0));
  let at = 0;
  for (const field of fields) {
    let rest = BigInt(typeof field === 'object' ? field[1] : field);
    for (let i = 0; i < sizeOf(field) && rest !== 0n; i++, rest >>= 8n) bytes[at + i] = Number(rest & 255n);
    at += sizeOf(field);
  }
  return bytes;
}

function unlessMissing<Result>(access: () => Result): Result {
  try {
    return access();
  } catch (error) {
    if (error instanceof MissingPageError) fail('EFAULT');
    throw error;
  }
}

/** Guest memory as a system call sees it: with the guest's rights, and EFAULT for a bad pointer. */
export class UserMemory {
  constructor(private readonly owner: { readonly space: AddressSpace }) {}

  require(address: number, size: number, access: 'read' | 'write'): void {
    if (!this.owner.space.allows(address, size, access === 'read' ? READ : WRITE)) fail('EFAULT');
  }

  read(address: number, size: number): Uint8Array {
    this.require(address, size, 'read');
    return unlessMissing(() => this.owner.space.read(address, size));
  }

  write(address: number, bytes: Uint8Array): void {
    this.require(address, bytes.length, 'write');
    unlessMissing(() => this.owner.space.write(address, bytes));
  }

  view(address: number, size: number): DataView {
    return new DataView(this.read(address, size).buffer);
  }

  int(address: number): number {
    return this.view(address, 4).getInt32(0, true);
  }

  long(address: number): bigint {
    return this.view(address, 8).getBigInt64(0, true);
  }

  /** A `timespec`, or with 1,000 nanoseconds to the unit a `timeval`, in milliseconds. */
  duration(address: number, unit: bigint = 1n): number {
    const [seconds, fraction] = [this.long(address), this.long(address + 8) * unit];
    if (seconds < 0n || fraction < 0n || fraction >= BILLION) fail('EINVAL');
    return Math.min(Number(seconds) * 1e3 + Number(fraction) / 1e6, MAX_MILLISECONDS);
  }

  string(address: number, longest: number = PATH_MAX): ByteString {
    let text = '';
    while (text.length < longest) {
      const at = address + text.length;
      const bytes = this.read(at, Math.min(256, PAGE_SIZE - (at % PAGE_SIZE), longest - text.length));
      const end = bytes.indexOf(0);
      if (end >= 0) return text + byteStringOf(bytes.subarray(0, end));
      text += byteStringOf(bytes);
    }
    return fail('ENAMETOOLONG');
  }

  /** Writes a structure, and returns the 0 of a call that has succeeded. */
  put(address: number, ...fields: readonly Field[]): 0 {
    this.write(address, pack(fields));
    return 0;
  }
}
