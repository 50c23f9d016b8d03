import { BY_FPCR } from '../../../src/isa/convert/conversions.js';
import { reals } from '../float/reals.js';
import { js, type Library, library } from '../template.js';

/** The fields of a bit pattern, and rounding in every mode. */
export const roundings: Library = library(
  js`
  const fractionBits = (format) => format.precision - 1;
  const biasOf = (format) => ones(format.bits - format.precision - 1);
  const isNegative = (bits, format) => bit(bits, format.bits - 1);
  const exponentField = (bits, format) => unsigned(bits, format.bits - 1) >> fractionBits(format);

  const isNormalExponent = (exponent, format) => unsigned(exponent - 1, 31) < 2 * biasOf(format);
  const isNormal = (bits, format) => isNormalExponent(exponentField(bits, format), format);

  // A subnormal that may raise a flag is not ordinary.
  const operand = (bits, format) => {
    const value = decodeReal(bits, format);
    const { areFlushed, areReported } = subnormalsOf(format);
    if (areReported) return { value, isPlain: abs(value) >= format.smallest || value === 0.0 };
    return { value: areFlushed ? flushed(value, format) : value, isPlain: true };
  };

  // Under AH, RPRES gives the estimates of singles more bits.
  const isPrecise = () => (op === 'frecpe' || op === 'frsqrte') && ssize === 32 && isAlternate() && features.has('rpres');

  const roundingMode = () => (rounding === BY_FPCR ? (fpcr >> ROUNDING_SHIFT) & 3 : rounding);

  // Subtracting a correction keeps the sign of a zero. An infinity may come out as a NaN.
  const roundToIntegral = (x) => {
    const way = roundingMode();
    if (way === UPWARD) return ceil(x);
    if (way === DOWNWARD) return floor(x);
    if (way === TOWARD_ZERO) return trunc(x);
    if (way === TIES_AWAY) return trunc(x) - trunc(2.0 * (trunc(x) - x));
    return nearestEven(x);
  };

  // Rounds a magnitude from which the low bits in rest were dropped.
  const roundMagnitude = (kept, rest, dropped, negative) => {
    const way = roundingMode();
    if (way === TOWARD_ZERO) return kept;
    if (way === TIES_TO_EVEN) return kept + ((rest + (kept & 1) + ones(dropped - 1)) >> dropped);
    const sticky = (rest + ones(dropped)) >> dropped;
    if (way === TO_ODD) return kept | sticky;
    return kept + (negative === (way === DOWNWARD) ? sticky : 0);
  };

  // An attempt at a narrower format, in integers. Zeros and normal results are ordinary.
  const narrowBits = (bits, from, to) => {
    const dropped = from.precision - to.precision;
    const offset = biasOf(from) - biasOf(to);
    const exponent = exponentField(bits, from) - offset;
    const size = unsigned(bits, from.bits - 1);
    const kept = unsigned((size >> dropped) - (offset << fractionBits(to)), to.bits - 1);
    const rest = unsigned(bits, dropped);
    const magnitude = roundMagnitude(kept, rest, dropped, isNegative(bits, from));
    const mayCarry = ![TOWARD_ZERO, TO_ODD].includes(roundingMode());
    const isInRange = isNormalExponent(exponent, to) && (!mayCarry || magnitude < infinityBits(to));
    // A zero has a negative exponent, which masks its magnitude away.
    const result = ((bits >> (from.bits - to.bits)) & signBit(to)) | unsigned(magnitude & (-exponent >> 31), to.bits - 1);
    return { result, isOrdinary: isInRange || size === 0, isExact: rest === 0 };
  };

  // The same from a real, to nearest.
  const narrowReal = (value, format) => {
    const { result, isOrdinary } = tryRounding(value, format);
    return { result: encodeReal(result, format), isOrdinary, isExact: result === value };
  };
`,
  reals,
  { BY_FPCR },
);
