import type { Failure } from '../runtime/counts.js';
import type { Step } from './footprint.js';

/**
 * Why generated code returned: it went to an address outside its region, or to one that it left in `JUMP_TARGET`; it
 * ran short of budget; or it failed.
 */
export type ExitKind = 'direct' | 'indirect' | 'budget' | Failure;

/** A place where a generated function returns. */
export interface Exit {
  /** What the function returns there. */
  readonly code: number;
  readonly kind: ExitKind;
  readonly pc: number;
  /** How many instructions of its block have run. A block is taken from the budget only at its end. */
  readonly position: number;
  /** For a guard, its transaction. */
  readonly steps: readonly Step[];
  /** The registers that the transaction's loop had partly overwritten, and that must be put back. */
  readonly saved: readonly number[];
  /** The guard is in the code for partly true predicates. */
  readonly isMasked: boolean;
}

export function exit(code: number, kind: ExitKind, pc: number, details?: Partial<Exit>): Exit {
  return { code, kind, pc, position: 0, steps: [], saved: [], isMasked: false, ...details };
}
