import { extend } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { OpsOf } from '../../src/isa/format.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { NARROW_FORMATS } from '../../src/isa/widening/narrow.js';
import { HALVES } from '../../src/isa/widening/shapes.js';
import { readElement, writeActive } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { saturateResult, writeHalf, writeInterleaved } from './shapes.js';

const BEFORE_SHIFT: Record<OpsOf<typeof NARROW_FORMATS, 'narrow'>, (x: bigint, y: bigint) => bigint> = {
  truncate: (x) => x,
  saturate: (x) => x,
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
};

export function narrowed(cpu: Cpu, instruction: Instruction, x: bigint, y = 0n): bigint {
  const { op, ssize, shift, rounding, signed, signed2 } = instruction as Instruction<keyof typeof BEFORE_SHIFT>;
  const half = rounding ? 1n << BigInt(shift - 1) : 0n;
  const value = (BEFORE_SHIFT[op](extend(x, ssize, signed), y) + half) >> BigInt(shift);
  return op === 'saturate' ? saturateResult(cpu, instruction, value, signed2) : value;
}

export const NARROW_SEMANTICS: Semantics<typeof NARROW_FORMATS> = {
  narrow(cpu, instruction) {
    const { n, m, ssize, count, variant } = instruction;
    const result = (e: number, register = n): bigint =>
      narrowed(cpu, instruction, readElement(cpu, register, e, ssize), readElement(cpu, m, e, ssize));
    if (count > 1) writeActive(cpu, instruction, (e) => result(Math.floor(e / count), n + (e % count)));
    else if (variant === HALVES) writeHalf(cpu, instruction, result);
    else writeInterleaved(cpu, instruction, result);
  },
};
