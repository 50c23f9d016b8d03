import { extend } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { BANKS, type MOVE_FORMATS } from '../../src/isa/permute/moves.js';
import { readElement, readPredicate, readVector, readX, writeActive, writeVector, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';

const inserted = (cpu: Cpu, { mode, n, imm, esize }: Instruction): bigint =>
  mode === BANKS.GENERAL ? readX(cpu, n) : readElement(cpu, n, imm, esize);

export const MOVE_SEMANTICS: Semantics<typeof MOVE_FORMATS> = {
  copy(cpu, instruction) {
    writeActive(cpu, instruction, (e) => readElement(cpu, instruction.n, e, instruction.esize));
  },

  selectLanes(cpu, { d, g, n, m, esize }) {
    const result = readPredicate(cpu, g, esize).map((isActive, e) => readElement(cpu, isActive ? n : m, e, esize));
    writeVector(cpu, d, esize, result);
  },

  broadcastGeneral(cpu, instruction) {
    const value = readX(cpu, instruction.n);
    writeActive(cpu, instruction, () => value);
  },

  broadcastElement(cpu, instruction) {
    const { n, index, esize } = instruction;
    const value = index < cpu.vl / esize ? readElement(cpu, n, index, esize) : 0n;
    writeActive(cpu, instruction, () => value);
  },

  broadcastInSegments(cpu, instruction) {
    const { n, index, esize } = instruction;
    writeActive(cpu, instruction, (e) => readElement(cpu, n, e - (e % (128 / esize)) + index, esize));
  },

  insertElement(cpu, instruction) {
    const { d, index, esize, width } = instruction;
    writeVector(cpu, d, esize, readVector(cpu, d, esize, width).with(index, inserted(cpu, instruction)));
  },

  shiftElementIn(cpu, instruction) {
    const { d, esize } = instruction;
    writeVector(cpu, d, esize, [inserted(cpu, instruction), ...readVector(cpu, d, esize).slice(0, -1)]);
  },

  extractElement(cpu, { d, n, index, esize, ssize, signed }) {
    writeX(cpu, d, extend(readElement(cpu, n, index, esize), esize, signed), ssize);
  },
};
