import type { Cpu } from '../../../src/core/cpu.js';
import type { Instruction } from '../../../src/isa/instruction.js';
import { measuresOf } from '../../backend/backend.js';
import {
  CLOSURE_SOURCES,
  Closure,
  type ClosureForm,
  type ClosureSource,
  closureFunction,
  OPERAND_FIELDS,
} from '../../backend/js/closure.js';
import type { JavaScriptCompiler } from '../../backend/js/compiler.js';
import { operandValue } from '../../backend/operands.js';
import type { Variant } from '../../plan/closure-plan.js';
import type { Native } from '../../runtime/links.js';
import { closureSettings } from '../../specializer/settings.js';
import type { Binder } from '../block-decoder.js';

/** Compiles each form on its first use. */
export class JavaScriptBinder implements Binder<Closure> {
  readonly forms: Map<ClosureSource, ClosureForm> = new Map();

  constructor(
    private readonly cpu: Cpu,
    private readonly compiler: JavaScriptCompiler,
    private readonly journal: Native | undefined,
  ) {}

  load(instruction: Instruction, variant: Variant): ClosureForm | undefined {
    const source = CLOSURE_SOURCES.find(closureSettings(this.cpu, false, this.journal), instruction, variant);
    if (source.statements !== undefined && !this.forms.has(source)) {
      const run = this.compiler.compile<ClosureForm['run']>(closureFunction(source), '', instruction.family);
      const { readsFlags, setsFlags, size, work } = measuresOf(source, this.cpu.vl);
      this.forms.set(source, { slot: 0, samples: 0, source, run, readsFlags, setsFlags, size, work });
    }
    return this.forms.get(source);
  }

  bind(form: ClosureForm, instruction: Instruction): Closure {
    const { operands } = form.source;
    const { flow } = instruction.encoding;
    const closure = new Closure(form, flow, flow === 'none' ? 0 : instruction.imm);
    for (let index = 0; index < operands.length; index++)
      closure[OPERAND_FIELDS[index]] = operandValue(instruction, operands[index]);
    return closure;
  }
}
