// Evaluates the template of an instruction, and adds what it does to a transaction.
import { instructionText } from '../../src/isa/disassemble.js';
import { type Instruction, type OperandName, SCALABLE } from '../../src/isa/instruction.js';
import type { Node } from '../ir/node.js';
import { TEMPLATES } from '../templates/index.js';
import type { Library } from '../templates/template.js';
import { arrayIntrinsics, overLists } from './array-intrinsics.js';
import type { TransactionBuilder } from './builder.js';
import { Evaluation, INSTRUCTION_NAMES, OPERAND_NAMES } from './evaluation.js';
import { TemplateLinker } from './linking.js';
import { NUMERIC_INTRINSICS } from './numeric-intrinsics.js';
import { BINARY_OPERATORS, UNARY_OPERATORS } from './operators.js';
import { PRELUDE } from './prelude.js';
import type { Generality } from './settings.js';
import { stateIntrinsics } from './state-intrinsics.js';
import { ofBigInt } from './value.js';

/** The operands that stay variables. */
export type OpenOperands = Partial<Record<OperandName, Node>>;

// Staged code is compiled once for the process, so one evaluation serves each instruction in turn.
const now = new Evaluation();

export const TEMPLATE_LINKER: TemplateLinker = new TemplateLinker({
  operandNames: INSTRUCTION_NAMES,
  operands: now,
  operators: Object.assign(now.path, BINARY_OPERATORS, UNARY_OPERATORS),
  intrinsics: { ...NUMERIC_INTRINSICS, ...stateIntrinsics(now), ...arrayIntrinsics(now) },
  prelude: PRELUDE,
});

/** One line for each operand is many times quicker than a loop over their names. */
let copyOperands: ((to: Evaluation, from: Instruction) => void) | undefined;

/** Whether an instruction can be done a piece of its vectors at a time. */
export const goesByPieces = ({ family, width }: Instruction): boolean =>
  TEMPLATES[family].isSegmentwise && width === SCALABLE;

export function specialize(
  builder: TransactionBuilder,
  instruction: Instruction,
  pc: number | Node,
  generality: Generality,
  open?: OpenOperands,
  body: Library = TEMPLATES[instruction.family].body,
): void {
  copyOperands ??= new Function(
    'to',
    'from',
    OPERAND_NAMES.map((name) => `to.${name} = from.${name};`).join(''),
  ) as never;
  copyOperands(now, instruction);
  (now as { constant?: unknown }).constant = ofBigInt(instruction.constant);
  if (open) Object.assign(now, open);
  now.op = instruction.op;
  now.pc = pc;
  now.builder = builder;
  now.generality = generality;
  now.seesPieces = goesByPieces(instruction);
  now.isForZa = now.isSilenced = false;
  const evaluate = (): void => {
    TEMPLATE_LINKER.instructionCount++;
    TEMPLATE_LINKER.template(body)();
  };
  try {
    if (instruction.lists | instruction.za) overLists(now, evaluate);
    else evaluate();
    for (const apply of now.deferred) apply();
  } catch (cause) {
    now.path.conditions.length = 0;
    now.attempt = undefined;
    now.isInLanes = false;
    throw new Error(`the template for '${instructionText(instruction)}' is faulty: ${(cause as Error).message}`, {
      cause,
    });
  } finally {
    now.deferred = [];
    // The builder leads to its machine, which must not be kept alive.
    now.builder = undefined as never;
  }
}
