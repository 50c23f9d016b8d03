import { AH, DN, FIZ, type FloatEnvironment, FZ, IDC, IOC } from '../core/float-control.js';
import type { Exact } from './exact.js';
import { absolute, defaultNaNOf, type FloatFormat } from './formats.js';

/** An operand. Only a zero has a significand of zero, and `finite` means any other number. */
export interface Unpacked extends Exact {
  readonly kind: 'zero' | 'finite' | 'infinity' | 'quiet' | 'signalling';
  readonly format: FloatFormat;
  /** The bit pattern, after any flush to zero. */
  readonly bits: bigint;
}

/** Whether a subnormal operand counts as zero. Only FZ reports that, and under AH it leaves operands to FIZ. */
function flushOperand(env: FloatEnvironment, { flushedBy }: FloatFormat): boolean {
  if (flushedBy !== FZ) return (env.fpcr & flushedBy) !== 0;
  if ((env.fpcr & (FZ | AH)) !== FZ) return (env.fpcr & FIZ) !== 0;
  env.fpsr |= IDC;
  return true;
}

/** Reads a bit pattern, flushing a subnormal to zero where FPCR says so. */
export function unpack(env: FloatEnvironment, format: FloatFormat, bits: bigint): Unpacked {
  const { fractionBits, bias, signBit, quietBit } = format;
  const negative = bits >= signBit;
  const magnitude = negative ? bits - signBit : bits;
  const biased = Number(magnitude >> BigInt(fractionBits));
  if (biased === 0 && magnitude !== 0n && flushOperand(env, format)) return unpack(env, format, bits & signBit);
  const fraction = BigInt.asUintN(fractionBits, magnitude);
  const significand = biased === 0 ? fraction : fraction | (quietBit << 1n);
  let kind: Unpacked['kind'] = magnitude === 0n ? 'zero' : 'finite';
  if (magnitude > format.largest) kind = fraction === 0n ? 'infinity' : fraction & quietBit ? 'quiet' : 'signalling';
  return { kind, negative, significand, exponent: Math.max(biased, 1) - bias - fractionBits, format, bits };
}

export const isNotANumber = ({ kind }: Unpacked): boolean => kind === 'quiet' || kind === 'signalling';

/** Under AH, an operation reports that it has used a subnormal, unless that is a half. */
export function reportSubnormals(env: FloatEnvironment, ...operands: Unpacked[]): void {
  const isReported = ({ kind, format, bits }: Unpacked): boolean =>
    kind === 'finite' && format.flushedBy === FZ && absolute(format, bits) < 2n * format.quietBit;
  if (env.fpcr & AH && operands.some(isReported)) env.fpsr |= IDC;
}

/** The result of an operation that has none. */
export function invalid(env: FloatEnvironment, format: FloatFormat): bigint {
  env.fpsr |= IOC;
  return defaultNaNOf(env, format);
}

/**
 * The result if any operand is a NaN: the first signalling one, or else the first quiet one, made quiet.
 * Under AH it is the first of either kind. A NaN of another format keeps its sign and the top of its payload.
 */
export function propagateNaN(env: FloatEnvironment, format: FloatFormat, ...operands: Unpacked[]): bigint | undefined {
  const first = operands.find(isNotANumber);
  if (!first) return undefined;
  const signalling = operands.find(({ kind }) => kind === 'signalling');
  if (signalling) env.fpsr |= IOC;
  if (env.fpcr & DN) return defaultNaNOf(env, format);
  const chosen = env.fpcr & AH ? first : (signalling ?? first);
  const { fractionBits } = chosen.format;
  const payload = BigInt.asUintN(fractionBits, chosen.bits) << BigInt(format.fractionBits - fractionBits);
  return (chosen.negative ? format.signBit : 0n) | format.defaultNaN | payload;
}
