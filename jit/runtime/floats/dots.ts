// Two products added to a single, for the lanes that generated code finds odd. Each source is a pair of 16-bit values.
import { DN, FZ, IXC, OFC, ROUNDING_SHIFT, TOWARD_ZERO } from '../../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../../src/core/layout.js';
import { BFLOAT, type FloatFormat, HALF, SINGLE } from '../../../src/softfloat/formats.js';
import { type Native, native } from '../links.js';
import { compute, defaultNaN, multiplyAdd, quietBitOf } from './arithmetic.js';
import { convertNaN } from './conversions.js';
import { operands } from './estimates.js';
import { infinityOf, passed, unpack } from './packing.js';

const FPCR = FPCR_OFFSET / 4;
const FPSR = FPSR_OFFSET / 4;

function onSingles(state: Int32Array, operation: 'add' | 'multiply', x: number, y: number): number {
  passed[0] = x;
  passed[2] = y;
  return compute(state, SINGLE, operation, 2);
}

function factor(state: Int32Array, format: FloatFormat, bits: number): number {
  passed[0] = bits & 0xffff;
  unpack(state, format, 0);
  return operands[0];
}

/** The first signalling NaN of the four factors, or else the first quiet one, or 0. */
function firstNaN(format: FloatFormat, first: number, second: number): number {
  let chosen = 0;
  for (let index = 3; index >= 0; index--) {
    const bits = ((index < 2 ? first : second) >>> (16 * (index & 1))) & 0xffff;
    const isWeaker = chosen !== 0 && (bits & ~chosen & quietBitOf(format)) !== 0;
    if ((bits & 0x7fff) > infinityOf(format) && !isWeaker) chosen = bits;
  }
  return chosen;
}

function sumOfProducts(state: Int32Array, format: FloatFormat, first: number, second: number): number {
  passed[0] = firstNaN(format, first, second);
  if (passed[0] !== 0) return convertNaN(state, format, SINGLE);
  const product = factor(state, format, first) * factor(state, format, second);
  operands[1] = factor(state, format, first >> 16);
  operands[2] = factor(state, format, second >> 16);
  operands[0] = product;
  return multiplyAdd(state, SINGLE, 0);
}

/** The products are summed and rounded, and then added with a second rounding. */
const fusedDot =
  (format: FloatFormat) =>
  (state: Int32Array, addend: number, first: number, second: number): number =>
    onSingles(state, 'add', addend, sumOfProducts(state, format, first, second));

/** It rounds to odd, and overflows to infinity. */
function bfloatStep(state: Int32Array, operation: 'add' | 'multiply', x: number, y: number): number {
  state[FPSR] = 0;
  const truncated = onSingles(state, operation, x, y);
  if (state[FPSR] & OFC) return (truncated + 1) | 0;
  return state[FPSR] & IXC ? truncated | 1 : truncated;
}

/** Without EBF, BFloat16 arithmetic takes only the sign of a NaN from FPCR, and raises nothing. */
function bfloatDot(state: Int32Array, addend: number, first: number, second: number): number {
  const fpcr = state[FPCR];
  const fpsr = state[FPSR];
  state[FPCR] = FZ | DN | (TOWARD_ZERO << ROUNDING_SHIFT);
  const low = bfloatStep(state, 'multiply', first << 16, second << 16);
  const high = bfloatStep(state, 'multiply', first & ~0xffff, second & ~0xffff);
  const total = bfloatStep(state, 'add', addend, bfloatStep(state, 'add', low, high));
  state[FPCR] = fpcr;
  state[FPSR] = fpsr;
  return (total & 0x7fffffff) > infinityOf(SINGLE) ? defaultNaN(state, SINGLE) : total;
}

const nativeOf = (name: string, dot: typeof bfloatDot): Native =>
  native(
    name,
    [32, 32, 32],
    32,
    ({ words }) =>
      (addend, first, second) =>
        dot(words, addend, first, second),
  );

export const DOT_NATIVES: Readonly<Record<string, Native>> = {
  half: nativeOf('halfDot', fusedDot(HALF)),
  extendedBfloat: nativeOf('extendedBfloatDot', fusedDot(BFLOAT)),
  bfloat: nativeOf('bfloatDot', bfloatDot),
};
