// Where the narrow elements that go with a wide one are found, and where they are put.

import { saturate, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { QC } from '../../src/core/float-control.js';
import { type Instruction, SCALABLE } from '../../src/isa/instruction.js';
import { INDEXED, INTERLEAVED } from '../../src/isa/widening/shapes.js';
import { readElement, readVector, writeVector } from '../registers.js';

/** The narrow element of one part that goes with element `e` of a long operation. */
export function narrowIndex({ variant, width, esize, ssize }: Instruction, e: number, part: number): number {
  return variant === INTERLEAVED ? (esize / ssize) * e + part : (part * width) / esize + e;
}

/** The same for the second source, which may be indexed. */
export function secondNarrowIndex(instruction: Instruction, e: number): number {
  const { mode, esize, ssize, index, part2 } = instruction;
  return mode === INDEXED ? (esize / ssize) * (e - (e % (128 / esize))) + index : narrowIndex(instruction, e, part2);
}

/** The group of `bits` bits in the second source that goes with group `e` of the first. */
export function secondGroup({ mode, index }: Instruction, e: number, bits: number): number {
  return mode === INDEXED ? e - (e % (128 / bits)) + index : e;
}

/** Element `i` of the first source's group `e`. In a vertical product, each register of a list gives one. */
export function groupElement(
  cpu: Cpu,
  { n, count, part, ssize }: Instruction,
  e: number,
  i: number,
  length: number,
): bigint {
  return count > 1 ? readElement(cpu, n + i, e * length + part, ssize) : readElement(cpu, n, e * length + i, ssize);
}

/** The source of element `e` in one `part` of a result, where the registers from `n` on are one long vector. */
export function listElement(cpu: Cpu, { n, part, esize, ssize }: Instruction, e: number): bigint {
  const [at, lanes] = [(part * cpu.vl) / esize + e, cpu.vl / ssize];
  return readElement(cpu, n + Math.floor(at / lanes), at % lanes, ssize);
}

/** Writes AdvSIMD's narrowed elements: to the bottom of the register, or above a lower half that is kept. */
export function writeHalf(cpu: Cpu, { d, esize, width, part }: Instruction, compute: (e: number) => bigint): void {
  const kept = readVector(cpu, d, esize, 64 * part);
  writeVector(cpu, d, esize, [...kept, ...times(width / esize - kept.length, compute)]);
}

/** Writes SVE's narrowed elements: to the even places with zeros between, or to the odd places only. */
export function writeInterleaved(cpu: Cpu, { d, esize, part }: Instruction, compute: (e: number) => bigint): void {
  const other = (at: number): bigint => (part ? readElement(cpu, d, at, esize) : 0n);
  const result = times(cpu.vl / esize, (at) => (at % 2 === part ? compute(at >> 1) : other(at)));
  writeVector(cpu, d, esize, result);
}

/** Saturates to the size of the result. Only AdvSIMD records that in FPSR. */
export function saturateResult(cpu: Cpu, { esize, width }: Instruction, value: bigint, isSigned: number): bigint {
  const result = saturate(value, esize, isSigned);
  if (result !== value && width !== SCALABLE) cpu.fpsr |= QC;
  return result;
}
