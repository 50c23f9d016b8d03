import type { Cpu } from '../../src/core/cpu.js';
import type { COMPARE_FORMATS } from '../../src/isa/float/compare.js';
import { FLOAT_SOURCE } from '../../src/isa/float/shapes.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { absolute, compare, type Ordering } from '../../src/softfloat/index.js';
import { conditionHolds } from '../flags.js';
import { readElement, readPredicate, writeActive, writePredicate, writeVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { writeFloats } from './results.js';
import { formatOf, sourcePair } from './sources.js';

interface Comparison {
  readonly accepts: readonly Ordering[];
  /** Even a quiet NaN is an invalid operand. */
  readonly signals?: boolean;
  readonly ignoresSigns?: boolean;
}

const COMPARISONS = {
  fcmeq: { accepts: ['equal'] },
  fcmne: { accepts: ['less', 'greater', 'unordered'] },
  fcmuo: { accepts: ['unordered'] },
  fcmge: { accepts: ['greater', 'equal'], signals: true },
  fcmgt: { accepts: ['greater'], signals: true },
  facge: { accepts: ['greater', 'equal'], signals: true, ignoresSigns: true },
  facgt: { accepts: ['greater'], signals: true, ignoresSigns: true },
} satisfies Record<string, Comparison>;

const FLAGS: Readonly<Record<Ordering, number>> = { less: 0b1000, equal: 0b0110, greater: 0b0010, unordered: 0b0011 };

function passes(cpu: Cpu, instruction: Instruction<keyof typeof COMPARISONS>, e: number): boolean {
  const { accepts, signals = false, ignoresSigns }: Comparison = COMPARISONS[instruction.op];
  const format = formatOf(instruction);
  const [x, y] = sourcePair(cpu, instruction, e).map((bits) => (ignoresSigns ? absolute(format, bits) : bits));
  return accepts.includes(compare(cpu, format, x, y, signals));
}

export const COMPARE_SEMANTICS: Semantics<typeof COMPARE_FORMATS> = {
  floatCompareToFlags(cpu, instruction) {
    const { op, cond, imm } = instruction;
    const [x, y] = sourcePair(cpu, instruction, 0);
    cpu.nzcv = conditionHolds(cond, cpu.nzcv) ? FLAGS[compare(cpu, formatOf(instruction), x, y, op === 'fcmpe')] : imm;
  },

  floatSelect(cpu, { d, n, m, cond, esize }) {
    writeVector(cpu, d, esize, [readElement(cpu, conditionHolds(cond, cpu.nzcv) ? n : m, 0, esize)]);
  },

  floatCompareToMask(cpu, instruction) {
    const mask = (e: number): bigint => (passes(cpu, instruction, e) ? -1n : 0n);
    if (instruction.mode === FLOAT_SOURCE.constant) writeActive(cpu, instruction, mask);
    else writeFloats(cpu, instruction, instruction.m, mask);
  },

  floatCompareToPredicate(cpu, instruction) {
    const { d, g, esize } = instruction;
    const result = readPredicate(cpu, g, esize).map((isActive, e) => isActive && passes(cpu, instruction, e));
    writePredicate(cpu, d, esize, result);
  },
};
