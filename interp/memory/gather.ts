import { extend, unsigned } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { GATHER_FORMATS } from '../../src/isa/memory/gather.js';
import { VECTOR_BASE } from '../../src/isa/memory/shared.js';
import { readPredicate, readVector, readX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { loadUntilFault, store, type Transfer } from './transfer.js';

function addresses(cpu: Cpu, { n, m, imm, mode, esize, ssize, signed2, shift }: Instruction): bigint[] {
  if (mode === VECTOR_BASE) return readVector(cpu, n, esize).map((base) => base + readX(cpu, m) + BigInt(imm));
  return readVector(cpu, m, esize).map((offset) => readX(cpu, n) + (extend(offset, ssize, signed2) << BigInt(shift)));
}

export function scattered(cpu: Cpu, instruction: Instruction): Transfer[] {
  const active = readPredicate(cpu, instruction.g, instruction.esize);
  return addresses(cpu, instruction)
    .map((address, index) => ({ member: 0, index, address: unsigned(address, 64) }))
    .filter(({ index }) => active[index]);
}

export const GATHER_SEMANTICS: Semantics<typeof GATHER_FORMATS> = {
  gather: (cpu, instruction) => loadUntilFault(cpu, instruction, scattered(cpu, instruction)),
  scatter: (cpu, instruction) => store(cpu, instruction, scattered(cpu, instruction)),
};
