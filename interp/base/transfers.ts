import { signed, unsigned } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { ADDRESSING, BANK } from '../../src/isa/base/modes.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { readElement, writeVector, writeX } from '../registers.js';
import { extendedRegister } from './operands.js';

export function addressOf(cpu: Cpu, instruction: Instruction): bigint {
  const { mode, n, imm } = instruction;
  if (mode === ADDRESSING.POST_INDEX) return cpu.x[n];
  if (mode === ADDRESSING.INDEXED) return unsigned(cpu.x[n] + extendedRegister(cpu, instruction), 64);
  return unsigned((mode === ADDRESSING.LITERAL ? BigInt(cpu.pc) : cpu.x[n]) + BigInt(imm), 64);
}

function writeLoaded(cpu: Cpu, instruction: Instruction, register: number, value: bigint): void {
  const { variant, esize, msize } = instruction;
  if (variant === BANK.VECTOR) writeVector(cpu, register, esize, [value]);
  else writeX(cpu, register, instruction.signed ? signed(value, msize) : value, esize);
}

export function loadRegisters(cpu: Cpu, instruction: Instruction, address: bigint): void {
  const { d, d2, count, msize } = instruction;
  const bytes = msize / 8;
  if (count === 2) cpu.memory.check(address, 2 * bytes, 'read');
  const first = cpu.memory.load(address, bytes);
  const second = count === 2 ? cpu.memory.load(address + BigInt(bytes), bytes) : undefined;
  writeLoaded(cpu, instruction, d, first);
  if (second !== undefined) writeLoaded(cpu, instruction, d2, second);
}

const readStored = (cpu: Cpu, { variant, msize }: Instruction, register: number): bigint =>
  variant === BANK.VECTOR ? readElement(cpu, register, 0, msize) : cpu.x[register];

export function storeRegisters(cpu: Cpu, instruction: Instruction, address: bigint): void {
  const { d, d2, count, msize } = instruction;
  const bytes = msize / 8;
  if (count === 2) cpu.memory.check(address, 2 * bytes, 'write');
  cpu.memory.store(address, bytes, readStored(cpu, instruction, d));
  if (count === 2) cpu.memory.store(address + BigInt(bytes), bytes, readStored(cpu, instruction, d2));
}

export function transfer(cpu: Cpu, instruction: Instruction<'load' | 'store'>): void {
  const { op, n, imm, writeback } = instruction;
  const base = cpu.x[n];
  (op === 'load' ? loadRegisters : storeRegisters)(cpu, instruction, addressOf(cpu, instruction));
  if (writeback) writeX(cpu, n, base + BigInt(imm));
}
