import { extend, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { LOOP_FORMATS } from '../../src/isa/predicate/loops.js';
import { packFlags, predicateFlags } from '../flags.js';
import { readX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { RELATIONS, type Relation } from './compare.js';
import { allTrue, writeCounter, writeResult } from './results.js';

/** Elements are true until the relation first fails. The counter wraps, and one that counts down starts at the top. */
function whileTrue(cpu: Cpu, { op, n, m, esize, ssize, count, signed }: Instruction<Relation>): boolean[] {
  const step = op === 'lt' || op === 'le' ? 1 : -1;
  const [start, limit] = [readX(cpu, n), extend(readX(cpu, m), ssize, signed)];
  let holds = true;
  const result = times((count * cpu.vl) / esize, (e) => {
    holds &&= RELATIONS[op](extend(start + BigInt(step * e), ssize, signed), limit);
    return holds;
  });
  return step > 0 ? result : result.reverse();
}

export const LOOP_SEMANTICS: Semantics<typeof LOOP_FORMATS> = {
  while(cpu, instruction) {
    const result = whileTrue(cpu, instruction);
    writeResult(cpu, instruction, allTrue(result.length), result);
  },

  whileCounter(cpu, instruction) {
    const result = whileTrue(cpu, instruction);
    // A run that reaches the top is counted by the false elements below it.
    const inverted = result[result.length - 1];
    const count = result.filter((isTrue) => isTrue !== inverted).length;
    writeCounter(cpu, instruction.d, instruction.esize, count, inverted);
    cpu.nzcv = predicateFlags(allTrue(result.length), result);
  },

  whileNoConflict(cpu, instruction) {
    const { op, n, m, esize } = instruction;
    const difference = readX(cpu, m) - readX(cpu, n);
    const distance = (op === 'whilerw' && difference < 0n ? -difference : difference) / BigInt(esize / 8);
    const result = times(cpu.vl / esize, (e) => distance <= 0n || e < distance);
    writeResult(cpu, instruction, allTrue(result.length), result);
  },

  terminateLoop(cpu, { op, n, m, esize }) {
    const ends = RELATIONS[op](readX(cpu, n, esize), readX(cpu, m, esize));
    const [zero, carry] = [(cpu.nzcv & 4) !== 0, (cpu.nzcv & 2) !== 0];
    cpu.nzcv = packFlags(ends, zero, carry, !ends && !carry);
  },
};
