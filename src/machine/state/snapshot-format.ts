// A snapshot as bytes, all little-endian:
//
//   magic (8 bytes), version, vector length, count of mappings, count of pages (4 each)
//   from version 3, the streaming length, SVCR, and 1 if there is a counter (4 each)
//   pc, start and end of the call stack (8 each)
//   x0 to x30, SP, TPIDR_EL0, the exclusive monitor (8 each), NZCV, FPCR, FPSR (4 each), z0 to z31, p0 to p15, FFR
//   from version 3, TPIDR2_EL0, FPMR (8 each), and if ZA is on, ZT0 and its rows
//   in version 2, and where version 3 says so, the counter of instructions (8)
//   for each mapping: start, end (8 each), rights (4)
//   for each page that is not all zeros: address (8), contents (4,096)
//   CRC-32 of all that (4)

import { ADDRESS_LIMIT, PAGE_SIZE, type Span } from '../../core/addresses.js';
import { DEFAULT_SVL } from '../../core/cpu.js';
import {
  MAX_VL,
  STATE_BYTES,
  STREAMING,
  STREAMING_LENGTHS,
  SVCR_OFFSET,
  Z_STRIDE,
  ZA_ON,
  ZT0_OFFSET,
} from '../../core/layout.js';
import { bytesIn, type PageCopy } from '../../core/memory/copies.js';
import { type FlatImage, flatten, type MemoryImage, unflatten } from '../../core/memory/image.js';
import {
  bytesOfRegister,
  describeRegisters,
  describeSmeRegisters,
  type RegisterDescription,
} from '../../core/registers.js';
import type { SavedRegisters } from './saved-registers.js';

export interface SavedState {
  readonly vl: number;
  /** The earlier versions do not say, and suit any. */
  readonly svl: number | undefined;
  readonly context: SavedRegisters;
  readonly callStack: Readonly<Span> | undefined;
  /** CNTVCT_EL0, if it counts instructions. */
  readonly counter: bigint | undefined;
  readonly memory: MemoryImage;
}

const MAGIC = 'SVEJITSS';
const [FIRST_VERSION, COUNTER_VERSION, VERSION] = [1, 2, 3];
const HEADER_BYTES = 48;
const SME_HEADER_BYTES = 12;
const MAPPING_BYTES = 20;

/** What the header says of all that follows it. */
interface Shape {
  readonly version: number;
  readonly vl: number;
  readonly svl: number | undefined;
  readonly svcr: number;
  readonly hasCounter: boolean;
}

function storedRegisters({ version, vl, svl = DEFAULT_SVL, svcr }: Shape): readonly RegisterDescription[] {
  const ofSme = version < VERSION ? [] : describeSmeRegisters(svl, (svcr & ZA_ON) !== 0);
  return [...describeRegisters(svcr & STREAMING ? svl : vl), ...ofSme.filter(({ offset }) => offset !== SVCR_OFFSET)];
}

const bytesOf = ({ registers, array }: SavedRegisters, register: RegisterDescription): Uint8Array =>
  array && register.kind === 'array'
    ? bytesOfRegister(array, { ...register, offset: register.offset - ZT0_OFFSET })
    : bytesOfRegister(registers, register);

/** A snapshot has the earliest version that can hold it, so that as many releases as possible read it. */
function shapeOf({ vl, svl = DEFAULT_SVL, context, counter }: SavedState): Shape {
  const usesSme =
    svl !== DEFAULT_SVL ||
    describeSmeRegisters(svl, false).some((register) => bytesOf(context, register).some(Boolean));
  const hasCounter = counter !== undefined;
  const version = usesSme ? VERSION : hasCounter ? COUNTER_VERSION : FIRST_VERSION;
  return { version, vl, svl, svcr: context.registers[SVCR_OFFSET], hasCounter };
}

