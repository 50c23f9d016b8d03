import type { Instruction } from '../../src/isa/instruction.js';

/** What the machine has to say about the code in its memory. A change to an answer must be followed by `invalidate`. */
export interface CodeSource {
  /** Whether only the interpreter may run an address, because a breakpoint or a hook waits there. */
  intercepts(pc: number): boolean;
  /** False if that surely holds for no address in a range. */
  mayIntercept(start: number, end: number): boolean;
  /** Nothing if the word is undefined on this CPU. */
  decode(word: number): Instruction | undefined;
  /** A guest symbol for the names of generated functions. It may be any text. */
  symbolAt(pc: number): string | undefined;
}
