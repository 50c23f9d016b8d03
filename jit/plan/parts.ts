// A plan says what a generated function does, in no particular language.
import { load } from '../ir/bits.js';
import { type Node, newSpace, type Place } from '../ir/node.js';
import { ZERO } from '../ir/ranges.js';
import type { GuardKind, Transaction, Write } from '../ir/transaction.js';
import { write } from '../specializer/pending-registers.js';
import type { Exit } from './exit.js';
import type { Step } from './footprint.js';

export interface TransactionPart {
  readonly kind: 'transaction';
  readonly transaction: Transaction;
  /** The same instructions for the pieces in which no lane is active, and the test for that. */
  readonly idle?: { readonly transaction: Transaction; readonly test: Node };
  /** The same again, for a first loop of guards alone, so that a gather or scatter that would fault has done nothing. */
  readonly addressChecks?: Transaction;
  /** Its loop says in `BYTES_DONE` how far it has come, so that its work can be undone. */
  readonly notesProgress?: boolean;
  readonly exits: Partial<Record<GuardKind, Exit>>;
  /** What follows the commit, and then what is done if `test`, a node of the transaction, holds. */
  readonly afterwards: readonly Part[];
  readonly branch?: { readonly test: Node; readonly body: readonly Part[] };
}

export type Part =
  | TransactionPart
  | { readonly kind: 'write'; readonly write: Write }
  | { readonly kind: 'if'; readonly test: Node; readonly body: readonly Part[]; readonly otherwise: readonly Part[] }
  | { readonly kind: 'block' | 'loop'; readonly label: string; readonly body: readonly Part[] }
  /** To the end of a block, or to the top of a loop. */
  | { readonly kind: 'leave' | 'repeat'; readonly label: string }
  | { readonly kind: 'exit'; readonly exit: Exit }
  /** For readers: the instructions that come next, and code that is there only for a profiler. */
  | { readonly kind: 'comment'; readonly steps: readonly Step[] }
  | { readonly kind: 'counting'; readonly body: readonly Part[] };

/** A place in the CPU's state, outside any transaction. */
export const statePlace = (offset: number): Place => ({
  space: newSpace('registers'),
  base: ZERO,
  offset,
  isIndexed: false,
});

export const readState = (offset: number, bytes: number): Node => load(statePlace(offset), bytes, 'register');

export const writeState = (offset: number, bytes: number, value: Node): Part => ({
  kind: 'write',
  write: write(statePlace(offset), bytes, value),
});

export const when = (test: Node, body: readonly Part[], otherwise: readonly Part[] = []): Part => ({
  kind: 'if',
  test,
  body,
  otherwise,
});
