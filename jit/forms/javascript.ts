import type { Instruction } from '../../src/isa/instruction.js';
import { JavaScriptLowering } from '../backend/js/lowering.js';
import { JavaScriptPrinter } from '../backend/js/printer.js';
import { PlanLowerer } from '../backend/lower-plan.js';
import { operandName } from '../runtime/operands.js';
import type { Settings } from '../specializer/settings.js';
import type { JavaScriptForm, Variant } from './form.js';
import { planClosure } from './plan.js';

export function javaScriptForm(settings: Settings, instruction: Instruction, variant: Variant): JavaScriptForm {
  const { parts, facts } = planClosure(settings, instruction, variant);
  const lowerer = new PlanLowerer(settings, () => new JavaScriptLowering());
  const printer = new JavaScriptPrinter({
    locals: new Map(),
    vl: undefined,
    isAnnotated: false,
    omitsCounting: false,
    hasHighPlaces: true,
  });
  const statements = printer.statements(lowerer.lower(parts), '');
  const operands = [...printer.operands.values()];
  const reads = operands.map((operand, index) => `const ${operandName(operand)} = i32[at + ${index}] | 0;\n`);
  return {
    ...facts,
    operands,
    size: lowerer.size,
    isPiecewise: printer.isPiecewise || undefined,
    source: `function (at) {\n${reads.join('')}let exit = 0;\nbody: {\n${statements}return 0;\n}\nreturn exit;\n}`,
    links: [...printer.links.add('i32')],
  };
}
