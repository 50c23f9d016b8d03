/**
 * Runs generated code. That code never traps, calls a hook or touches a device: it stops before such an
 * instruction, and leaves it to the interpreter.
 */
export interface Engine {
  /** Runs up to `budget` instructions from `cpu.pc`, and returns how many. */
  run(budget: number): number;
  /** After `run`, whether the interpreter must execute the next instruction. */
  readonly needsInterpreter: boolean;
  /** After `run`, whether it can make no more code, so that a new engine must take its place. */
  readonly isSpent: boolean;
  /** Drops the translations of any code in a range of addresses. */
  invalidate(start: number, end: number): void;
}
