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

export class Section implements Origin {
  address: number | undefined;
  size = 0;
  alignment = 1;
  /** The values of `ldr x0, =value` that wait for a pool. Equal ones have equal keys, and share a place. */
  readonly literals = new Map<unknown, Literal>();

  constructor(
    readonly name: string,
    readonly flags: SectionFlags,
  ) {}

  get here(): Value {
    return { number: BigInt(this.size), origin: this };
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
