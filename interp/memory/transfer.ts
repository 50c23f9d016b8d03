// Each family lists its active elements in the order of their accesses. These functions then move them.

import { extend, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { FFR } from '../../src/core/layout.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { readElement, readPredicate, readX, widthOf, writePredicate, writeVector } from '../registers.js';

/** An element of the register list, and where it is in memory. */
export interface Transfer {
  /** Which register of the list, from 0. */
  readonly member: number;
  readonly index: number;
  readonly address: bigint;
}

export const listed = ({ d, stride }: Instruction, member: number): number =>
  member === 0 ? d : (d + member * stride) % 32;

/** The base, plus the scaled index register, plus `imm` steps of some bytes. */
export const scalarAddress = (cpu: Cpu, { n, m, shift, imm }: Instruction, step: number): bigint =>
  readX(cpu, n) + (readX(cpu, m) << BigInt(shift)) + BigInt(imm * step);

/** The values at some addresses. All are checked first, so a device sees no access twice when a fault is resumed. */
export function loadAll({ memory }: Cpu, { msize, signed }: Instruction, addresses: readonly bigint[]): bigint[] {
  for (const address of addresses) memory.check(address, msize / 8, 'read');
  return addresses.map((address) => extend(memory.load(address, msize / 8), msize, signed));
}

/** Loads elements into the register list. The others become zero, unless `others` gives a register's values. */
export function load(
  cpu: Cpu,
  instruction: Instruction,
  transfers: readonly Transfer[],
  others: (n: number) => bigint[] = () => new Array(widthOf(cpu, instruction) / instruction.esize).fill(0n),
): void {
  const values = loadAll(
    cpu,
    instruction,
    transfers.map(({ address }) => address),
  );
  const vectors = times(instruction.count, (member) => others(listed(instruction, member)));
  for (const [at, { member, index }] of transfers.entries()) vectors[member][index] = values[at];
  for (const [member, vector] of vectors.entries())
    writeVector(cpu, listed(instruction, member), instruction.esize, vector);
}

/** How many leading active elements take their faults. A later one that would fault ends the load instead. */
const FAULTING_ELEMENTS = { ld1: Number.POSITIVE_INFINITY, ldff1: 1, ldnf1: 0 };

export type LoadOp = keyof typeof FAULTING_ELEMENTS;

/** A load that may be first-fault or non-fault. From where it ends, elements are zero and FFR is cleared. */
export function loadUntilFault(cpu: Cpu, instruction: Instruction<LoadOp>, transfers: readonly Transfer[]): void {
  const { op, esize, msize } = instruction;
  const end = transfers.findIndex(
    ({ address }, at) => at >= FAULTING_ELEMENTS[op] && !cpu.memory.isPlain(address, msize / 8),
  );
  load(cpu, instruction, end < 0 ? transfers : transfers.slice(0, end));
  if (end < 0) return;
  const firstCleared = (transfers[end].index * esize) / 8;
  writePredicate(cpu, FFR, 8, readPredicate(cpu, FFR, 8).fill(false, firstCleared));
}

export function store(cpu: Cpu, instruction: Instruction, transfers: readonly Transfer[]): void {
  const { esize, msize } = instruction;
  for (const { address } of transfers) cpu.memory.check(address, msize / 8, 'write');
  const values = transfers.map(({ member, index }) => readElement(cpu, listed(instruction, member), index, esize));
  for (const [at, { address }] of transfers.entries())
    cpu.memory.store(address, msize / 8, extend(values[at], msize, false));
}
