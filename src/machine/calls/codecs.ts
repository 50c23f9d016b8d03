// How JavaScript values become the bytes of a register or stack slot, and back.
import type { Cpu } from '../../core/cpu.js';
import type { Memory } from '../../core/memory/memory.js';
import type { Copies } from './copies.js';
import { fromHalf, toHalf } from './half.js';
import type { ValueType } from './signature.js';

export interface Codec {
  /** The registers that it travels in. */
  readonly bank: 'x' | 'z' | 'p';
  /** Its size in C. An integer is written as the 8 bytes of a register, whatever this is. */
  readonly size: number;
  /** What `write` accepts, for errors. */
  readonly expected: string;
  /** Returns false if the value is not of this type. */
  write(view: DataView, at: number, value: unknown): boolean;
  read(view: DataView, at: number): unknown;
}

export interface CodecContext {
  readonly cpu: Cpu;
  readonly isStreaming?: boolean;
  /** Only a call into the guest can take plain arrays. */
  readonly copies?: Copies;
}

export function writeInteger(view: DataView, at: number, value: number): true {
  view.setInt32(at, value, true);
  view.setInt32(at + 4, (value | 0) === value ? value >> 31 : Math.floor(value / 2 ** 32), true);
  return true;
}

/** An address without its tag. Values such as `(void *)-1` come out negative. */
export const readPointer = (view: DataView, at: number): number =>
  ((view.getInt32(at + 4, true) << 8) >> 8) * 2 ** 32 + view.getUint32(at, true);

function integer(bits: number, isSigned: boolean): Codec {
  const lowest = isSigned ? -(2 ** (bits - 1)) : 0;
  const highest = lowest + 2 ** bits - 1;
  const spare = 32 - bits;
  return {
    bank: 'x',
    size: bits / 8,
    expected: `an integer from ${lowest} to ${highest}`,
    write: (view, at, value) =>
      typeof value === 'number' &&
      Number.isInteger(value) &&
      value >= lowest &&
      value <= highest &&
      writeInteger(view, at, value),
    read: (view, at) =>
      isSigned ? (view.getInt32(at, true) << spare) >> spare : (view.getInt32(at, true) << spare) >>> spare,
  };
}

function write64(view: DataView, at: number, value: unknown, isSigned: boolean): boolean {
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && (isSigned || value >= 0) && writeInteger(view, at, value);
  if (typeof value !== 'bigint' || value !== (isSigned ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)))
    return false;
  view.setBigUint64(at, value, true);
  return true;
}

const integer64 = (isSigned: boolean): Codec => ({
  bank: 'x',
  size: 8,
  expected: `a safe integer or a bigint that fits in 64 ${isSigned ? 'signed' : 'unsigned'} bits`,
  write: (view, at, value) => write64(view, at, value, isSigned),
  read: (view, at) => (isSigned ? view.getBigInt64(at, true) : view.getBigUint64(at, true)),
});

const float = (isDouble: boolean): Codec => ({
  bank: 'z',
  size: isDouble ? 8 : 4,
  expected: 'a number',
  write(view, at, value) {
    if (typeof value !== 'number') return false;
    if (isDouble) view.setFloat64(at, value, true);
    else view.setFloat32(at, value, true);
    return true;
  },
  read: (view, at) => (isDouble ? view.getFloat64(at, true) : view.getFloat32(at, true)),
});

const HALF: Codec = {
  bank: 'z',
  size: 2,
  expected: 'a number',
  write(view, at, value) {
    if (typeof value === 'number') view.setUint16(at, toHalf(value), true);
    return typeof value === 'number';
  },
  read: (view, at) => fromHalf(view.getUint16(at, true)),
};

const BOOLEAN: Codec = {
  bank: 'x',
  size: 1,
  expected: 'true or false',
  write: (view, at, value) => typeof value === 'boolean' && writeInteger(view, at, Number(value)),
  read: (view, at) => view.getUint8(at) !== 0,
};

/** The guest address of a typed array, if it is a view of guest memory. */
export function addressOfView(memory: Memory, array: ArrayBufferView): number | undefined {
  return array.buffer === memory.arena.buffer ? memory.addressAt(array.byteOffset) : undefined;
}

/** Reading an array's `buffer` is slow, so each parameter remembers the last array that it was given. */
export class Pointer implements Codec {
  readonly bank = 'x';
  readonly size = 8;
  readonly expected: string;
  readonly read = readPointer;
  private last: unknown = null;
  lastAddress = 0;
  private generation = 0;

  constructor(
    private readonly memory: Memory,
    private readonly copies: Copies | undefined,
  ) {
    this.expected = `an address, null, ${copies ? 'a plain typed array, ' : ''}or an array in this machine's memory, such as one from alloc`;
  }

  write(view: DataView, at: number, value: unknown): boolean {
    const isKnown = value === this.last && this.generation === this.memory.pool.generation;
    return isKnown ? writeInteger(view, at, this.lastAddress) : this.writeNew(view, at, value);
  }

  private writeNew(view: DataView, at: number, value: unknown): boolean {
    this.last = null;
    this.lastAddress = 0;
    if (typeof value !== 'object') return write64(view, at, value, typeof value !== 'bigint' || value < 0n);
    if (this.copies && ArrayBuffer.isView(value) && value.buffer !== this.memory.arena.buffer) {
      return writeInteger(view, at, this.copies.addressOf(value));
    }
    const address = value === null ? 0 : ArrayBuffer.isView(value) ? addressOfView(this.memory, value) : undefined;
    if (address === undefined) return false;
    this.last = value;
    this.lastAddress = address;
    this.generation = this.memory.pool.generation;
    return writeInteger(view, at, address);
  }
}

const rawBytes = (bank: 'z' | 'p', bytes: number): Codec => ({
  bank,
  size: bytes,
  expected: `a typed array of ${bytes} bytes`,
  write(view, at, value) {
    if (!ArrayBuffer.isView(value) || value.byteLength !== bytes) return false;
    new Uint8Array(view.buffer).set(new Uint8Array(value.buffer, value.byteOffset, bytes), view.byteOffset + at);
    return true;
  },
  read: (view, at) => new Uint8Array(view.buffer, view.byteOffset + at, bytes).slice(),
});

const lengthIn = ({ cpu, isStreaming }: CodecContext): number => (isStreaming ? cpu.svl : cpu.nvl);

export const CODECS: Readonly<Record<ValueType, (context: CodecContext) => Codec>> = {
  i8: () => integer(8, true),
  u8: () => integer(8, false),
  i16: () => integer(16, true),
  u16: () => integer(16, false),
  i32: () => integer(32, true),
  u32: () => integer(32, false),
  i64: () => integer64(true),
  u64: () => integer64(false),
  bool: () => BOOLEAN,
  f16: () => HALF,
  f32: () => float(false),
  f64: () => float(true),
  ptr: ({ cpu, copies }) => new Pointer(cpu.memory, copies),
  v128: () => rawBytes('z', 16),
  vector: (context) => rawBytes('z', lengthIn(context) / 8),
  predicate: (context) => rawBytes('p', lengthIn(context) / 64),
};
