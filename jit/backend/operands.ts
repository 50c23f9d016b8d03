// The operands that a form leaves open. Each is an int32 that is worked out once, when an instruction is decoded.
import { ZR } from '../../src/core/layout.js';
import type { Instruction, OperandName } from '../../src/isa/instruction.js';
import { is, type Node, numberOf, withConstant } from '../ir/node.js';
import { fits } from '../ir/ranges.js';

/** An operand's low or high word, or the word with just that bit set, or the operand shifted left by so many bits. */
export type Operand = readonly [name: OperandName | 'pc', how: 'low' | 'high' | 'bit' | number, insteadOfZr?: number];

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

/** The low or high word of a number. */
export const wordOf = (value: number, how: Operand[1]): number =>
  how === 'low' ? value | 0 : Math.floor(value / 2 ** 32) | 0;

/** For any operand but the pc. */
export function operandValue(instruction: Instruction, operand: Operand): number {
  const how = operand[1];
  const value = instruction[operand[0] as OperandName];
  if (typeof how === 'number') return (value === ZR ? (operand[2] ?? ZR) : Number(value)) << how;
  if (how === 'bit') return 1 << Number(value);
  return typeof value === 'number'
    ? wordOf(value, how)
    : Number(BigInt.asIntN(32, how === 'low' ? value : value >> 32n));
}
