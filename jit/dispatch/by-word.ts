import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { Generality } from '../specializer/settings.js';
import type { CodeSource } from './engine.js';

/** What has been made of each instruction word. Programs repeat most of theirs. */
export class ByWord<Made> {
  /** By FPCR and generality, then by word. */
  private readonly variants: Map<number, Map<number, Made | undefined>> = new Map();

  constructor(
    private readonly cpu: Cpu,
    private readonly code: CodeSource,
    private readonly make: (instruction: Instruction, generality: Generality) => Made | undefined,
  ) {}

  /** For the current FPCR. Nothing, if only the interpreter can run the instruction. */
  at(pc: number, generality: Generality): Made | undefined {
    const word = this.code.wordAt(pc);
    if (word === undefined) return undefined;
    // The low bits of FPCR are always zero.
    const variant = this.cpu.fpcr | (generality.wide ? 1 : 0) | (generality.located ? 2 : 0);
    let byWord = this.variants.get(variant);
    if (!byWord) {
      byWord = new Map();
      this.variants.set(variant, byWord);
    }
    let made = byWord.get(word | 0);
    if (!made && !byWord.has(word | 0)) {
      const instruction = this.code.decode(word);
      made = instruction && this.make(instruction, generality);
      byWord.set(word | 0, made);
    }
    return made;
  }
}
