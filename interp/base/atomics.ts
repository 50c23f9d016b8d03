import { signed, times, unsigned } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { EXCLUSIVE_MONITOR } from '../../src/core/layout.js';
import { Trap } from '../../src/core/trap.js';
import { type ATOMIC_FORMATS, ATOMIC_GRANULE } from '../../src/isa/base/atomics.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { readX, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { addressOf, loadRegisters, storeRegisters, transfer } from './transfers.js';

const bytesOf = ({ count, msize }: Instruction): number => (count * msize) / 8;

/** The address of an access that must be done in one piece. */
export function atomicAddress(cpu: Cpu, instruction: Instruction, access: 'read' | 'write'): bigint {
  const address = addressOf(cpu, instruction);
  const offset = Number(address % BigInt(ATOMIC_GRANULE));
  // An ordered pair is two accesses.
  const alignment = instruction.family === 'orderedTransfer' ? instruction.msize / 8 : bytesOf(instruction);
  if (offset % alignment !== 0 && !(cpu.features.has('lse2') && offset + bytesOf(instruction) <= ATOMIC_GRANULE)) {
    throw new Trap({ kind: 'fault', address, access, cause: 'misaligned' });
  }
  cpu.memory.check(address, bytesOf(instruction), access);
  return address;
}

const exclusiveMark = (cpu: Cpu, instruction: Instruction): bigint =>
  (BigInt(bytesOf(instruction)) << 56n) | unsigned(cpu.x[instruction.n], 56);

const UPDATES = {
  add: (old, operand) => old + operand,
  clr: (old, operand) => old & ~operand,
  eor: (old, operand) => old ^ operand,
  set: (old, operand) => old | operand,
  smax: (old, operand, bits) => (signed(old, bits) > signed(operand, bits) ? old : operand),
  smin: (old, operand, bits) => (signed(old, bits) < signed(operand, bits) ? old : operand),
  umax: (old, operand) => (old - operand > 0n ? old : operand),
  umin: (old, operand) => (old - operand < 0n ? old : operand),
  swp: (_, operand) => operand,
} satisfies Record<string, (old: bigint, operand: bigint, bits: number) => bigint>;

export const ATOMIC_SEMANTICS: Semantics<typeof ATOMIC_FORMATS> = {
  orderedTransfer(cpu, instruction) {
    atomicAddress(cpu, instruction, instruction.op === 'load' ? 'read' : 'write');
    transfer(cpu, instruction);
  },

  loadExclusive(cpu, instruction) {
    const mark = exclusiveMark(cpu, instruction);
    loadRegisters(cpu, instruction, atomicAddress(cpu, instruction, 'read'));
    cpu.x[EXCLUSIVE_MONITOR] = mark;
  },

  storeExclusive(cpu, instruction) {
    const isMarked = cpu.x[EXCLUSIVE_MONITOR] === exclusiveMark(cpu, instruction);
    if (isMarked) storeRegisters(cpu, instruction, atomicAddress(cpu, instruction, 'write'));
    writeX(cpu, instruction.s, isMarked ? 0n : 1n);
    cpu.clearExclusive();
  },

  compareAndSwap(cpu, instruction) {
    const { s, count, msize } = instruction;
    const address = atomicAddress(cpu, instruction, 'write');
    const old = times(count, (i) => cpu.memory.load(address + BigInt((i * msize) / 8), msize / 8));
    if (old.every((value, i) => value === readX(cpu, s + i, msize))) storeRegisters(cpu, instruction, address);
    for (let i = 0; i < count; i++) writeX(cpu, s + i, old[i]);
  },

  atomicUpdate(cpu, instruction) {
    const { op, d, d2, s, count, msize } = instruction;
    const address = atomicAddress(cpu, instruction, 'write');
    const old = cpu.memory.load(address, bytesOf(instruction));
    const operand = readX(cpu, s, msize) | (count === 2 ? cpu.x[d2] << 64n : 0n);
    cpu.memory.store(address, bytesOf(instruction), UPDATES[op](old, operand, msize));
    writeX(cpu, d, old);
    if (count === 2) writeX(cpu, d2, old >> 64n);
  },
};
