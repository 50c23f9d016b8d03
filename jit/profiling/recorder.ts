// What generated code needs from a profiler. A function is known by a number, from 1.
import type { Span } from '../../src/core/addresses.js';

/** Counts the active lanes of an instruction's governing predicate. */
export interface Gauge {
  /** Its index among the recorder's. */
  readonly number: number;
  readonly predicate: number;
  /** A predicate that is all true for elements of this size, or a smaller one, makes every lane active. */
  readonly fullAt: number;
  /** How many bits of the predicate count, and which of each 32. With no mask, a block must call `read`. */
  readonly bits: number;
  readonly mask: number;
  /** An outer product has a second predicate, for its columns. Each row and column has `depth` neighbouring lanes. */
  readonly tile?: { readonly columns: number; readonly depth: number };
  /** For a predicate-as-counter, the size of a lane, and how many of its bits count bytes. */
  readonly counter?: { readonly size: number; readonly countBits: number };
  readonly read: () => number;
}

/** Addresses that are all in one function. */
export interface Stretch extends Readonly<Span> {
  readonly owner: number;
  /** Whether counting is limited to a function, which starts here. */
  readonly isChosen: boolean;
}

/** What a region or the interpreter has counted for one instruction at one address. A note is 0 if there is none. */
export interface Spot {
  readonly lanes: number;
  readonly gauge: Gauge | undefined;
  readonly noteBefore: number;
  readonly noteAfter: number;
  count: number;
  activeLanes: number;
}

export interface Recorder {
  /** Whether anyone will read the text of the translations. */
  readonly wantsText: boolean;
  /** Whether the markers start and end the counting. */
  readonly usesMarkers: boolean;
  readonly gauges: readonly Gauge[];
  gaugeOf(word: number): Gauge | undefined;
  stretchAt(pc: number): Stretch;
  spotOf(pc: number, word: number): Spot;
}