const totalBytes = (shape: Shape, mappings: number, pages: number): number =>
  storedRegisters(shape).reduce((sum, { bytes }) => sum + bytes, HEADER_BYTES) +
  (shape.version === VERSION ? SME_HEADER_BYTES : 0) +
  (shape.hasCounter ? 8 : 0) +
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

export function encodeState(state: SavedState): Uint8Array<ArrayBuffer> {
  const { context, callStack, counter, memory } = state;
  const { mappings, pages } = flatten(memory);
  const shape = shapeOf(state);
  const { version, vl, svl = DEFAULT_SVL, svcr, hasCounter } = shape;
  const bytes = new Uint8Array(totalBytes(shape, mappings.length, pages.size));
  const cursor = new Cursor(bytes);
  cursor.write(1, ...[...MAGIC].map((character) => character.charCodeAt(0)));
  cursor.write(4, version, vl, mappings.length, pages.size);
  if (version === VERSION) cursor.write(4, svl, svcr, Number(hasCounter));
  cursor.write(8, context.pc, callStack?.start ?? 0, callStack?.end ?? 0);
  for (const register of storedRegisters(shape)) cursor.take(register.bytes).set(bytesOf(context, register));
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

function readShape(cursor: Cursor, version: number, vl: number): Shape {
  demand(vl % 128 === 0 && vl > 0 && vl <= MAX_VL, 'its vector length is impossible');
  if (version < VERSION) return { version, vl, svl: undefined, svcr: 0, hasCounter: version === COUNTER_VERSION };
  const [svl, svcr, counters] = [4, 4, 4].map((size) => cursor.read(size));
  demand(STREAMING_LENGTHS.includes(svl) && svcr <= (STREAMING | ZA_ON) && counters <= 1, 'its header is impossible');
  return { version, vl, svl, svcr, hasCounter: counters === 1 };
}

export function decodeState(bytes: Uint8Array): SavedState {
  const cursor = new Cursor(bytes);
  if (String.fromCharCode(...cursor.take(MAGIC.length)) !== MAGIC)
    throw new RangeError('these bytes are no svejit snapshot');
  demand(bytes.length >= HEADER_BYTES, 'it is cut short');
  const [version, vl, mappingCount, pageCount] = [4, 4, 4, 4].map((size) => cursor.read(size));
  if (version < FIRST_VERSION || version > VERSION)
    throw new RangeError(`the snapshot has version ${version}, and this svejit reads up to version ${VERSION}`);
  const shape = readShape(cursor, version, vl);
  const { svl, svcr, hasCounter } = shape;
  const expected = totalBytes(shape, mappingCount, pageCount);
  demand(bytes.length === expected, `it has ${bytes.length} bytes, not ${expected}`);
  demand(crc32(bytes.subarray(0, -4)) === new Cursor(bytes.subarray(-4)).read(4), 'its checksum is wrong');

  const [pc, start, end] = [8, 8, 8].map((size) => cursor.read(size));
  const array = svl && svcr & ZA_ON ? new Uint8Array((1 + svl / 8) * Z_STRIDE) : undefined;
  const context = { registers: new Uint8Array(STATE_BYTES), array, pc };
  context.registers[SVCR_OFFSET] = svcr;
  for (const register of storedRegisters(shape)) bytesOf(context, register).set(cursor.take(register.bytes));
  const counter = hasCounter ? BigInt(cursor.read(4)) | (BigInt(cursor.read(4)) << 32n) : undefined;
  const mappings = Array.from({ length: mappingCount }, () => ({
    start: cursor.read(8),
    end: cursor.read(8),
    rights: cursor.read(4),
  }));
  // A page is copied, since the caller may change its bytes before the guest first touches it.
  const takePage = (): PageCopy => new Int32Array(new Uint8Array(cursor.take(PAGE_SIZE)).buffer);
  const pages = new Map(Array.from({ length: pageCount }, () => [cursor.read(8), takePage()]));
  const state = { vl, svl, context, callStack: end > 0 ? { start, end } : undefined, counter };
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
