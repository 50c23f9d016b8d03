import { extend, saturate, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { type COUNT_FORMATS, COUNTED } from '../../src/isa/predicate/counts.js';
import { FIXED_COUNTS, PATTERNS } from '../../src/isa/predicate/spellers.js';
import { readCounter } from '../memory/counter.js';
import { readElement, readPredicate, readX, writeActive, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { writeCounter, writeResult } from './results.js';

/** How many of a vector's elements a pattern takes. One that asks for too many takes none. */
function patternCount(pattern: number, elements: number): number {
  if (pattern === PATTERNS.ALL) return elements;
  if (pattern === PATTERNS.POW2) return 1 << (31 - Math.clz32(elements));
  if (pattern === PATTERNS.MUL4) return elements - (elements % 4);
  if (pattern === PATTERNS.MUL3) return elements - (elements % 3);
  const wanted = FIXED_COUNTS[pattern] ?? 0;
  return wanted <= elements ? wanted : 0;
}

function counted(cpu: Cpu, { mode, pattern, g, m, esize, count }: Instruction): number {
  if (mode === COUNTED.PATTERN) return patternCount(pattern, cpu.vl / esize);
  if (mode === COUNTED.COUNTER)
    return readCounter(cpu, m, esize)
      .slice(0, (count * cpu.vl) / esize)
      .filter(Boolean).length;
  const mask = readPredicate(cpu, g, esize);
  return readPredicate(cpu, m, esize).filter((isTrue, e) => isTrue && mask[e]).length;
}

/** A function that adds the instruction's count to a value of `bits` bits. */
function adder(cpu: Cpu, instruction: Instruction<'add' | 'saturatingAdd'>, bits: number): (value: bigint) => bigint {
  const { op, imm, negate, signed } = instruction;
  const amount = BigInt(counted(cpu, instruction) * (negate ? -imm : imm));
  return (value) => (op === 'add' ? value + amount : saturate(extend(value, bits, signed) + amount, bits, signed));
}

export const COUNT_SEMANTICS: Semantics<typeof COUNT_FORMATS> = {
  predicateFromPattern(cpu, instruction) {
    const elements = cpu.vl / instruction.esize;
    const count = patternCount(instruction.pattern, elements);
    const result = times(elements, (e) => e < count);
    writeResult(cpu, instruction, result, result);
  },

  fullCounter(cpu, { d, esize }) {
    writeCounter(cpu, d, esize, 0, true);
  },

  addCount(cpu, instruction) {
    const { d, n, ssize } = instruction;
    writeX(cpu, d, adder(cpu, instruction, ssize)(readX(cpu, n)));
  },

  addCountToLanes(cpu, instruction) {
    const { n, esize } = instruction;
    const add = adder(cpu, instruction, esize);
    writeActive(cpu, instruction, (e) => add(readElement(cpu, n, e, esize)));
  },
};
