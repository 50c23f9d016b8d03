import type { Cpu } from '../../src/core/cpu.js';
import { NEP } from '../../src/core/float-control.js';
import { STREAMING } from '../../src/core/layout.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { readVector, writeActive, writeVector } from '../registers.js';

/** As `writeActive`, but under NEP a scalar goes into a copy of the low 128 bits of the register `base`. */
export function writeFloats(
  cpu: Cpu,
  instruction: Instruction,
  base: number,
  compute: (index: number) => bigint,
): void {
  const { d, esize, rsize, width } = instruction;
  const merges = width === esize && cpu.fpcr & NEP && (!(cpu.svcr & STREAMING) || cpu.features.has('sme-fa64'));
  const size = rsize || esize;
  if (merges) writeVector(cpu, d, size, [compute(0), ...readVector(cpu, base, size, 128).slice(1)]);
  else writeActive(cpu, instruction, compute);
}
