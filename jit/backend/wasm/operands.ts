// The operands that a stencil leaves open. Each is an i32, named for how it is worked out from an instruction.
import { ZR } from '../../../src/core/layout.js';
import type { OperandName } from '../../../src/isa/instruction.js';
import { is, type Node, numberOf, withConstant } from '../../ir/node.js';
import { fits } from '../../ir/ranges.js';
import { NO_OPS, Op } from '../op.js';
import { narrowed, WORDS, widened, word } from './words.js';

/** An operand's bits from `shift` up, or if that is negative the operand scaled. ZR counts as `insteadOfZr`. */
export type Operand = readonly [name: OperandName | 'pc', shift: number, insteadOfZr: number];

const symbolOf = (operand: Operand): Op => new Op('operand', 'i64', NO_OPS, 0, `=${operand}`);

export function operandOf(symbol: string): Operand | undefined {
  const [name, shift, insteadOfZr] = symbol.slice(1).split(',');
  return symbol.startsWith('=') ? [name as OperandName, Number(shift), Number(insteadOfZr)] : undefined;
}

export function operandWord(variable: Node): Op {
  const [low, high] = [0, 32].map((shift) => symbolOf([variable.detail as OperandName, shift, ZR]));
  return fits(variable, 32, true) ? low : WORDS.or(widened(narrowed(low)), WORDS.shiftLeft(high, word(32)));
}

/** The offset of an open register is an operand too, so that the code need not compute it each time. */
export function registerOffset(node: Node): Op | undefined {
  const [row, amount] = node.args;
  const isDiscarding =
    row.op === 'select' &&
    row.args[0].op === 'equal' &&
    is(row.args[0].args[1], ZR) &&
    row.args[1].op === 'constant' &&
    row.args[0].args[0] === row.args[2];
  const register = isDiscarding ? row.args[2] : row;
  if (!withConstant(node, 'shiftLeft') || register.op !== 'variable' || register.varies || !fits(node, 32, true))
    return undefined;
  return symbolOf([register.detail as OperandName, -numberOf(amount), isDiscarding ? numberOf(row.args[1]) : ZR]);
}
