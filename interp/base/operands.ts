import { extend, rotateRight, signed, unsigned } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { SECOND } from '../../src/isa/base/modes.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { readX } from '../registers.js';

type Shift = (value: bigint, amount: number, bits: number) => bigint;

/** LSL, LSR, ASR and ROR of an unsigned value. The bits of the result above `bits` mean nothing. */
export const SHIFTS: readonly Shift[] = [
  (value, amount) => value << BigInt(amount),
  (value, amount) => value >> BigInt(amount),
  (value, amount, bits) => signed(value, bits) >> BigInt(amount),
  rotateRight,
];

export const extendedRegister = (cpu: Cpu, { m, extend: kind, shift }: Instruction): bigint =>
  extend(cpu.x[m], 8 << (kind & 3), kind & 4) << BigInt(shift);

/** The second operand of an arithmetic or logical instruction, as an unsigned value. */
export function secondOperand(cpu: Cpu, instruction: Instruction): bigint {
  const { mode, m, esize, shift, shiftType } = instruction;
  if (mode === SECOND.CONSTANT) return instruction.constant;
  if (mode === SECOND.EXTENDED) return unsigned(extendedRegister(cpu, instruction), esize);
  const value = readX(cpu, m, esize);
  return shift === 0 ? value : unsigned(SHIFTS[shiftType](value, shift, esize), esize);
}
