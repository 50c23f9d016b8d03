// A snapshot as bytes, all little-endian:
//
//   magic (8 bytes), version, vector length, count of mappings, count of pages (4 each)
//   pc, start and end of the call stack (8 each)
//   x0 to x30, SP, TPIDR_EL0, the exclusive monitor (8 each), NZCV, FPCR, FPSR (4 each), z0 to z31, p0 to p15, FFR
//   for each mapping: start, end (8 each), rights (4)
//   for each page that is not all zeros: address (8), contents (4,096)
//   CRC-32 of all that (4)

import { ADDRESS_LIMIT, PAGE_SIZE, type Span } from '../../core/addresses.js';
import { FPCR_WRITABLE, FPSR_WRITABLE } from '../../core/float-control.js';
import * as layout from '../../core/layout.js';
import { bytesIn, type PageCopy } from '../../core/memory/copies.js';
import { type FlatImage, flatten, type MemoryImage, unflatten } from '../../core/memory/image.js';
import type { SavedRegisters } from './saved-registers.js';

export interface SavedState {
  readonly vl: number;
  readonly context: SavedRegisters;
  readonly callStack: Readonly<Span> | undefined;
  readonly memory: MemoryImage;
}

const MAGIC = 'SVEJITSS';
const VERSION = 1;
const HEADER_BYTES = 48;
const MAPPING_BYTES = 20;

type Field = readonly [offset: number, bytes: number];

/** The registers in their stored order, which does not depend on where a CPU keeps them. */
function registerFields(vl: number): Field[] {
  const upTo = (count: number): number[] => [...Array(count).keys()];
  const general = [...upTo(31), layout.SP, layout.THREAD_POINTER, layout.EXCLUSIVE_MONITOR];
  return [
    ...general.map((n): Field => [layout.X_OFFSET + 8 * n, 8]),
    // NZCV needs only the first byte of its four.
    [layout.NZCV_OFFSET, 1],
    [layout.MODE_BITS_OFFSET, 3],
    ...[layout.FPCR_OFFSET, layout.FPSR_OFFSET].map((offset): Field => [offset, 4]),
    ...upTo(32).map((n): Field => [layout.Z_OFFSET + n * layout.Z_STRIDE, vl / 8]),
    ...upTo(layout.FFR + 1).map((n): Field => [layout.P_OFFSET + n * layout.P_STRIDE, vl / 64]),
  ];
}

const totalBytes = (vl: number, mappings: number, pages: number): number =>
  registerFields(vl).reduce((sum, [, bytes]) => sum + bytes, HEADER_BYTES) +
  mappings * MAPPING_BYTES +
  pages * (8 + PAGE_SIZE) +
  4;

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = (crc >>> 8) ^ table[(crc ^ bytes[index]) & 255];
  return ~crc >>> 0;
}

/** Walks through some bytes, handing out views of them. */
class Cursor {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  take(size: number): Uint8Array {
    this.at += size;
    return this.bytes.subarray(this.at - size, this.at);
  }

  read(size: number): number {
    return this.take(size).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  write(size: number, ...values: number[]): void {
    for (const value of values) this.take(size).set(new Uint8Array(BigUint64Array.of(BigInt(value)).buffer, 0, size));
  }
}

export function encodeState({ vl, context, callStack, memory }: SavedState): Uint8Array<ArrayBuffer> {
  const { mappings, pages } = flatten(memory);
  const bytes = new Uint8Array(totalBytes(vl, mappings.length, pages.size));
  const cursor = new Cursor(bytes);
  cursor.write(1, ...[...MAGIC].map((character) => character.charCodeAt(0)));
  cursor.write(4, VERSION, vl, mappings.length, pages.size);
  cursor.write(8, context.pc, callStack?.start ?? 0, callStack?.end ?? 0);
  for (const [offset, size] of registerFields(vl))
    cursor.take(size).set(context.registers.subarray(offset, offset + size));
  for (const { start, end, rights } of mappings) {
    cursor.write(8, start, end);
    cursor.write(4, rights);
  }
  for (const [address, page] of pages) {
    cursor.write(8, address);
    cursor.take(PAGE_SIZE).set(bytesIn(page));
  }
  cursor.write(4, crc32(bytes.subarray(0, -4)));
  return bytes;
}

function demand(isSound: boolean, problem: string): void {
  if (!isSound) throw new RangeError(`the snapshot is damaged: ${problem}`);
}

export function decodeState(bytes: Uint8Array): SavedState {
  const cursor = new Cursor(bytes);
  if (String.fromCharCode(...cursor.take(MAGIC.length)) !== MAGIC)
    throw new RangeError('these bytes are no svejit snapshot');
  demand(bytes.length >= HEADER_BYTES, 'it is cut short');
  const [version, vl, mappingCount, pageCount] = [4, 4, 4, 4].map((size) => cursor.read(size));
  if (version !== VERSION)
    throw new RangeError(`the snapshot has version ${version}, and this svejit reads version ${VERSION}`);
  demand(vl % 128 === 0 && vl > 0 && vl <= layout.MAX_VL, 'its vector length is impossible');
  const expected = totalBytes(vl, mappingCount, pageCount);
  demand(bytes.length === expected, `it has ${bytes.length} bytes, not ${expected}`);
  demand(crc32(bytes.subarray(0, -4)) === new Cursor(bytes.subarray(-4)).read(4), 'its checksum is wrong');

  const [pc, start, end] = [8, 8, 8].map((size) => cursor.read(size));
  const registers = new Uint8Array(layout.STATE_BYTES);
  for (const [offset, size] of registerFields(vl)) registers.set(cursor.take(size), offset);
  const mappings = Array.from({ length: mappingCount }, () => ({
    start: cursor.read(8),
    end: cursor.read(8),
    rights: cursor.read(4),
  }));
  // A page is copied, since the caller may change its bytes before the guest first touches it.
  const takePage = (): PageCopy => new Int32Array(new Uint8Array(cursor.take(PAGE_SIZE)).buffer);
  const pages = new Map(Array.from({ length: pageCount }, () => [cursor.read(8), takePage()]));
  const state = { vl, context: { registers, pc }, callStack: end > 0 ? { start, end } : undefined };
  validate(state, { mappings, pages });
  return { ...state, memory: unflatten({ mappings, pages }) };
}

const isPages = ({ start, end }: Span): boolean =>
  start % PAGE_SIZE === 0 && end % PAGE_SIZE === 0 && start < end && end <= ADDRESS_LIMIT;

/** A checksum vouches only against accidents. */
function validate({ context, callStack }: Omit<SavedState, 'memory'>, { mappings, pages }: FlatImage): void {
  const words = new Int32Array(context.registers.buffer);
  const allowedBits = [
    [layout.NZCV_OFFSET, 15],
    [layout.FPCR_OFFSET, FPCR_WRITABLE],
    [layout.MODE_BITS_OFFSET, 3],
    [layout.FPSR_OFFSET, FPSR_WRITABLE],
  ];
  demand(
    allowedBits.every(([offset, bits]) => (words[offset / 4] & ~bits) === 0),
    'a register has reserved bits set',
  );
  demand(!callStack || isPages(callStack), 'its call stack is impossible');
  demand(
    mappings.every(
      (mapping, index) => isPages(mapping) && mapping.rights < 8 && mapping.start >= (mappings[index - 1]?.end ?? 0),
    ),
    'its mappings are impossible',
  );
  let index = 0;
  for (const address of pages.keys()) {
    while (mappings[index]?.end <= address) index++;
    demand(address % PAGE_SIZE === 0 && mappings[index]?.start <= address, 'a page lies outside its mappings');
  }
}
