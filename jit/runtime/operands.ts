// The operands that a form leaves open. Each is an int32 that is worked out once, when an instruction is decoded.
import { ZR } from '../../src/core/layout.js';
import type { Instruction, OperandName } from '../../src/isa/instruction.js';

/** An operand's low or high word, or the word with just that bit set, or the operand shifted left by so many bits. */
export type Operand = readonly [name: OperandName | 'pc', how: 'low' | 'high' | 'bit' | number, insteadOfZr?: number];

export const operandName = (operand: Operand): string =>
  operand.length === 2 ? `${operand[0]}_${operand[1]}` : `${operand[0]}_${operand[1]}_${operand[2]}`;

/** The low or high word of a number. */
const wordOf = (value: number, how: Operand[1]): number =>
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
