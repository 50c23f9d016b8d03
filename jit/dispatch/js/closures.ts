import type { Cpu } from '../../../src/core/cpu.js';
import type { Instruction, OperandName } from '../../../src/isa/instruction.js';
import { Closure } from '../../backend/backend.js';
import { CLOSURE_SOURCES, type ClosureSource, OPERAND_FIELDS } from '../../backend/js/closure.js';
import type { JavaScriptCompiler } from '../../backend/js/compiler.js';
import type { Native } from '../../runtime/links.js';
import { closureSettings, type Generality } from '../../specializer/settings.js';
import { ByWord } from '../by-word.js';
import type { CodeSource } from '../engine.js';

function operandWord(instruction: Instruction, [name, index]: readonly [OperandName, number]): number {
  const value = instruction[name];
  if (typeof value === 'bigint') return Number(BigInt.asIntN(32, value >> BigInt(32 * index)));
  return index === 0 ? value | 0 : Math.floor(value / 2 ** 32) | 0;
}

/** Makes the closures of one CPU. Equal words share a closure, and the words of one form share its function. */
export class Closures {
  private readonly known: ByWord<Closure>;
  private readonly functions: Map<ClosureSource, Closure['run']> = new Map();

  constructor(
    private readonly cpu: Cpu,
    code: CodeSource,
    private readonly compiler: JavaScriptCompiler,
    private readonly journal: Native | undefined,
  ) {
    this.known = new ByWord(cpu, code, (instruction, generality) => this.bind(instruction, generality));
  }

  /** A closure for the current FPCR. Nothing, if only the interpreter can run the instruction. */
  at(pc: number, generality: Generality): Closure | undefined {
    return this.known.at(pc, generality);
  }

  private bind(instruction: Instruction, generality: Generality): Closure | undefined {
    const { vl } = this.cpu;
    const source = CLOSURE_SOURCES.find(closureSettings(this.cpu, false, this.journal), instruction, generality);
    if (source.source === '') return undefined;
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
