import type { Access, FaultCause } from '../../core/trap.js';

/**
 * - `budget`, `until`: the run reached the limit that it was given.
 * - `breakpoint`: the instruction at `pc` has a breakpoint, and has not run.
 * - `watchpoint`, `svc`: the instruction that touched a watchpoint, or an SVC with no hook, has just run.
 * - `fault`, `undefined`, `brk`: the instruction at `pc` cannot run, and has changed nothing.
 * - `unpredictable`: the MOVPRFX at `pc` breaks a rule, and the machine is `strict`.
 * - `stopped`, `aborted`: by `machine.stop()`, or by the signal of `runAsync`.
 * - `return`: a call into the guest was resumed, and has returned.
 */
export type StopReason =
  | 'budget'
  | 'until'
  | 'breakpoint'
  | 'watchpoint'
  | 'svc'
  | 'fault'
  | 'undefined'
  | 'brk'
  | 'unpredictable'
  | 'stopped'
  | 'aborted'
  | 'return';

/** Why and where a run stopped. */
export interface Stop {
  readonly reason: StopReason;
  /** The next instruction to run. */
  readonly pc: number;
  /** How many instructions this run completed. */
  readonly executed: number;
  /** For a fault, the first byte that could not be accessed; for a watchpoint, the start of the access. */
  readonly address?: number;
  /** The same with all 64 bits, which a number may not hold. It is not enumerable. */
  readonly fullAddress?: bigint;
  /** For a fault or a watchpoint. */
  readonly access?: Access;
  /** For a fault. */
  readonly cause?: FaultCause;
  /** For `svc` and `brk`. */
  readonly immediate?: number;
  /** Where the instruction cannot run, a line that says why, with the pc, symbol and instruction. */
  readonly message?: string;
}

/** A stop, apart from where and when. */
export type Halt = Omit<Stop, 'pc' | 'executed'>;

/** JSON has no form for a bigint, and callers print and compare what they are given, so `fullAddress` stays out of sight. */
export const withHiddenAddress = <Event extends { readonly fullAddress?: bigint }>(event: Event): Event =>
  event.fullAddress === undefined ? event : Object.defineProperty(event, 'fullAddress', { enumerable: false });

/** A call into the guest stopped before it returned. */
export class GuestError extends Error {
  override readonly name: string = 'GuestError';
  readonly stop: Stop;

  /** @internal */
  constructor(message: string, stop: Stop) {
    super(message);
    this.stop = stop;
  }
}
