import { extend, saturate, times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { OpsOf } from '../../src/isa/format.js';
import { type Instruction, SCALABLE } from '../../src/isa/instruction.js';
import type { INTEGER_FORMATS } from '../../src/isa/integer/index.js';
import { REDUCE_TO } from '../../src/isa/integer/rows.js';
import { readPredicate, readVector, widthOf, writeActive, writeVector } from '../registers.js';
import { LANE_OPS } from './lane-ops.js';

type Combiner = OpsOf<typeof INTEGER_FORMATS, 'pairwise' | 'reduction'>;

const readExtended = (cpu: Cpu, instruction: Instruction, n: number, size: number): bigint[] =>
  readVector(cpu, n, size, widthOf(cpu, instruction)).map((element) => extend(element, size, instruction.signed));

/** SVE interleaves the results from its two sources, where AdvSIMD puts one after the other. */
export function pairwise(cpu: Cpu, instruction: Instruction<Combiner>): void {
  const { op, n, m, esize, width } = instruction;
  const both = [...readExtended(cpu, instruction, n, esize), ...readExtended(cpu, instruction, m, esize)];
  writeActive(cpu, instruction, (e) => {
    const at = width !== SCALABLE ? 2 * e : e % 2 === 0 ? e : both.length / 2 + e - 1;
    return LANE_OPS[op](both[at], both[at + 1], instruction, 0n);
  });
}

/** The result when no element is active. */
function identity({ op, ssize, signed }: Instruction<Combiner>): bigint {
  const beyond = 1n << BigInt(ssize);
  if (op === 'max' || op === 'min') return saturate(op === 'max' ? -beyond : beyond, ssize, signed);
  return op === 'and' ? -1n : 0n;
}

export function reduction(cpu: Cpu, instruction: Instruction<Combiner>): void {
  const { op, d, n, g, esize, ssize, mode } = instruction;
  const active = readPredicate(cpu, g, ssize, widthOf(cpu, instruction));
  const results = times(mode === REDUCE_TO.segment ? 128 / esize : 1, () => identity(instruction));
  readExtended(cpu, instruction, n, ssize).forEach((element, e) => {
    const at = e % results.length;
    if (active[e]) results[at] = LANE_OPS[op](results[at], element, instruction, 0n);
  });
  writeVector(cpu, d, esize, results);
}
