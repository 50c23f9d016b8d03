import type { PRODUCT_FORMATS } from '../../src/isa/convert/products.js';
import { bfloatDot, halfDot } from '../../src/softfloat/dot.js';
import { BFLOAT, floatNegate, HALF, multiplyAdd, SINGLE, silencedByAH } from '../../src/softfloat/index.js';
import { readElement, writeActive } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { groupElement, narrowIndex, secondGroup, secondNarrowIndex } from '../widening/shapes.js';

const FACTOR_FORMATS = { half: HALF, bfloat: BFLOAT } as const;
const DOTS = { half: halfDot, bfloat: bfloatDot } as const;

export const PRODUCT_SEMANTICS: Semantics<typeof PRODUCT_FORMATS> = {
  floatLong(cpu, instruction) {
    const { op, d, n, m, part } = instruction;
    const format = FACTOR_FORMATS[op];
    const env = op === 'bfloat' && !instruction.za ? silencedByAH(cpu) : cpu;
    writeActive(cpu, instruction, (e) => {
      const x = readElement(cpu, n, narrowIndex(instruction, e, part), 16);
      const y = readElement(cpu, m, secondNarrowIndex(instruction, e), 16);
      return multiplyAdd(
        env,
        SINGLE,
        readElement(cpu, d, e, 32),
        instruction.negate ? floatNegate(env, format, x) : x,
        y,
        format,
      );
    });
  },

  floatDot(cpu, instruction) {
    const { op, d, m } = instruction;
    const pair = (e: number): bigint =>
      groupElement(cpu, instruction, e, 0, 2) | (groupElement(cpu, instruction, e, 1, 2) << 16n);
    const word = (register: number, e: number): bigint => readElement(cpu, register, e, 32);
    writeActive(cpu, instruction, (e) => DOTS[op](cpu, word(d, e), pair(e), word(m, secondGroup(instruction, e, 32))));
  },

  /** Each segment holds a 2 by 2 result. A row of the first source, or a column of the second, is two pairs. */
  bfloatMatrix(cpu, instruction) {
    const { d, n, m } = instruction;
    const word = (register: number, e: number): bigint => readElement(cpu, register, e, 32);
    writeActive(cpu, instruction, (e) => {
      const row = e & ~1;
      const column = (e & ~3) + 2 * (e & 1);
      return [0, 1].reduce((sum, i) => bfloatDot(cpu, sum, word(n, row + i), word(m, column + i)), word(d, e));
    });
  },
};
