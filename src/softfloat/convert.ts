// Conversions between formats, and to and from integers.

import { saturate } from '../core/big-integers.js';
import { type FloatEnvironment, IOC, IXC, TOWARD_ZERO } from '../core/float-control.js';
import { roundTerm } from './arithmetic.js';
import { exactInteger } from './exact.js';
import { DOUBLE, type FloatFormat, withSign } from './formats.js';
import { round, roundToUnits } from './round.js';
import { isNotANumber, propagateNaN, reportSubnormals, type Unpacked, unpack } from './unpack.js';

export function changeFormat(env: FloatEnvironment, format: FloatFormat, x: Unpacked, rounding: number): bigint {
  if (!format.hasSpecials && (isNotANumber(x) || x.kind === 'infinity')) {
    env.fpsr |= IOC;
    return withSign(format, x.negative, x.kind === 'infinity' ? format.largest : 0n);
  }
  reportSubnormals(env, x);
  return propagateNaN(env, format, x) ?? roundTerm(env, format, x, rounding);
}

interface Rounded {
  readonly value: bigint;
  readonly inexact: boolean;
}

/** The nearest multiple of `2 ** -fractionBits`. An infinity gives something that no register holds. */
function roundToFixed(x: Unpacked, fractionBits: number, rounding: number): Rounded {
  const { units, inexact } =
    x.kind === 'infinity' ? { units: 1n << 65n, inexact: false } : roundToUnits(x, -fractionBits, rounding);
  return { value: x.negative ? -units : units, inexact };
}

/** An integer, or a fixed-point value with that many fraction bits. */
export interface FixedFormat {
  readonly bits: number;
  readonly isSigned: boolean;
  readonly fractionBits: number;
}

/** Saturates, and gives zero for a NaN. */
export function toFixed(env: FloatEnvironment, format: FixedFormat, x: Unpacked, rounding: number): bigint {
  if (isNotANumber(x)) {
    env.fpsr |= IOC;
    return 0n;
  }
  const { value, inexact } = roundToFixed(x, format.fractionBits, rounding);
  const result = saturate(value, format.bits, format.isSigned);
  if (result !== value) env.fpsr |= IOC;
  else if (inexact) env.fpsr |= IXC;
  return result;
}

/** Rounds to an integer in the same format. `inexactFlag` is what a change of value raises. */
export function toIntegral(env: FloatEnvironment, x: Unpacked, rounding: number, inexactFlag: number): bigint {
  if (x.kind !== 'finite') return propagateNaN(env, x.format, x) ?? x.bits;
  const { units, inexact } = roundToUnits(x, 0, rounding);
  if (inexact) env.fpsr |= inexactFlag;
  return round(env, x.format, { negative: x.negative, significand: units, exponent: 0 });
}

/** The same, but whatever a signed integer of that many bits cannot hold becomes the lowest that it can. */
export function toBoundedIntegral(env: FloatEnvironment, x: Unpacked, rounding: number, bits: number): bigint {
  const { value } = roundToFixed(x, 0, rounding);
  if (!isNotANumber(x) && BigInt.asIntN(bits, value) === value) return toIntegral(env, x, rounding, IXC);
  env.fpsr |= IOC;
  return round(env, x.format, exactInteger(-1n, bits - 1));
}

/** JavaScript's `x | 0`. The result is exact only if it converts back to the same bits. */
export function toInt32(env: FloatEnvironment, bits: bigint): { value: bigint; isExact: boolean } {
  const x = unpack(env, DOUBLE, bits);
  const { value, inexact } = roundToFixed(x, 0, TOWARD_ZERO);
  if (isNotANumber(x) || BigInt.asIntN(32, value) !== value) {
    env.fpsr |= IOC;
    return { value: x.kind === 'finite' ? value : 0n, isExact: false };
  }
  if (inexact) env.fpsr |= IXC;
  return { value, isExact: !inexact && (value !== 0n || bits === 0n) };
}
