// A complex number is a pair of elements, the real part first.
import type { Cpu } from '../../src/core/cpu.js';
import type { COMPLEX_FORMATS } from '../../src/isa/float/complex.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { add, floatNegate, multiplyAdd } from '../../src/softfloat/index.js';
import { readElement, writeActive } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { formatOf, secondSource } from './sources.js';

/** Element `e` of the second source, after each of its numbers is multiplied by i to the power `rot`. */
function rotatedSource(cpu: Cpu, instruction: Instruction, e: number): bigint {
  const { rot } = instruction;
  const part = secondSource(cpu, instruction, e ^ (rot & 1), 2);
  const isNegated = e % 2 === 0 ? rot === 1 || rot === 2 : rot === 2 || rot === 3;
  return isNegated ? floatNegate(cpu, formatOf(instruction), part) : part;
}

export const COMPLEX_SEMANTICS: Semantics<typeof COMPLEX_FORMATS> = {
  floatComplexAdd(cpu, instruction) {
    const { n, esize } = instruction;
    writeActive(cpu, instruction, (e) =>
      add(cpu, formatOf(instruction), readElement(cpu, n, e, esize), rotatedSource(cpu, instruction, e)),
    );
  },

  floatComplexMultiplyAdd(cpu, instruction) {
    const { n, a, esize, rot } = instruction;
    writeActive(cpu, instruction, (e) => {
      const factor = readElement(cpu, n, (e & ~1) + (rot & 1), esize);
      return multiplyAdd(
        cpu,
        formatOf(instruction),
        readElement(cpu, a, e, esize),
        factor,
        rotatedSource(cpu, instruction, e),
      );
    });
  },
};
