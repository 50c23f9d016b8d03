import { outermostLine } from './error.js';
import { findAmong, type Includes } from './includes.js';
import { lineStartsOf } from './line-starts.js';
import { readProgram } from './statements.js';

export interface AssembleOptions {
  /** Where the first byte will be, a multiple of 4. The default is 0. */
  readonly address?: number;
  /** The files that `.include` and `.incbin` may name. No others are read. */
  readonly includes?: Includes;
}

export interface Assembly {
  /** Code, then constants, and then any writable data from the start of a page. */
  readonly bytes: Uint8Array;
  /** The address of each label. */
  readonly symbols: ReadonlyMap<string, number>;
  /** The source line of the instruction at each address, counted from 1. */
  readonly lines: ReadonlyMap<number, number>;
  /** The addresses at which each line's instructions start. A line in a macro or a repeat has one for each expansion. */
  readonly lineStarts: ReadonlyMap<number, readonly number[]>;
}

/** Assembles text, or a file's bytes in UTF-8 or UTF-16. Throws an `AssemblyError` at a mistake. */
export function assemble(source: string | Uint8Array, { address = 0, includes }: AssembleOptions = {}): Assembly {
  if (typeof source !== 'string' && !(source instanceof Uint8Array)) {
    throw new TypeError('assemble takes a string or a Uint8Array');
  }
  if (!Number.isInteger(address) || address < 0 || address >= 2 ** 48 || address % 4 !== 0) {
    throw new RangeError('the address must be a number that is a multiple of 4, from 0 and below 2^48');
  }
  const program = readProgram(source, { findFile: findAmong(includes) });
  const bytes = program.write(address);
  return {
    bytes,
    symbols: new Map([...program.labels()].map((label) => [label.name, label.address])),
    lines: new Map([...program.places].map(([at, place]) => [at, outermostLine(place)])),
    lineStarts: lineStartsOf(program.places),
  };
}
