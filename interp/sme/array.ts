// ZA's vectors, and the slices of its tiles.
import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { DN } from '../../src/core/float-control.js';
import { ZA } from '../../src/core/layout.js';
import { Trap } from '../../src/core/trap.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { SLICING } from '../../src/isa/lists.js';
import { readElement, readVector, readX, writeElement, writeVector } from '../registers.js';

/** The register that is a row of a tile. The tiles of a size take the array's vectors in turn. */
export const tileRow = (tile: number, esize: number, row: number): number => ZA + (row * esize) / 8 + tile;

/** A vector that is read and written as elements of the instruction's size. */
export interface VectorPlace {
  read(): bigint[];
  write(elements: readonly bigint[]): void;
}

export const registerPlace = (cpu: Cpu, n: number, esize: number): VectorPlace => ({
  read: () => readVector(cpu, n, esize),
  write: (elements) => writeVector(cpu, n, esize, elements),
});

/** The vector of ZA that goes with one member of an instruction's lists, and with one of that member's `rows`. */
export function arrayPlace(cpu: Cpu, instruction: Instruction, member: number, row: number): VectorPlace {
  const { s, slice, slicing, tile, esize, vectors, rows } = instruction;
  const selector = Number(readX(cpu, s, 32));
  if (slicing === SLICING.group) {
    const stride = cpu.svl / 8 / vectors;
    const first = (selector + slice) % stride;
    return registerPlace(cpu, ZA + first - (first % rows) + member * stride + row, esize);
  }
  const side = cpu.svl / esize;
  if (side < vectors)
    throw new Trap({ kind: 'undefined', why: `it needs a streaming length of at least ${vectors * esize} bits` });
  const index = ((selector - (selector % vectors) + slice) % side) + member;
  if (slicing === SLICING.horizontal) return registerPlace(cpu, tileRow(tile, esize, index), esize);
  return {
    read: () => times(side, (e) => readElement(cpu, tileRow(tile, esize, e), index, esize)),
    write(elements) {
      for (const [e, value] of elements.entries()) writeElement(cpu, tileRow(tile, esize, e), index, esize, value);
    },
  };
}

/** Floating point that targets ZA gives the default NaN, and raises no flag. */
export function asForZa<Result>(cpu: Cpu, compute: () => Result): Result {
  const { fpcr, fpsr } = cpu;
  cpu.fpcr |= DN;
  try {
    return compute();
  } finally {
    cpu.fpcr = fpcr;
    cpu.fpsr = fpsr;
  }
}
