// Whole registers in and out. Values are read as unsigned, and cut to size when written.

import { times } from '../src/core/big-integers.js';
import type { Cpu } from '../src/core/cpu.js';
import { P_OFFSET, P_STRIDE, Z_OFFSET, Z_STRIDE, ZR } from '../src/core/layout.js';
import { type Instruction, SCALABLE, UNPREDICATED } from '../src/isa/instruction.js';

export const readX = (cpu: Cpu, n: number, bits = 64): bigint =>
  bits === 64 ? cpu.x[n] : BigInt.asUintN(bits, cpu.x[n]);

export function writeX(cpu: Cpu, n: number, value: bigint, bits = 64): void {
  if (n !== ZR) cpu.x[n] = bits === 64 ? value : BigInt.asUintN(bits, value);
}

/** How many bits of its vectors an instruction works on. */
export const widthOf = (cpu: Cpu, { width }: Instruction): number => (width === SCALABLE ? cpu.vl : width);

/** One element of a vector register, of 8 to 128 bits. */
export function readElement({ view }: Cpu, n: number, index: number, esize: number): bigint {
  const at = Z_OFFSET + n * Z_STRIDE + (index * esize) / 8;
  if (esize === 8) return BigInt(view.getUint8(at));
  if (esize === 16) return BigInt(view.getUint16(at, true));
  if (esize === 32) return BigInt(view.getUint32(at, true));
  const low = view.getBigUint64(at, true);
  return esize === 64 ? low : low | (view.getBigUint64(at + 8, true) << 64n);
}

export function writeElement({ view }: Cpu, n: number, index: number, esize: number, value: bigint): void {
  const at = Z_OFFSET + n * Z_STRIDE + (index * esize) / 8;
  if (esize === 8) view.setUint8(at, Number(BigInt.asUintN(8, value)));
  else if (esize === 16) view.setUint16(at, Number(BigInt.asUintN(16, value)), true);
  else if (esize === 32) view.setUint32(at, Number(BigInt.asUintN(32, value)), true);
  else view.setBigUint64(at, value, true);
  if (esize === 128) view.setBigUint64(at + 8, value >> 64n, true);
}

/** The elements in the low `width` bits of a vector register. */
export const readVector = (cpu: Cpu, n: number, esize: number, width: number = cpu.vl): bigint[] =>
  times(width / esize, (index) => readElement(cpu, n, index, esize));

/** Writes elements from the bottom of a vector register, and zeroes the rest of it. */
export function writeVector(cpu: Cpu, n: number, esize: number, elements: readonly bigint[]): void {
  for (let index = 0; index < elements.length; index++) writeElement(cpu, n, index, esize, elements[index]);
  const start = Z_OFFSET + n * Z_STRIDE;
  cpu.bytes.fill(0, start + (elements.length * esize) / 8, start + cpu.vl / 8);
}

/** Which elements of a size are active in a predicate. `UNPREDICATED` makes them all active. */
export function readPredicate(cpu: Cpu, n: number, esize: number, width: number = cpu.vl): boolean[] {
  return times(width / esize, (index) => {
    const bit = (index * esize) / 8;
    return n === UNPREDICATED || ((cpu.bytes[P_OFFSET + n * P_STRIDE + (bit >> 3)] >> (bit & 7)) & 1) === 1;
  });
}

/** Sets each element's lowest bit in a predicate, and clears all other bits. */
export function writePredicate(cpu: Cpu, n: number, esize: number, elements: readonly boolean[]): void {
  const start = P_OFFSET + n * P_STRIDE;
  cpu.bytes.fill(0, start, start + P_STRIDE);
  elements.forEach((isActive, index) => {
    const bit = (index * esize) / 8;
    if (isActive) cpu.bytes[start + (bit >> 3)] |= 1 << (bit & 7);
  });
}

/** Writes the destination with `compute` of each active element. The others are kept or zeroed. */
export function writeActive(cpu: Cpu, instruction: Instruction, compute: (index: number) => bigint): void {
  const { d, g, esize, zeroing } = instruction;
  const result = readPredicate(cpu, g, esize, widthOf(cpu, instruction)).map((isActive, index) => {
    if (isActive) return compute(index);
    return zeroing ? 0n : readElement(cpu, d, index, esize);
  });
  writeVector(cpu, d, esize, result);
}
