import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { MOVE_FORMATS } from '../../src/isa/predicate/moves.js';
import { readCounter } from '../memory/counter.js';
import { INTERLEAVINGS } from '../permute/shuffles.js';
import { readPredicate, readVector, readX, writePredicate, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { writeResult } from './results.js';

/** Every bit of each element. Permutes move them all, not only the lowest. */
function readGroups(cpu: Cpu, n: number, esize: number): boolean[][] {
  const bits = readPredicate(cpu, n, 8);
  return times(cpu.vl / esize, (e) => bits.slice((e * esize) / 8, ((e + 1) * esize) / 8));
}

const readBits = (cpu: Cpu, n: number): boolean[] =>
  readVector(cpu, n, 8).flatMap((byte) => times(8, (bit) => ((Number(byte) >> bit) & 1) === 1));

function writeBits(cpu: Cpu, d: number, bits: boolean[]): void {
  const byteAt = (at: number): bigint => bits.slice(at, at + 8).reduceRight((byte, bit) => 2n * byte + BigInt(bit), 0n);
  writeVector(
    cpu,
    d,
    8,
    times(bits.length / 8, (byte) => byteAt(8 * byte)),
  );
}

/** The `index`th run of `length` elements. */
const portion = (elements: boolean[], index: number, length: number): boolean[] =>
  elements.slice(index * length, (index + 1) * length);

export const MOVE_SEMANTICS: Semantics<typeof MOVE_FORMATS> = {
  interleavePredicates(cpu, { op, d, n, m, esize, part }) {
    writePredicate(cpu, d, 8, INTERLEAVINGS[op](readGroups(cpu, n, esize), readGroups(cpu, m, esize), part).flat());
  },

  reversePredicate(cpu, { d, n, esize }) {
    writePredicate(cpu, d, 8, readGroups(cpu, n, esize).reverse().flat());
  },

  unpackPredicate(cpu, { d, n, esize, ssize, part }) {
    writePredicate(cpu, d, esize, portion(readPredicate(cpu, n, ssize), part, cpu.vl / esize));
  },

  predicateFromCounter(cpu, instruction) {
    const { n, esize, count, index } = instruction;
    const result = portion(readCounter(cpu, n, esize), index, (count * cpu.vl) / esize);
    writeResult(cpu, instruction, result, result);
  },

  selectPredicate(cpu, { d, n, m, a, esize, index }) {
    const choices = readPredicate(cpu, m, esize);
    const isChosen = choices[(Number(readX(cpu, a, 32)) + index) % choices.length];
    writePredicate(cpu, d, 8, isChosen ? readPredicate(cpu, n, 8) : []);
  },

  predicateFromVector(cpu, { d, n, esize, index }) {
    writePredicate(cpu, d, esize, portion(readBits(cpu, n), index, cpu.vl / esize));
  },

  predicateToVector(cpu, { d, n, esize, index }) {
    const elements = readPredicate(cpu, n, esize);
    const bits = readBits(cpu, d).map((bit) => bit && index > 0);
    writeBits(cpu, d, bits.toSpliced(index * elements.length, elements.length, ...elements));
  },
};
