import { extend } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { OpsOf } from '../../src/isa/format.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { type COMPARE_FORMATS, COMPARED } from '../../src/isa/predicate/compare.js';
import { readElement, readPredicate, readVector } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { writeResult } from './results.js';

export type Relation = OpsOf<typeof COMPARE_FORMATS, 'compareToPredicate'>;

export const RELATIONS: Record<Relation, (x: bigint, y: bigint) => boolean> = {
  eq: (x, y) => x === y,
  ne: (x, y) => x !== y,
  lt: (x, y) => x < y,
  le: (x, y) => x <= y,
  gt: (x, y) => x > y,
  ge: (x, y) => x >= y,
};

function secondOperand(cpu: Cpu, { mode, m, imm, esize, signed }: Instruction, e: number): bigint {
  if (mode === COMPARED.IMMEDIATE) return BigInt(imm);
  const size = mode === COMPARED.WIDE ? 64 : esize;
  return extend(readElement(cpu, m, Math.floor((e * esize) / size), size), size, signed);
}

/** Tests each active element of the first source. */
function testActive(cpu: Cpu, instruction: Instruction, test: (element: bigint, e: number) => boolean): void {
  const { g, n, esize } = instruction;
  const mask = readPredicate(cpu, g, esize);
  writeResult(
    cpu,
    instruction,
    mask,
    mask.map((isActive, e) => isActive && test(readElement(cpu, n, e, esize), e)),
  );
}

export const COMPARE_SEMANTICS: Semantics<typeof COMPARE_FORMATS> = {
  compareToPredicate(cpu, instruction) {
    const { op, esize, signed } = instruction;
    testActive(cpu, instruction, (element, e) =>
      RELATIONS[op](extend(element, esize, signed), secondOperand(cpu, instruction, e)),
    );
  },

  matchInSegment(cpu, instruction) {
    const { m, esize, negate } = instruction;
    const candidates = readVector(cpu, m, esize);
    const perSegment = 128 / esize;
    testActive(cpu, instruction, (element, e) => {
      const start = e - (e % perSegment);
      return candidates.slice(start, start + perSegment).includes(element) !== Boolean(negate);
    });
  },
};
