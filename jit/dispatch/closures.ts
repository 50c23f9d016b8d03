import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction, OperandName } from '../../src/isa/instruction.js';
import { Closure } from '../backend/backend.js';
import { type ClosureSource, OPERAND_FIELDS } from '../backend/js/closure.js';
import { findClosureSource } from '../backend/js/closure-sources.js';
import type { JavaScriptCompiler } from '../backend/js/compiler.js';
import type { Native } from '../runtime/links.js';
import { closureSettings, type Generality } from '../specializer/settings.js';
import type { CodeSource } from './engine.js';

function operandWord(instruction: Instruction, [name, index]: readonly [OperandName, number]): number {
  const value = instruction[name];
  if (typeof value === 'bigint') return Number(BigInt.asIntN(32, value >> BigInt(32 * index)));
  return index === 0 ? value | 0 : Math.floor(value / 2 ** 32) | 0;
}

/** Makes the closures of one CPU. Equal words share a closure, and the words of one form share its function. */
export class Closures {
  /** By FPCR and generality, then by word. */
  private readonly variants: Map<number, Map<number, Closure | undefined>> = new Map();
  private readonly functions: Map<ClosureSource, Closure['run']> = new Map();

  constructor(
    private readonly cpu: Cpu,
    private readonly code: CodeSource,
    private readonly compiler: JavaScriptCompiler,
    private readonly journal: Native | undefined,
  ) {}

  /** A closure for the current FPCR. Nothing, if only the interpreter can run the instruction. */
  at(pc: number, generality: Generality): Closure | undefined {
    const word = this.code.wordAt(pc);
    if (word === undefined) return undefined;
    // The low bits of FPCR are always zero.
    const variant = this.cpu.fpcr | (generality.wide ? 1 : 0) | (generality.located ? 2 : 0);
    let byWord = this.variants.get(variant);
    if (!byWord) {
      byWord = new Map();
      this.variants.set(variant, byWord);
    }
    let closure = byWord.get(word | 0);
    if (!closure && !byWord.has(word | 0)) {
      const instruction = this.code.decode(word);
      closure = instruction && this.bind(instruction, generality);
      byWord.set(word | 0, closure);
    }
    return closure;
  }

  private bind(instruction: Instruction, generality: Generality): Closure | undefined {
    const { vl } = this.cpu;
    const source = findClosureSource(closureSettings(this.cpu, this.journal), instruction, generality);
    if (!source) return undefined;
    let run = this.functions.get(source);
    if (!run) {
      run = this.compiler.compile<Closure['run']>(source, '', instruction.family);
      this.functions.set(source, run);
    }
    const { size, operands, isPiecewise } = source;
    const closure = new Closure(run, instruction, size, isPiecewise ? (size * vl) >> 7 : size);
    for (let index = 0; index < operands.length; index++)
      closure[OPERAND_FIELDS[index]] = operandWord(instruction, operands[index]);
    return closure;
  }
}
