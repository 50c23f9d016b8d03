import { times } from '../../src/core/big-integers.js';
import { Trap } from '../../src/core/trap.js';
import type { MULTIPLY_ADD_FORMATS } from '../../src/isa/float/multiply-add.js';
import { add, floatNegate, multiply, multiplyAdd } from '../../src/softfloat/index.js';
import { readElement, readVector, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { writeFloats } from './results.js';
import { formatOf, sourcePair } from './sources.js';

export const MULTIPLY_ADD_SEMANTICS: Semantics<typeof MULTIPLY_ADD_FORMATS> = {
  floatMultiplyAdd(cpu, instruction) {
    const format = formatOf(instruction);
    writeFloats(cpu, instruction, instruction.a, (e) => {
      const [x, y] = sourcePair(cpu, instruction, e);
      const addend = readElement(cpu, instruction.a, e, instruction.esize);
      return multiplyAdd(
        cpu,
        format,
        instruction.negate2 ? floatNegate(cpu, format, addend) : addend,
        instruction.negate ? floatNegate(cpu, format, x) : x,
        y,
      );
    });
  },

  /** Each four elements are a 2 by 2 matrix, by rows in `n` and by columns in `m`. Every step is rounded. */
  floatMatrix(cpu, instruction) {
    const { d, n, m, a, esize } = instruction;
    const matrices = Math.floor(cpu.vl / (4 * esize));
    if (matrices === 0) throw new Trap({ kind: 'undefined', why: 'it needs a vector length of at least 256 bits' });
    const format = formatOf(instruction);
    const [rows, columns, addends] = [n, m, a].map((register) => readVector(cpu, register, esize));
    const result = times(4 * matrices, (e) => {
      const [row, column] = [e & ~1, (e & ~3) + 2 * (e & 1)];
      const [first, second] = times(2, (k) => multiply(cpu, format, rows[row + k], columns[column + k]));
      return add(cpu, format, addends[e], add(cpu, format, first, second));
    });
    writeVector(cpu, d, esize, result);
  },
};
