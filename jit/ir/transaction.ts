import type { FlagKind } from '../runtime/flags.js';
import type { Node, Place } from './node.js';

/** What a guard checks: that a register is small, that memory is plain, or that a result is ordinary. */
export type GuardKind = 'size' | 'memory' | 'result';

/**
 * Something that happens before the commit, in program order. The lanes of an instruction do the same things in turn,
 * and the effects that answer to each other share a `group`.
 */
export type Effect =
  | { readonly kind: 'guard'; readonly guard: GuardKind; readonly node: Node; readonly group: number }
  | { readonly kind: 'call' | 'locate'; readonly node: Node; readonly group: number }
  /** Sets flags of FPSR where the node holds. */
  | { readonly kind: 'raise'; readonly flags: number; readonly node: Node; readonly group: number };

/** A value on its way to some bytes, if a condition holds. */
export interface Write {
  readonly place: Place;
  readonly bytes: number;
  readonly value: Node;
  readonly condition: Node;
}

/** A vector register's value. Whatever lies above the elements is zero. */
export interface Vector {
  readonly size: number;
  readonly elements: readonly Node[];
  /** The effects that come before it are those of lower groups. */
  readonly group: number;
}

/**
 * Some neighbouring instructions as one step. It computes in locals and passes all its guards before it changes
 * anything, so a failed guard needs no recovery: something else runs those instructions from exact state.
 */
export interface Transaction {
  /** How many bits of each vector it handles at a time. */
  readonly pieceBits: number;
  /** If it is a loop over the pieces of its vectors, the index of the current one. */
  readonly piece: Node | undefined;
  readonly effects: readonly Effect[];
  /** Every vector that its instructions produce, in order, even those that later ones overwrite. */
  readonly vectors: readonly Vector[];
  /** The commit: lanes of vector registers, then predicates, guest memory, and scalar registers. */
  readonly laneWrites: readonly Write[];
  readonly predicateWrites: readonly Write[];
  readonly memoryWrites: readonly Write[];
  readonly scalarWrites: readonly Write[];
  /** A bit for each Z register that it leaves zero above bit 127, and for each that it may not. */
  readonly narrowed: Node;
  readonly widened: Node;
  /** The offsets of the registers that its loop saves before it overwrites them, in case a later piece fails. */
  readonly saved: readonly number[];
  /** Whether its last instruction, a conditional branch, is taken. */
  readonly isTaken: Node | undefined;
  /** What it leaves as the source of the flags, if it sets them. */
  readonly flags: FlagKind | undefined;
}
