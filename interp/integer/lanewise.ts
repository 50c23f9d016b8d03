import { extend, saturate } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { QC } from '../../src/core/float-control.js';
import { type Instruction, SCALABLE } from '../../src/isa/instruction.js';
import { OVERFLOW, SOURCE } from '../../src/isa/integer/rows.js';
import { readElement, writeActive } from '../registers.js';
import { LANE_OPS } from './lane-ops.js';

function secondSource(cpu: Cpu, { m, esize, mode, index, imm, constant }: Instruction, e: number): bigint {
  switch (mode) {
    case SOURCE.indexed:
      return readElement(cpu, m, e - (e % (128 / esize)) + index, esize);
    case SOURCE.wide:
      return readElement(cpu, m, Math.floor((e * esize) / 64), 64);
    case SOURCE.immediate:
      return BigInt(imm);
    case SOURCE.constant:
      return constant;
    default:
      return readElement(cpu, m, e, esize);
  }
}

/** Only AdvSIMD records that it saturated. */
function fit(cpu: Cpu, { variant, esize, width }: Instruction, exact: bigint): bigint {
  if (variant === OVERFLOW.wrap) return exact;
  const result = saturate(exact, esize, variant === OVERFLOW.saturateSigned);
  if (result !== exact && width !== SCALABLE) cpu.fpsr |= QC;
  return result;
}

export function lanewise(cpu: Cpu, instruction: Instruction<keyof typeof LANE_OPS>): void {
  const { op, n, a, esize, ssize, signed, signed2, shift, reversed, mode } = instruction;
  const secondSize = mode === SOURCE.wide ? 64 : ssize || esize;
  writeActive(cpu, instruction, (e) => {
    const first = extend(readElement(cpu, n, e, esize), esize, reversed ? signed2 : signed);
    const second = extend(secondSource(cpu, instruction, e), secondSize, reversed ? signed : signed2) << BigInt(shift);
    const third = extend(readElement(cpu, a, e, esize), esize, signed);
    const [x, y] = reversed ? [second, first] : [first, second];
    return fit(cpu, instruction, LANE_OPS[op](x, y, instruction, third));
  });
}

/** Writes every other element, from its own place in one source and its neighbour's in the other. */
export function interleavedEor(cpu: Cpu, instruction: Instruction): void {
  const { d, n, m, esize, part } = instruction;
  writeActive(cpu, instruction, (e) =>
    e % 2 === part ? readElement(cpu, n, e, esize) ^ readElement(cpu, m, e ^ 1, esize) : readElement(cpu, d, e, esize),
  );
}
