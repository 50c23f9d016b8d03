import { mnemonicOf } from '../isa/disassemble.js';
import { type Work, workOf } from '../isa/effects/index.js';
import type { Instruction } from '../isa/instruction.js';
import { type InstructionSet, instructionSetOf } from './instruction-set.js';

/** What all executions of a word have in common, and how many there have been. */
export interface Facts extends Work {
  readonly set: InstructionSet;
  readonly mnemonic: string;
  readonly isScattered: boolean;
  count: number;
}

const NO_WORK: Work = { flops: [0, 0], bytesLoaded: [0, 0], bytesStored: [0, 0] };

/** `name` stands for the mnemonic where there is no instruction. */
export function factsOf(instruction: Instruction | undefined, vl: number, name: string): Facts {
  const { flops, bytesLoaded, bytesStored } = instruction ? workOf(instruction, vl) : NO_WORK;
  return {
    flops,
    bytesLoaded,
    bytesStored,
    set: instruction ? instructionSetOf(instruction) : 'scalar',
    mnemonic: instruction ? mnemonicOf(instruction) : name,
    isScattered: instruction?.family === 'gather' || instruction?.family === 'scatter',
    count: 0,
  };
}
