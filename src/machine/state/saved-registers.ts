import type { Cpu, Lengths } from '../../core/cpu.js';
import { FFR, P_OFFSET, P_STRIDE, STATE_BYTES, Z_OFFSET, Z_STRIDE, ZA_ON, ZT0_OFFSET } from '../../core/layout.js';

/** A copy of all of a CPU's registers. */
export interface SavedRegisters {
  readonly registers: Uint8Array;
  /** ZT0 and ZA, if they are on. */
  readonly array?: Uint8Array;
  readonly pc: number;
}

export const saveRegisters = (cpu: Cpu): SavedRegisters => ({
  registers: cpu.bytes.slice(0, STATE_BYTES),
  array: cpu.svcr & ZA_ON ? cpu.array.slice() : undefined,
  pc: cpu.pc,
});

export function restoreRegisters(cpu: Cpu, { registers, array, pc }: SavedRegisters): void {
  cpu.bytes.set(registers);
  if (array) cpu.bytes.set(array, ZT0_OFFSET);
  cpu.pc = cpu.nextPc = pc;
}

/** Z, P and FFR lose what lies beyond their new length, and a new streaming length turns streaming mode and ZA off. */
export function setLengths(cpu: Cpu, { nvl, svl }: Lengths): void {
  if (svl !== cpu.svl) cpu.switchTo(0);
  cpu.svl = svl;
  if (nvl === cpu.nvl) return;
  cpu.nvl = nvl;
  const { bytes, vl } = cpu;
  for (let n = 0; n < 32; n++) bytes.fill(0, Z_OFFSET + n * Z_STRIDE + vl / 8, Z_OFFSET + (n + 1) * Z_STRIDE);
  for (let n = 0; n <= FFR; n++) bytes.fill(0, P_OFFSET + n * P_STRIDE + vl / 64, P_OFFSET + (n + 1) * P_STRIDE);
}

/** Zeroes P, FFR and all of Z but its low 128 bits, as Linux does at a system call. */
export function clearBeyondSimd({ bytes, vl }: Cpu): void {
  bytes.fill(0, P_OFFSET, P_OFFSET + (FFR + 1) * P_STRIDE);
  for (let at = Z_OFFSET; at < STATE_BYTES && vl > 128; at += Z_STRIDE) bytes.fill(0, at + 16, at + vl / 8);
}
