import { extend, saturate, signed, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { PRODUCT_FORMATS } from '../../src/isa/widening/products.js';
import { readElement, writeActive } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { groupElement, secondGroup } from './shapes.js';

type Complex = readonly [real: bigint, imaginary: bigint];

const readComplex = (cpu: Cpu, register: number, pair: number, size: number): Complex => [
  signed(readElement(cpu, register, 2 * pair, size), size),
  signed(readElement(cpu, register, 2 * pair + 1, size), size),
];

/** Multiplies by i, once for each quarter turn. */
const rotate = ([real, imaginary]: Complex, turns: number): Complex =>
  turns === 0 ? [real, imaginary] : rotate([-imaginary, real], turns - 1);

/** The dot product of a group of `length` elements from each source. */
function dot(cpu: Cpu, instruction: Instruction, first: number, second: number, length: number): bigint {
  const { m, ssize } = instruction;
  const products = times(length, (i) => {
    const x = extend(groupElement(cpu, instruction, first, i, length), ssize, instruction.signed);
    const y = extend(readElement(cpu, m, second * length + i, ssize), ssize, instruction.signed2);
    return x * y;
  });
  return products.reduce((total, product) => total + product);
}

function accumulate(cpu: Cpu, instruction: Instruction, addend: (e: number) => bigint): void {
  writeActive(cpu, instruction, (e) => readElement(cpu, instruction.d, e, instruction.esize) + addend(e));
}

export const PRODUCT_SEMANTICS: Semantics<typeof PRODUCT_FORMATS> = {
  integerDot(cpu, instruction) {
    const { esize, ssize } = instruction;
    accumulate(cpu, instruction, (e) => dot(cpu, instruction, e, secondGroup(instruction, e, esize), esize / ssize));
  },

  /** Each segment holds a 2 by 2 result, from two rows of the first source and two columns of the second. */
  integerMatrix(cpu, instruction) {
    accumulate(cpu, instruction, (e) => dot(cpu, instruction, e >> 1, 2 * (e >> 2) + (e & 1), 8));
  },

  /** The rotations give the real and imaginary parts of x times y, and then those of x's conjugate times y. */
  integerComplexDot(cpu, instruction) {
    const { n, m, esize, ssize, rot } = instruction;
    const term = (first: number, second: number): bigint => {
      const [a, b] = readComplex(cpu, n, first, ssize);
      const [c, d] = readComplex(cpu, m, second, ssize);
      return [a * c - b * d, a * d + b * c, a * c + b * d, a * d - b * c][rot];
    };
    accumulate(cpu, instruction, (e) => {
      const group = secondGroup(instruction, e, esize);
      return term(2 * e, 2 * group) + term(2 * e + 1, 2 * group + 1);
    });
  },

  integerComplexProduct(cpu, instruction) {
    const { op, d, n, m, esize, rot } = instruction;
    const bits = BigInt(esize);
    writeActive(cpu, instruction, (e) => {
      const pair = e >> 1;
      const y = rotate(readComplex(cpu, m, secondGroup(instruction, pair, 2 * esize), esize), rot);
      const product = readComplex(cpu, n, pair, esize)[rot & 1] * y[e & 1];
      const accumulator = readComplex(cpu, d, pair, esize)[e & 1];
      if (op === 'cmla') return accumulator + product;
      return saturate(((accumulator << bits) + 2n * product + (1n << (bits - 1n))) >> bits, esize, true);
    });
  },

  integerComplexSum(cpu, instruction) {
    const { op, d, m, esize, rot } = instruction;
    writeActive(cpu, instruction, (e) => {
      const x = readComplex(cpu, d, e >> 1, esize);
      const y = rotate(readComplex(cpu, m, e >> 1, esize), rot);
      const total = x[e & 1] + y[e & 1];
      return op === 'sqcadd' ? saturate(total, esize, true) : total;
    });
  },
};
