import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { STRUCTURE_FORMATS } from '../../src/isa/memory/structures.js';
import { readVector, readX, writeVector, writeX } from '../registers.js';
import type { Handler, Semantics } from '../semantics.js';
import { contiguous } from './contiguous.js';
import { listed, load, loadAll, scalarAddress, store, type Transfer } from './transfer.js';

const postIndexed =
  (access: Handler): Handler =>
  (cpu, instruction) => {
    const next = scalarAddress(cpu, instruction, 1);
    access(cpu, instruction);
    if (instruction.writeback) writeX(cpu, instruction.n, next);
  };

export const allStructures = (cpu: Cpu, instruction: Instruction): Transfer[] =>
  contiguous(cpu, instruction, readX(cpu, instruction.n), () => true);

const oneStructure = (cpu: Cpu, { n, count, index, msize }: Instruction): Transfer[] =>
  times(count, (member) => ({ member, index, address: readX(cpu, n) + BigInt((member * msize) / 8) }));

export const STRUCTURE_SEMANTICS: Semantics<typeof STRUCTURE_FORMATS> = {
  structureLoad: postIndexed((cpu, instruction) => load(cpu, instruction, allStructures(cpu, instruction))),
  structureStore: postIndexed((cpu, instruction) => store(cpu, instruction, allStructures(cpu, instruction))),
  laneLoad: postIndexed((cpu, instruction) =>
    load(cpu, instruction, oneStructure(cpu, instruction), (n) => readVector(cpu, n, instruction.esize, 128)),
  ),
  laneStore: postIndexed((cpu, instruction) => store(cpu, instruction, oneStructure(cpu, instruction))),
  replicateLoad: postIndexed((cpu, instruction) => {
    const { esize, width } = instruction;
    const addresses = oneStructure(cpu, instruction).map(({ address }) => address);
    for (const [member, value] of loadAll(cpu, instruction, addresses).entries()) {
      writeVector(cpu, listed(instruction, member), esize, new Array(width / esize).fill(value));
    }
  }),
};
