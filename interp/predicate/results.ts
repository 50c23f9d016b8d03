// Writing predicates with their flags, and as counters.

import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { predicateFlags } from '../flags.js';
import { writePredicate } from '../registers.js';

export const allTrue = (count: number): boolean[] => times(count, () => true);

/** Writes `count` predicates from `d` on, and the flags under `mask` if the instruction sets them. */
export function writeResult(cpu: Cpu, instruction: Instruction, mask: boolean[], result: boolean[]): void {
  const { d, esize, count, setsFlags } = instruction;
  const elements = cpu.vl / esize;
  writePredicate(cpu, d, esize, result.slice(0, elements));
  if (count === 2) writePredicate(cpu, (d + 1) % 16, esize, result.slice(elements));
  if (setsFlags) cpu.nzcv = predicateFlags(mask, result);
}

/** Writes a predicate-as-counter: `count` elements that are true and the rest false, or the reverse if `inverted`. */
export function writeCounter(cpu: Cpu, d: number, esize: number, count: number, inverted: boolean): void {
  const isEmpty = count === 0 && !inverted;
  const counter = isEmpty ? 0 : (inverted ? 0x8000 : 0) | ((2 * count + 1) * (esize / 8));
  writePredicate(
    cpu,
    d,
    8,
    times(16, (bit) => ((counter >> bit) & 1) === 1),
  );
}
