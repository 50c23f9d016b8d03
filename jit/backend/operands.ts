// Finds the nodes that a closure can be given as operands.
import { ZR } from '../../src/core/layout.js';
import type { OperandName } from '../../src/isa/instruction.js';
import { is, type Node, numberOf, withConstant } from '../ir/node.js';
import { fits } from '../ir/ranges.js';
import type { Operand } from '../runtime/operands.js';

const isOpen = (node: Node): boolean => node.op === 'variable' && !node.varies && node.detail !== 'pc';

export const wordOfOperand = (variable: Node, index: number): Operand => [
  variable.detail as OperandName,
  index === 0 ? 'low' : 'high',
];

/** A register's offset and its bit in a mask are operands too, so that the code need not compute them each time. */
export function shiftedOperand(node: Node): Operand | undefined {
  const [row, amount] = node.args;
  if (is(row, 1) && isOpen(amount) && fits(node, 32, false)) return [amount.detail as OperandName, 'bit'];
  const isDiscarding =
    row.op === 'select' &&
    row.args[0].op === 'equal' &&
    is(row.args[0].args[1], ZR) &&
    row.args[1].op === 'constant' &&
    row.args[0].args[0] === row.args[2];
  const register = isDiscarding ? row.args[2] : row;
  if (!withConstant(node, 'shiftLeft') || !isOpen(register) || !fits(node, 32, true)) return undefined;
  const scaled = [register.detail as OperandName, numberOf(amount)] as const;
  return isDiscarding ? [...scaled, numberOf(row.args[1])] : scaled;
}
