import type { Cpu } from '../../src/core/cpu.js';
import { BRAIN_FLOAT, FLOAT_SOURCE } from '../../src/isa/float/shapes.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { BFLOAT, type FloatFormat, floatFormat } from '../../src/softfloat/index.js';
import { readElement } from '../registers.js';

export const formatOf = ({ variant, esize }: Instruction): FloatFormat =>
  variant === BRAIN_FLOAT ? BFLOAT : floatFormat(esize);

/** The element of the second source that goes with element `e`. An index picks a `group` of elements in each segment. */
export function secondSource(cpu: Cpu, { m, mode, index, esize, constant }: Instruction, e: number, group = 1): bigint {
  if (mode === FLOAT_SOURCE.constant) return constant;
  const segmentStart = e - (e % (128 / esize));
  return readElement(cpu, m, mode === FLOAT_SOURCE.indexed ? segmentStart + index * group + (e % group) : e, esize);
}

/** The two operands of element `e`, in the order in which the operation takes them. */
export function sourcePair(cpu: Cpu, instruction: Instruction, e: number): [bigint, bigint] {
  const first = readElement(cpu, instruction.n, e, instruction.esize);
  const second = secondSource(cpu, instruction, e);
  return instruction.reversed ? [second, first] : [first, second];
}
