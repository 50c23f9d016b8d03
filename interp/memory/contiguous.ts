import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { CONTIGUOUS_FORMATS } from '../../src/isa/memory/contiguous.js';
import { CONSECUTIVE } from '../../src/isa/memory/shared.js';
import { readPredicate, widthOf } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { readCounter } from './counter.js';
import { load, loadAll, loadUntilFault, scalarAddress, store, type Transfer } from './transfer.js';

/** The elements of a register list that stand one after another in memory, as far as they are active. */
export function contiguous(
  cpu: Cpu,
  instruction: Instruction,
  start: bigint,
  isActive: (member: number, index: number) => boolean,
): Transfer[] {
  const { count, esize, msize, mode } = instruction;
  const elements = widthOf(cpu, instruction) / esize;
  const transfers: Transfer[] = [];
  for (let at = 0; at < count * elements; at++) {
    const member = mode === CONSECUTIVE ? Math.floor(at / elements) : at % count;
    const index = mode === CONSECUTIVE ? at % elements : Math.floor(at / count);
    if (isActive(member, index)) transfers.push({ member, index, address: start + BigInt((at * msize) / 8) });
  }
  return transfers;
}

const vectorAddress = (cpu: Cpu, instruction: Instruction): bigint =>
  scalarAddress(cpu, instruction, ((cpu.vl / instruction.esize) * instruction.msize) / 8);

export function predicated(cpu: Cpu, instruction: Instruction): Transfer[] {
  const active = readPredicate(cpu, instruction.g, instruction.esize);
  return contiguous(cpu, instruction, vectorAddress(cpu, instruction), (_, index) => active[index]);
}

export function counted(cpu: Cpu, instruction: Instruction): Transfer[] {
  const active = readCounter(cpu, instruction.g, instruction.esize);
  const elements = cpu.vl / instruction.esize;
  return contiguous(
    cpu,
    instruction,
    vectorAddress(cpu, instruction),
    (member, index) => active[member * elements + index],
  );
}

function predicateAddresses(cpu: Cpu, instruction: Instruction): bigint[] {
  const start = scalarAddress(cpu, instruction, cpu.vl / 64);
  return times(cpu.vl / 64, (index) => start + BigInt(index));
}

export const CONTIGUOUS_SEMANTICS: Semantics<typeof CONTIGUOUS_FORMATS> = {
  contiguousLoad: (cpu, instruction) => loadUntilFault(cpu, instruction, predicated(cpu, instruction)),
  contiguousStore: (cpu, instruction) => store(cpu, instruction, predicated(cpu, instruction)),
  countedLoad: (cpu, instruction) => load(cpu, instruction, counted(cpu, instruction)),
  countedStore: (cpu, instruction) => store(cpu, instruction, counted(cpu, instruction)),

  predicateLoad(cpu, instruction) {
    cpu.p(instruction.d).set(loadAll(cpu, instruction, predicateAddresses(cpu, instruction)).map(Number));
  },

  predicateStore(cpu, instruction) {
    const addresses = predicateAddresses(cpu, instruction);
    for (const address of addresses) cpu.memory.check(address, 1, 'write');
    for (const [index, byte] of cpu.p(instruction.d).slice().entries())
      cpu.memory.store(addresses[index], 1, BigInt(byte));
  },
};
