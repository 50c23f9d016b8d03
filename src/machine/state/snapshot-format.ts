// A snapshot as bytes, all little-endian:
//
//   magic (8 bytes), version, vector length, count of mappings, count of pages (4 each)
//   pc, start and end of the call stack (8 each)
//   x0 to x30, SP, TPIDR_EL0, the exclusive monitor (8 each), NZCV, FPCR, FPSR (4 each), z0 to z31, p0 to p15, FFR
//   from version 2, the counter of instructions (8)
//   for each mapping: start, end (8 each), rights (4)
//   for each page that is not all zeros: address (8), contents (4,096)
//   CRC-32 of all that (4)

import { ADDRESS_LIMIT, PAGE_SIZE, type Span } from '../../core/addresses.js';
import { MAX_VL, STATE_BYTES } from '../../core/layout.js';
import { bytesIn, type PageCopy } from '../../core/memory/copies.js';
import { type FlatImage, flatten, type MemoryImage, unflatten } from '../../core/memory/image.js';
import { bytesOfRegister, describeRegisters, type RegisterDescription } from '../../core/registers.js';
import type { SavedRegisters } from './saved-registers.js';

export interface SavedState {
  readonly vl: number;
  readonly context: SavedRegisters;
  readonly callStack: Readonly<Span> | undefined;
  /** CNTVCT_EL0, if it counts instructions. */
  readonly counter: bigint | undefined;
  readonly memory: MemoryImage;
}

const MAGIC = 'SVEJITSS';
/** A snapshot with no counter keeps the first version, which every release reads. */
const [FIRST_VERSION, VERSION] = [1, 2];
const HEADER_BYTES = 48;
const MAPPING_BYTES = 20;

const totalBytes = (version: number, vl: number, mappings: number, pages: number): number =>
  describeRegisters(vl).reduce((sum, { bytes }) => sum + bytes, HEADER_BYTES) +
  (version > FIRST_VERSION ? 8 : 0) +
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

  write(size: number, ...values: (number | bigint)[]): void {
    for (const value of values) this.take(size).set(new Uint8Array(BigUint64Array.of(BigInt(value)).buffer, 0, size));
  }
}

export function encodeState({ vl, context, callStack, counter, memory }: SavedState): Uint8Array<ArrayBuffer> {
  const { mappings, pages } = flatten(memory);
  const version = counter === undefined ? FIRST_VERSION : VERSION;
  const bytes = new Uint8Array(totalBytes(version, vl, mappings.length, pages.size));
  const cursor = new Cursor(bytes);
  cursor.write(1, ...[...MAGIC].map((character) => character.charCodeAt(0)));
  cursor.write(4, version, vl, mappings.length, pages.size);
  cursor.write(8, context.pc, callStack?.start ?? 0, callStack?.end ?? 0);
  for (const register of describeRegisters(vl))
    cursor.take(register.bytes).set(bytesOfRegister(context.registers, register));
  if (counter !== undefined) cursor.write(8, counter);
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
  if (version < FIRST_VERSION || version > VERSION)
    throw new RangeError(`the snapshot has version ${version}, and this svejit reads up to version ${VERSION}`);
  demand(vl % 128 === 0 && vl > 0 && vl <= MAX_VL, 'its vector length is impossible');
  const expected = totalBytes(version, vl, mappingCount, pageCount);
  demand(bytes.length === expected, `it has ${bytes.length} bytes, not ${expected}`);
  demand(crc32(bytes.subarray(0, -4)) === new Cursor(bytes.subarray(-4)).read(4), 'its checksum is wrong');

  const [pc, start, end] = [8, 8, 8].map((size) => cursor.read(size));
  const registers = new Uint8Array(STATE_BYTES);
  for (const { offset, bytes } of describeRegisters(vl)) registers.set(cursor.take(bytes), offset);
  const counter = version > FIRST_VERSION ? BigInt(cursor.read(4)) | (BigInt(cursor.read(4)) << 32n) : undefined;
  const mappings = Array.from({ length: mappingCount }, () => ({
    start: cursor.read(8),
    end: cursor.read(8),
    rights: cursor.read(4),
  }));
  // A page is copied, since the caller may change its bytes before the guest first touches it.
  const takePage = (): PageCopy => new Int32Array(new Uint8Array(cursor.take(PAGE_SIZE)).buffer);
  const pages = new Map(Array.from({ length: pageCount }, () => [cursor.read(8), takePage()]));
  const state = { vl, context: { registers, pc }, callStack: end > 0 ? { start, end } : undefined, counter };
  validate(state, { mappings, pages });
  return { ...state, memory: unflatten({ mappings, pages }) };
}

const isPages = ({ start, end }: Span): boolean =>
  start % PAGE_SIZE === 0 && end % PAGE_SIZE === 0 && start < end && end <= ADDRESS_LIMIT;

/** A checksum vouches only against accidents. */
function validate({ vl, context, callStack }: Omit<SavedState, 'memory'>, { mappings, pages }: FlatImage): void {
  const hasReservedBits = (register: RegisterDescription): boolean =>
    register.mask !== undefined &&
    (new Cursor(bytesOfRegister(context.registers, register)).read(register.bytes) & ~register.mask) !== 0;
  demand(!describeRegisters(vl).some(hasReservedBits), 'a register has reserved bits set');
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
