import { PAGE_SIZE } from '../core/addresses.js';
import { AssemblyError, type Position } from './error.js';
import type { Expression, Origin, Scope, Value } from './expression.js';
import { MAX_BYTES } from './limits.js';

export interface SectionFlags {
  /** Debugging information and notes are read but not kept. */
  readonly isLoaded: boolean;
  readonly isCode: boolean;
  readonly isWritable: boolean;
}

/** Writes some bytes of a section, once every address is known. */
export type Writer = (bytes: Uint8Array, address: number) => void;

export interface Literal {
  readonly bytes: number;
  readonly expression: Expression;
  readonly scope: Scope;
  readonly place: Position;
  /** Where it is, once its pool has been laid out. */
  location?: Value;
}

export const alignUp = (value: number, alignment: number): number => Math.ceil(value / alignment) * alignment;

/** Writes an integer that fits, with or without its sign. */
export function writeInteger(bytes: Uint8Array, number: bigint, place: Position): void {
  const span = 1n << BigInt(8 * bytes.length);
  // As in other assemblers, 64 bits are read as signed.
  const value = bytes.length < 8 && number >> 63n === 1n ? BigInt.asIntN(64, number) : number;
  if (value >= span || value <= -span) {
    throw new AssemblyError(place, `expected ${1n - span} to ${span - 1n}, but found ${value}`);
  }
  for (let at = 0; at < bytes.length; at++) bytes[at] = Number((value >> BigInt(8 * at)) & 255n);
}

const CHUNK_BYTES = 1024;

export class Section implements Origin {
  address: number | undefined;
  size = 0;
  alignment = 1;
  /** Its bytes are those of its subsections, in the order of their numbers. */
  readonly subsections = new Map<number, Subsection>();
  /** The bytes that are known as soon as they are read, by their offset. Space that is left empty takes no room. */
  private readonly chunks = new Map<number, Uint8Array>();

  constructor(
    /** It differs from the name where several sections share that. */
    readonly key: string,
    readonly name: string,
    readonly flags: SectionFlags,
  ) {}

  setByte(offset: number, byte: number): void {
    const start = offset - (offset % CHUNK_BYTES);
    let chunk = this.chunks.get(start);
    if (!chunk) {
      chunk = new Uint8Array(CHUNK_BYTES);
      this.chunks.set(start, chunk);
    }
    chunk[offset - start] = byte;
  }

  copyTo(bytes: Uint8Array): void {
    for (const [start, chunk] of this.chunks) bytes.set(chunk.subarray(0, this.size - start), start);
  }
}

/** A stretch of a section that statements add to. */
export class Subsection {
  /** The offset in the section that it has reached. */
  end: number;
  /** The values of `ldr x0, =value` that wait for a pool. Equal ones have equal keys, and share a place. */
  readonly literals = new Map<unknown, Literal>();

  constructor(
    readonly section: Section,
    readonly start: number,
  ) {
    this.end = start;
  }

  get here(): Value {
    return { number: BigInt(this.end), origin: this.section };
  }
}

/** Where sections stand relative to the first: code, constants, and then from a new page what can be written. */
export class Layout {
  readonly offsets = new Map<Section, number>();
  readonly alignment: number = 1;
  readonly size: number = 0;
  readonly codeSize: number = 0;
  readonly writableOffset: number | undefined;

  constructor(sections: readonly Section[], address: number, end: Position) {
    const rank = ({ flags }: Section): number => (flags.isWritable ? 2 : flags.isCode ? 0 : 1);
    for (const section of sections.filter(({ flags }) => flags.isLoaded).sort((a, b) => rank(a) - rank(b))) {
      const startsPage = section.flags.isWritable && section.size > 0 && this.writableOffset === undefined;
      const alignment = Math.max(section.alignment, startsPage && this.size > 0 ? PAGE_SIZE : 1);
      const offset = alignUp(address + this.size, alignment) - address;
      if (startsPage) this.writableOffset = offset;
      this.offsets.set(section, offset);
      this.alignment = Math.max(this.alignment, alignment);
      if (section.size > 0) this.size = offset + section.size;
      if (rank(section) === 0) this.codeSize = this.size;
    }
    if (this.size > MAX_BYTES) throw tooLarge(end);
  }
}

export const tooLarge = (place: Position): AssemblyError =>
  new AssemblyError(place, `the program takes more than ${MAX_BYTES / 2 ** 20} MiB`);
