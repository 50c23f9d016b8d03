import { rotateRight, times, unsigned } from '../../src/core/big-integers.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { readElement, widthOf, writeVector } from '../registers.js';
import type { Handler } from '../semantics.js';

/** The elements of one 128-bit segment of each register. */
export type Segments = Readonly<Record<'d' | 'n' | 'm' | 'a', readonly bigint[]>>;

export type SegmentOperation = (segments: Segments, instruction: Instruction) => readonly bigint[];

/** Every cryptographic instruction does the same to each 128-bit segment. */
export const eachSegment =
  <Op extends string>(operations: Readonly<Record<Op, SegmentOperation>>): Handler<Op> =>
  (cpu, instruction) => {
    const { op, d, n, m, a, esize } = instruction;
    const length = 128 / esize;
    const results = times(widthOf(cpu, instruction) / 128, (segment) => {
      const read = (register: number): bigint[] =>
        times(length, (index) => readElement(cpu, register, segment * length + index, esize));
      return operations[op]({ d: read(d), n: read(n), m: read(m), a: read(a) }, instruction);
    });
    writeVector(cpu, d, esize, results.flat());
  };

/** Rotates the low bits of any value. */
export const rol = (value: bigint, amount: number, bits = 32): bigint =>
  rotateRight(unsigned(value, bits), bits - amount, bits);

/** A word, exclusive-ored with left rotations of itself. */
export const diffuse = (word: bigint, ...amounts: number[]): bigint =>
  amounts.reduce((sum, amount) => sum ^ rol(word, amount), unsigned(word, 32));
