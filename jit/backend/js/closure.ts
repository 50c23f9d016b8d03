import type { Instruction } from '../../../src/isa/instruction.js';
import { type FormFacts, planClosure, type Variant } from '../../plan/closure-plan.js';
import type { Settings } from '../../specializer/settings.js';
import type { Bound, LoadedForm } from '../backend.js';
import { FormStore } from '../form-store.js';
import { PlanLowerer } from '../lower-plan.js';
import type { Operand } from '../operands.js';
import type { Printed } from './compiler.js';
import { JavaScriptLowering } from './lowering.js';
import { JavaScriptPrinter, operandName } from './printer.js';

/** The fields of a closure that hold its operands. */
export const OPERAND_FIELDS = ['a', 'b', 'c', 'd', 'e', 'f', 'g'] as const;

/** The code that all the closures of a form share. */
export interface ClosureSource extends FormFacts {
  /** They set `exit` and leave the block `body`, unless the outcome is `done`. Nothing, if only the interpreter can run it. */
  readonly statements?: string;
  readonly links: readonly string[];
  /** What goes in each field, and then the words of the pc that it reads. */
  readonly operands: readonly Operand[];
  readonly pcWords?: readonly Operand[];
  /** It has a loop over the segments of a vector. */
  readonly isPiecewise: boolean;
  /** A guard asks for small registers, so it has a wide variant. */
  readonly assumesSmall?: boolean;
  /** How many ops it has. */
  readonly size: number;
}

function closureSource(settings: Settings, instruction: Instruction, variant: Variant): ClosureSource {
  const { parts, observed, facts } = planClosure(settings, instruction, variant);
  if (observed.isRefused) return { links: [], operands: [], ...facts, isPiecewise: false, size: 0 };
  const lowerer = new PlanLowerer(settings, () => new JavaScriptLowering());
  const printer = new JavaScriptPrinter({
    locals: new Map(),
    vl: undefined,
    isAnnotated: false,
    omitsCounting: false,
    hasHighPlaces: true,
  });
  const statements = printer.statements(lowerer.lower(parts), '');
  const all = [...printer.operands.values()];
  const [operands, pcWords] = [false, true].map((isPc) => all.filter(([name]) => (name === 'pc') === isPc));
  if (operands.length > OPERAND_FIELDS.length) throw new Error(`${instruction.family} has too many open operands`);
  return {
    statements,
    links: [...printer.links],
    operands,
    pcWords: pcWords.length > 0 ? pcWords : undefined,
    ...facts,
    isPiecewise: printer.links.has('segments'),
    assumesSmall: observed.assumesSmall || undefined,
    size: lowerer.size,
  };
}

export const CLOSURE_SOURCES: FormStore<ClosureSource> = new FormStore('js', closureSource);

/** A form's statements, after those that take its operands from a closure and from an expression for the pc. */
export function withOperands(
  { statements, operands, pcWords = [] }: ClosureSource,
  closure: string,
  pc: string,
): string {
  let text = '';
  for (let index = 0; index < operands.length; index++)
    text += `const ${operandName(operands[index])} = ${closure}.${OPERAND_FIELDS[index]};\n`;
  for (const word of pcWords)
    text += `const ${operandName(word)} = ${pc}${word[1] === 'low' ? '' : ' / 2 ** 32'} | 0;\n`;
  return text + statements;
}

/** The function of a form's closures. */
export const closureFunction = (source: ClosureSource): Printed => ({
  source: `function (pc) {\nlet exit = 0;\nbody: {\n${withOperands(source, 'this', 'pc')}return 0;\n}\nreturn exit;\n}`,
  links: source.links,
});

export interface ClosureForm extends LoadedForm {
  readonly source: ClosureSource;
  /** Gives one of `OUTCOMES`. */
  readonly run: (this: Closure, pc: number) => number;
  /** Its case in the stepper, or 0, and how often it has been seen to run. */
  slot: number;
  samples: number;
}

/** One instruction, ready to run: the function of its form, and the operands that this reads from `a` to `g`. */
export class Closure implements Bound {
  a = 0;
  b = 0;
  c = 0;
  d = 0;
  e = 0;
  f = 0;
  g = 0;

  constructor(
    readonly form: ClosureForm,
    readonly flow: Bound['flow'],
    readonly distance: number,
    /** Its form's, unless it counts for a profiler. */
    readonly run: ClosureForm['run'] = form.run,
  ) {}
}
