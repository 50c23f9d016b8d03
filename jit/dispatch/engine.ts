import type { Instruction } from '../../src/isa/instruction.js';

/** Where the translator gets its instructions. */
export interface CodeSource {
  /**
   * The word at an address, or nothing if only the interpreter may run it: it cannot be fetched, or a breakpoint or
   * hook waits there. A change to the answer must be followed by `invalidate`.
   */
  wordAt(pc: number): number | undefined;
  /** Nothing if the word is undefined on this CPU. */
  decode(word: number): Instruction | undefined;
  /** A guest symbol for the names of generated functions. It may be any text. */
  symbolAt(pc: number): string | undefined;
}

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
