import { times } from '../../src/core/big-integers.js';
import type { REDUCE_FORMATS } from '../../src/isa/float/reduce.js';
import { SCALABLE } from '../../src/isa/instruction.js';
import { add, defaultNaNOf, negate } from '../../src/softfloat/index.js';
import { readElement, readPredicate, readVector, widthOf, writeActive, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { BINARY_OPERATIONS } from './arithmetic.js';
import { formatOf } from './sources.js';

export const REDUCE_SEMANTICS: Semantics<typeof REDUCE_FORMATS> = {
  /** SVE takes pairs from the two sources in turn. AdvSIMD takes all those of the first, then those of the second. */
  floatPairwise(cpu, instruction) {
    const { op, n, m, esize, width } = instruction;
    const both = [n, m].flatMap((register) => readVector(cpu, register, esize, widthOf(cpu, instruction)));
    writeActive(cpu, instruction, (e) => {
      const at = width === SCALABLE ? (e & ~1) + ((e & 1) * both.length) / 2 : 2 * e;
      return BINARY_OPERATIONS[op](cpu, formatOf(instruction), both[at], both[at + 1]);
    });
  },

  /** A balanced tree, whose leaves are made up to a power of two with the operation's identity. */
  floatReduce(cpu, instruction) {
    const { op, d, n, g, esize, count } = instruction;
    const format = formatOf(instruction);
    const [infinity, defaultNaN] = [format.infinity, defaultNaNOf(cpu, format)];
    const identity = {
      fadd: 0n,
      fmax: negate(format, infinity),
      fmin: infinity,
      fmaxnm: defaultNaN,
      fminnm: defaultNaN,
    }[op];
    const active = readPredicate(cpu, g, esize, widthOf(cpu, instruction));
    const reduce = (first: number, leaves: number): bigint => {
      if (leaves === 1) return active[first] ? readElement(cpu, n, first, esize) : identity;
      const half = leaves / 2;
      return BINARY_OPERATIONS[op](cpu, format, reduce(first, half), reduce(first + half * count, half));
    };
    const leaves = 2 ** (32 - Math.clz32(active.length / count - 1));
    writeVector(
      cpu,
      d,
      esize,
      times(count, (e) => reduce(e, leaves)),
    );
  },

  floatOrderedSum(cpu, instruction) {
    const { d, n, m, g, esize } = instruction;
    const active = readPredicate(cpu, g, esize);
    const terms = readVector(cpu, m, esize).filter((_, e) => active[e]);
    const total = terms.reduce(
      (sum, term) => add(cpu, formatOf(instruction), sum, term),
      readElement(cpu, n, 0, esize),
    );
    writeVector(cpu, d, esize, [total]);
  },
};
