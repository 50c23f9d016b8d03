import type { Instruction, OperandName } from '../../../src/isa/instruction.js';
import { planClosure, type Validity, validityOf } from '../../plan/closure-plan.js';
import type { Generality, Settings } from '../../specializer/settings.js';
import { FormStore } from '../form-store.js';
import { PlanLowerer } from '../lower-plan.js';
import type { Printed } from './compiler.js';
import { JavaScriptLowering } from './lowering.js';
import { JavaScriptPrinter } from './printer.js';

/** The fields of a closure that hold its operands. */
export const OPERAND_FIELDS = ['a', 'b', 'c', 'd', 'e', 'f'] as const;

/** The function that all the closures of a form share. */
export interface ClosureSource extends Printed, Validity {
  /** What goes in each field: word 0 or 1 of an operand. */
  readonly operands: readonly (readonly [OperandName, number])[];
  /** It has a loop over the segments of a vector. */
  readonly isPiecewise: boolean;
  /** A guard asks for small registers, so it has a wide variant. */
  readonly assumesSmall?: boolean;
  /** How many ops it has. */
  readonly size: number;
}

/** Its text is empty if only the interpreter can run the instruction. */
function closureSource(settings: Settings, instruction: Instruction, generality: Generality): ClosureSource {
  const { parts, observed } = planClosure(settings, instruction, generality);
  const validity = validityOf(settings, observed);
  if (observed.isRefused) return { source: '', links: [], operands: [], ...validity, isPiecewise: false, size: 0 };
  const lowerer = new PlanLowerer(settings, () => new JavaScriptLowering());
  const printer = new JavaScriptPrinter({ locals: new Map(), vl: undefined, isAnnotated: false, omitsCounting: false });
  const code = printer.statements(lowerer.lower(parts), '');
  const operands = [...printer.operands].filter((name) => !name.startsWith('pc_'));
  if (operands.length > OPERAND_FIELDS.length) throw new Error(`${instruction.family} has too many open operands`);
  const variables = [
    ...operands.map((name, index) => `${name} = this.${OPERAND_FIELDS[index]}`),
    ...(printer.operands.has('pc_low') ? ['pc_low = pc | 0'] : []),
    ...(printer.operands.has('pc_high') ? ['pc_high = pc / 2 ** 32 | 0'] : []),
    'exit = 0',
  ];
  return {
    source: `function (pc) {\nlet ${variables.join(', ')};\nbody: {\n${code}return 0;\n}\nreturn exit;\n}`,
    links: [...printer.links],
    operands: operands.map((name) => [name.split('_')[0] as OperandName, Number(name.endsWith('_high'))]),
    ...validity,
    isPiecewise: printer.links.has('segments'),
    assumesSmall: observed.assumesSmall || undefined,
    size: lowerer.size,
  };
}

export const CLOSURE_SOURCES: FormStore<ClosureSource> = new FormStore('js', closureSource);
