import { exponentialFractions } from '../../../src/softfloat/estimates.js';
import { floatFormat } from '../../../src/softfloat/formats.js';
import { type Table, table } from '../../runtime/links.js';
import { reals } from '../float/reals.js';
import { js, type Library, library } from '../template.js';
import { roundings } from './rounding.js';

/** FEXPA's fractions, each as a low and a high word. */
const fractions = (size: number): Table =>
  table(
    `fractions${size}`,
    32,
    () => new Uint32Array(BigUint64Array.from(exponentialFractions(floatFormat(size))).buffer),
  );

const EXPONENTIAL_FRACTIONS = { half: fractions(16), single: fractions(32), double: fractions(64) };

/** Attempts at the estimates and the operations on exponents. Normal numbers are ordinary. */
export const estimates: Library = library(
  js`
  // Both take a number with GIVEN bits after the point, and give one with DIGITS.
  const GIVEN = isPrecise() ? 12 : 9;
  const DIGITS = isPrecise() ? 12 : 8;
  const reciprocalOf = (scaled) => (quotient(1 << (GIVEN + DIGITS + 2), 2 * scaled + 1, 32, true) + 1) >> 1;
  const reciprocalRootOf = (scaled) => {
    const middle = scaled < 1 << (GIVEN - 1) ? 2 * scaled + 1 : 2 * (scaled | 1);
    return toInteger(ceil(sqrt(2.0 ** (GIVEN + 2 * DIGITS + 3) / toReal(middle))), 32, true) >> 1;
  };

  const leadingOf = (bits, format) => (1 << (GIVEN - 1)) | unsigned(bits >> (format.precision - GIVEN), GIVEN - 1);
  const packEstimate = (exponent, estimate, format) => ((exponent << DIGITS) | (estimate & ones(DIGITS))) << (fractionBits(format) - DIGITS);

  const ESTIMATES = {
    frecpe: (bits, format) => {
      const exponent = 2 * biasOf(format) - 1 - exponentField(bits, format);
      const size = packEstimate(max(exponent, 0), reciprocalOf(leadingOf(bits, format)), format);
      return { result: (bits & signBit(format)) | size, isOrdinary: isNormal(bits, format) && exponent > 0 };
    },
    frsqrte: (bits, format) => {
      const exponent = exponentField(bits, format);
      const estimate = reciprocalRootOf(leadingOf(bits, format) >> (exponent & 1));
      const result = packEstimate((3 * biasOf(format) - 1 - exponent) >> 1, estimate, format);
      return { result, isOrdinary: isNormal(bits, format) && !isNegative(bits, format) };
    },
    frecpx: (bits, format) => ({
      result: (bits ^ infinityBits(format)) & (signBit(format) | infinityBits(format)),
      isOrdinary: isNormal(bits, format),
    }),
    flogb: (bits, format) => ({ result: exponentField(bits, format) - biasOf(format), isOrdinary: isNormal(bits, format) }),
    fexpa: (bits, format) => {
      const indexBits = format.bits === 16 ? 5 : 6;
      const words = times(2, (word) => lookup(EXPONENTIAL_FRACTIONS[format.name], 2 * unsigned(bits, indexBits) + word));
      const exponent = (bits << (fractionBits(format) - indexBits)) & infinityBits(format);
      return { result: exponent | unsigned(join(words, 32), fractionBits(format)), isOrdinary: true };
    },
    urecpe: (x) => ({ result: x >> 31 ? reciprocalOf(x >> 23) << 23 : ones(32), isOrdinary: true }),
    ursqrte: (x) => ({ result: x >> 30 ? reciprocalRootOf(x >> 23) << 23 : ones(32), isOrdinary: true }),
  };
`,
  reals,
  roundings,
  { EXPONENTIAL_FRACTIONS },
);
