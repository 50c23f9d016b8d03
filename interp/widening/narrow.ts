import { extend } from '../../src/core/big-integers.js';
import type { OpsOf } from '../../src/isa/format.js';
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

export const NARROW_SEMANTICS: Semantics<typeof NARROW_FORMATS> = {
  narrow(cpu, instruction) {
    const { op, n, m, ssize, shift, rounding, signed, signed2, count, variant } = instruction;
    const half = rounding ? 1n << BigInt(shift - 1) : 0n;
    const narrowed = (e: number, register: number): bigint => {
      const x = extend(readElement(cpu, register, e, ssize), ssize, signed);
      const value = (BEFORE_SHIFT[op](x, readElement(cpu, m, e, ssize)) + half) >> BigInt(shift);
      return op === 'saturate' ? saturateResult(cpu, instruction, value, signed2) : value;
    };
    if (count === 2) writeActive(cpu, instruction, (e) => narrowed(e >> 1, n + (e & 1)));
    else if (variant === HALVES) writeHalf(cpu, instruction, (e) => narrowed(e, n));
    else writeInterleaved(cpu, instruction, (e) => narrowed(e, n));
  },
};
