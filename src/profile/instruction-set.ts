import { BANK } from '../isa/base/modes.js';
import { classOf, isSve } from '../isa/classes.js';
import type { Instruction } from '../isa/instruction.js';

export type InstructionSet = 'sve' | 'advsimd' | 'scalar';

export function instructionSetOf({ word, family, variant, msize }: Instruction): InstructionSet {
  if (isSve(word)) return 'sve';
  const group = classOf(word);
  // Scalar floating point shares AdvSIMD's groups, with bit 30 clear.
  if (group === 0b0111 || (group === 0b1111 && word & (1 << 30))) return 'advsimd';
  if (family === 'transfer') return variant === BANK.VECTOR && msize === 128 ? 'advsimd' : 'scalar';
  return /^(structure|lane|replicate)(Load|Store)$/.test(family) ? 'advsimd' : 'scalar';
}
