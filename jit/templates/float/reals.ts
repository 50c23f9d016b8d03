import { js, type Library, library } from '../template.js';

/**
 * Between bit patterns and reals, for code that speculates that its numbers are ordinary. A flag that is not yet
 * raised is assumed to stay clear: careful code sets it, and a translation that need not watch for it follows.
 */
export const reals: Library = library(js`
  // smallest and largest are normal numbers, and limit is beyond any result that has not overflowed.
  const HALF = { name: 'half', bits: 16, precision: 11, smallest: 2.0 ** -14, largest: 65504.0, limit: 65520.0, flushedBy: FZ16 };
  const BFLOAT = { name: 'bfloat', bits: 16, precision: 8, smallest: 2.0 ** -126, largest: 2.0 ** 128 - 2.0 ** 120, limit: 2.0 ** 128 - 2.0 ** 119, flushedBy: FZ };
  const SINGLE = { name: 'single', bits: 32, precision: 24, smallest: 2.0 ** -126, largest: 2.0 ** 128 - 2.0 ** 104, limit: Infinity, flushedBy: FZ };
  const DOUBLE = { name: 'double', bits: 64, precision: 53, smallest: 2.0 ** -1022, largest: 1.7976931348623157e308, limit: Infinity, flushedBy: FZ };

  const floatFormat = (bits) => (bits === 16 ? HALF : bits === 32 ? SINGLE : DOUBLE);
  const signBit = (format) => 1 << (format.bits - 1);
  const quietBit = (format) => 1 << (format.precision - 2);
  const infinityBits = (format) => signBit(format) - 2 * quietBit(format);
  const isNaNBits = (bits, format) => unsigned(bits, format.bits - 1) > infinityBits(format);

  const isAlternate = () => (fpcr & AH) !== 0;
  const defaultNaN = (format) => (isAlternate() ? signBit(format) : 0) | infinityBits(format) | quietBit(format);
  // Under AH, a change of sign leaves a NaN alone.
  const sparingNaN = (bits, changed, format) => (isAlternate() && isNaNBits(bits, format) ? bits : changed);

  const flushes = (format) => (fpcr & format.flushedBy) !== 0;
  const roundsToNearest = () => ((fpcr >> ROUNDING_SHIFT) & 3) === 0;

  const decodeReal = (bits, format) => (format.name === 'bfloat' ? real(bits << 16, 32) : real(bits, format.bits));
  const encodeReal = (value, format) =>
    format.name === 'bfloat' ? realBits(value, 32) >> 16 : realBits(value, format.bits);

  // The product keeps the sign.
  const flushed = (value, format) => (abs(value) < format.smallest ? value * 0.0 : value);

  // Whether a subnormal operand counts as zero, and whether it may raise IDC. Under AH, FZ is for results alone.
  const subnormalsOf = (format) => {
    if (format.flushedBy !== FZ) return { areFlushed: flushes(format), areReported: false };
    if ((fpcr & (FZ | AH)) === FZ) return { areFlushed: true, areReported: true };
    return { areFlushed: (fpcr & FIZ) !== 0, areReported: (fpcr & (FIZ | AH)) === AH };
  };
  const isSubnormal = (value, format) => abs(value) < format.smallest && value !== 0.0;

  // An operand's value. Under AH, careful code must itself report a subnormal that it uses.
  const readReal = (bits, format) => {
    const value = decodeReal(bits, format);
    const { areFlushed, areReported } = subnormalsOf(format);
    if (areReported && !careful) {
      speculate(abs(value) >= format.smallest || value === 0.0);
      return value;
    }
    if (areReported && areFlushed && isSubnormal(value, format)) raise(IDC);
    return areFlushed ? flushed(value, format) : value;
  };

  const speculateExact = (isExact) => {
    if (!inexactIsRaised) speculate(isExact());
  };

  // Veltkamp's split: the nearest number of so many bits, with ties to even.
  const leadingBits = (value, count) => {
    const spread = value * (2.0 ** (53 - count) + 1.0);
    return spread - (spread - value);
  };

  const nearestNormal = (value, format) =>
    format.bits === 64 ? value : format.bits === 32 ? fround(value) : leadingBits(value, format.precision);

  // Adding a number whose last place is the subnormals' rounds to that place. A zero comes out positive.
  const nearestSubnormal = (value, format) => {
    const shifter = 1.5 * 2.0 ** (53 - format.precision) * format.smallest;
    return value + shifter - shifter;
  };

  const underflowed = (value, format) => {
    if (flushes(format)) return value * 0.0;
    const result = nearestSubnormal(value, format);
    return result === 0.0 ? value * 0.0 : result;
  };

  // Rounds to nearest. The result is right, and raises nothing new but IXC, if isOrdinary holds.
  const tryRounding = (value, format) => {
    const normal = nearestNormal(value, format);
    const size = abs(value);
    const isInRange = abs(normal) < format.limit;
    // Under AH, what is flushed depends on a further rounding.
    if (underflowIsRaised && !(isAlternate() && flushes(format))) {
      const hostUnderflows = format.bits > 16 && !flushes(format);
      const result = hostUnderflows || !(size < format.smallest) ? normal : underflowed(value, format);
      return { result, isOrdinary: isInRange };
    }
    const kept = flushes(format) ? 0.0 : format.bits > 16 ? normal : nearestSubnormal(value, format);
    return { result: normal, isOrdinary: isInRange && (abs(normal) > format.smallest || value === kept || size >= format.smallest) };
  };

  // Rounds an exact value to nearest, or one that is sure to round as the exact one does.
  const roundReal = (value, format) => {
    const { result, isOrdinary } = tryRounding(value, format);
    speculate(isOrdinary);
    speculateExact(() => result === value);
    return result;
  };
`);
