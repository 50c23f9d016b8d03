import type { ORDERED_FORMATS } from '../../src/isa/base/ordered.js';
import { readVector, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { atomicAddress } from './atomics.js';

export const ORDERED_SEMANTICS: Pick<Semantics<typeof ORDERED_FORMATS>, 'orderedLane'> = {
  orderedLane(cpu, instruction) {
    const { op, d, index, esize } = instruction;
    const lanes = readVector(cpu, d, esize, 128);
    if (op === 'store') return cpu.memory.store(atomicAddress(cpu, instruction, 'write'), esize / 8, lanes[index]);
    lanes[index] = cpu.memory.load(atomicAddress(cpu, instruction, 'read'), esize / 8);
    writeVector(cpu, d, esize, lanes);
  },
};
