import { DN, type FloatEnvironment, FZ, IDC, IOC } from '../core/float-control.js';
import type { Exact } from './exact.js';
import type { FloatFormat } from './formats.js';

/** An operand. Only a zero has a significand of zero, and `finite` means any other number. */
export interface Unpacked extends Exact {
  readonly kind: 'zero' | 'finite' | 'infinity' | 'quiet' | 'signalling';
  readonly format: FloatFormat;
  /** The bit pattern, after any flush to zero. */
  readonly bits: bigint;
}

/** Reads a bit pattern, flushing a subnormal to zero where FPCR says so. */
export function unpack(env: FloatEnvironment, format: FloatFormat, bits: bigint): Unpacked {
  const { fractionBits, bias, signBit, quietBit } = format;
  const negative = bits >= signBit;
  const magnitude = negative ? bits - signBit : bits;
  const biased = Number(magnitude >> BigInt(fractionBits));
  if (biased === 0 && magnitude !== 0n && env.fpcr & format.flushedBy) {
    if (format.flushedBy === FZ) env.fpsr |= IDC;
    return unpack(env, format, bits & signBit);
  }
  const fraction = BigInt.asUintN(fractionBits, magnitude);
  const significand = biased === 0 ? fraction : fraction | (quietBit << 1n);
  let kind: Unpacked['kind'] = magnitude === 0n ? 'zero' : 'finite';
  if (magnitude > format.largest) kind = fraction === 0n ? 'infinity' : fraction & quietBit ? 'quiet' : 'signalling';
  return { kind, negative, significand, exponent: Math.max(biased, 1) - bias - fractionBits, format, bits };
}

export const isNotANumber = ({ kind }: Unpacked): boolean => kind === 'quiet' || kind === 'signalling';

/** The result of an operation that has none. */
export function invalid(env: FloatEnvironment, format: FloatFormat): bigint {
  env.fpsr |= IOC;
  return format.defaultNaN;
}

/**
 * The result if any operand is a NaN: the first signalling one, or else the first quiet one, made quiet.
 * A NaN of another format keeps its sign and the top of its payload.
 */
export function propagateNaN(env: FloatEnvironment, format: FloatFormat, ...operands: Unpacked[]): bigint | undefined {
  const first = operands.find(isNotANumber);
  if (!first) return undefined;
  const chosen = operands.find(({ kind }) => kind === 'signalling') ?? first;
  if (chosen.kind === 'signalling') env.fpsr |= IOC;
  if (env.fpcr & DN) return format.defaultNaN;
  const { fractionBits } = chosen.format;
  const payload = BigInt.asUintN(fractionBits, chosen.bits) << BigInt(format.fractionBits - fractionBits);
  return (chosen.negative ? format.signBit : 0n) | format.defaultNaN | payload;
}
