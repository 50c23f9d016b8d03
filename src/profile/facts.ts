import { STREAMING } from '../core/layout.js';
import { BANK } from '../isa/base/modes.js';
import type { Flow } from '../isa/classes.js';
import { classOf, isScalable } from '../isa/classes.js';
import { mnemonicOf } from '../isa/disassemble.js';
import { type Governance, governanceOf, type Work, workOf } from '../isa/effects/index.js';
import type { Instruction } from '../isa/instruction.js';

export type InstructionSet = 'sme' | 'sve' | 'advsimd' | 'scalar';

/** All that a profile needs to know of a word at one vector length, apart from its text. */
export interface Facts extends Work, Pick<Instruction, 'feature'> {
  readonly mnemonic: string;
  readonly set: InstructionSet;
  readonly flow: Flow | 'none';
  readonly isScattered: boolean;
  readonly switchesMode: boolean;
  readonly governance: Governance | undefined;
}

export function instructionSetOf({ word, family, feature, encoding, variant, msize }: Instruction): InstructionSet {
  if (feature.startsWith('sme') || encoding.needs) return 'sme';
  if (isScalable(word)) return 'sve';
  const group = classOf(word);
  // Scalar floating point shares AdvSIMD's groups, with bit 30 clear.
  if (group === 0b0111 || (group === 0b1111 && word & (1 << 30))) return 'advsimd';
  if (family === 'transfer') return variant === BANK.VECTOR && msize === 128 ? 'advsimd' : 'scalar';
  return /^(structure|lane|replicate)(Load|Store)$/.test(family) ? 'advsimd' : 'scalar';
}

/** SMSTART and SMSTOP, unless they are for ZA alone. */
export const switchesMode = (instruction: Instruction): boolean =>
  instruction.family === 'switchState' && (instruction.part & STREAMING) !== 0;

export const factsOf = (instruction: Instruction, vl: number): Facts => ({
  ...workOf(instruction, vl),
  mnemonic: mnemonicOf(instruction),
  feature: instruction.feature,
  set: instructionSetOf(instruction),
  flow: instruction.encoding.flow,
  isScattered: instruction.family === 'gather' || instruction.family === 'scatter',
  switchesMode: switchesMode(instruction),
  governance: governanceOf(instruction, vl),
});
