import { AH, AHP, type FloatEnvironment, FZ, FZ16 } from '../core/float-control.js';

/** A binary floating-point format. The BigInts are bit patterns of positive values. */
export interface FloatFormat {
  readonly bits: number;
  readonly fractionBits: number;
  readonly bias: number;
  /** The bit of FPCR that flushes its subnormals to zero, or 0 if none does. */
  readonly flushedBy: number;
  /** Whether the top exponent holds infinities and NaNs, or more numbers. */
  readonly hasSpecials: boolean;
  readonly signBit: bigint;
  readonly quietBit: bigint;
  readonly infinity: bigint;
  readonly largest: bigint;
  readonly defaultNaN: bigint;
}

function define(bits: number, fractionBits: number, flushedBy: number, hasSpecials = true): FloatFormat {
  const signBit = 1n << BigInt(bits - 1);
  const quietBit = 1n << BigInt(fractionBits - 1);
  const infinity = signBit - 2n * quietBit;
  const bias = 2 ** (bits - fractionBits - 2) - 1;
  const largest = (hasSpecials ? infinity : signBit) - 1n;
  const defaultNaN = infinity | quietBit;
  return { bits, fractionBits, bias, flushedBy, hasSpecials, signBit, quietBit, infinity, largest, defaultNaN };
}

export const HALF: FloatFormat = define(16, 10, FZ16);
export const BFLOAT: FloatFormat = define(16, 7, FZ);
export const SINGLE: FloatFormat = define(32, 23, FZ);
export const DOUBLE: FloatFormat = define(64, 52, FZ);

/** Halves as conversions between precisions see them: FZ16 does not apply. */
export const UNFLUSHED_HALF: FloatFormat = define(16, 10, 0);
const ALTERNATIVE_HALF: FloatFormat = define(16, 10, 0, false);

/** The IEEE format of 16, 32 or 64 bits. */
export const floatFormat = (bits: number): FloatFormat => (bits === 16 ? HALF : bits === 32 ? SINGLE : DOUBLE);

/** The same for a conversion between precisions, in which AHP chooses the format of halves. */
export function conversionFormat({ fpcr }: FloatEnvironment, bits: number): FloatFormat {
  if (bits !== 16) return floatFormat(bits);
  return fpcr & AHP ? ALTERNATIVE_HALF : UNFLUSHED_HALF;
}

/** A positive bit pattern, given a sign. */
export const withSign = (format: FloatFormat, negative: boolean, magnitude: bigint): bigint =>
  negative ? format.signBit | magnitude : magnitude;

/** The bit pattern of a power of two in the normal range. */
export const powerOfTwo = ({ bias, fractionBits }: FloatFormat, exponent: number): bigint =>
  BigInt(bias + exponent) << BigInt(fractionBits);

/** These two change only the sign, even of a NaN, and raise nothing. */
export const negate = (format: FloatFormat, bits: bigint): bigint => bits ^ format.signBit;
export const absolute = (format: FloatFormat, bits: bigint): bigint => bits & (format.signBit - 1n);

export const isNaNPattern = (format: FloatFormat, bits: bigint): boolean => absolute(format, bits) > format.infinity;

const sparingNaNs =
  (change: typeof negate) =>
  ({ fpcr }: FloatEnvironment, format: FloatFormat, bits: bigint): bigint =>
    fpcr & AH && isNaNPattern(format, bits) ? bits : change(format, bits);

/** The same as instructions do them: under AH, a NaN keeps its sign. */
export const floatNegate = sparingNaNs(negate);
export const floatAbsolute = sparingNaNs(absolute);

/** AH makes it negative. */
export const defaultNaNOf = ({ fpcr }: FloatEnvironment, format: FloatFormat): bigint =>
  withSign(format, (fpcr & AH) !== 0, format.defaultNaN);
