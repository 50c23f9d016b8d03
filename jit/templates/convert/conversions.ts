import type { CONVERSION_FORMATS } from '../../../src/isa/convert/index.js';
import { CONVERSION_NATIVES } from '../../runtime/floats/conversions.js';
import { reals } from '../float/reals.js';
import { floatResults } from '../float/results.js';
import {
  js,
  type Library,
  library,
  opening,
  segmentwise,
  type Template,
  type Templates,
  template,
} from '../template.js';
import { SHAPE_NAMES, shapes } from '../widening/shapes.js';
import { estimates } from './estimates.js';
import { fallback } from './fallback.js';
import { roundings } from './rounding.js';

const precisions = library(
  js`
  // FZ16 does not apply to a change of precision, and under AHP the top exponent of a half holds numbers.
  const widen = (bits, from, to) => {
    const { value, isPlain } = operand(bits, from.bits === 16 ? { ...HALF, flushedBy: 0 } : from);
    const isNumber = from.bits === 16 && fpcr & AHP ? abs(value) < from.limit : value === value;
    return { result: encodeReal(value, to), isOrdinary: isPlain && isNumber };
  };

  const changePrecision = (bits, from, to) => {
    if (to.bits > from.bits) return widen(bits, from, to);
    if (to.bits === 16 || roundingMode() !== TIES_TO_EVEN) return narrowBits(bits, from, to);
    const { value, isPlain } = operand(bits, from);
    const attempt = narrowReal(value, to);
    return { ...attempt, isOrdinary: attempt.isOrdinary && isPlain };
  };

  // Real data is often too small for a normal half.
  const toSubnormalHalf = (bits, from) => {
    const { value, isPlain } = operand(bits, from);
    const units = value * 2.0 ** 24;
    const rounded = roundToIntegral(units);
    // Under AH, what is nearly normal may not count as tiny.
    const isTiny = isPlain && abs(value) < HALF.smallest - (isAlternate() ? 2.0 ** -25 : 0.0);
    if (isTiny && rounded !== units) raise(UFC | IXC);
    const sign = (bits >> (from.bits - 16)) & signBit(HALF);
    return isTiny ? sign | toInteger(abs(rounded), 16, false) : convertExactly(bits);
  };
`,
  reals,
  roundings,
  fallback,
);

const integers = library(
  js`
  // The value times 2 to a power that the count of fraction bits gives.
  const scaledBy = (value, power) => (!isConstant(power) ? value * real((1023 + power) << 52, 64) : power ? value * 2.0 ** power : value);

  // An attempt at the integral real that is nearest to the scaled source, and fits so many bits.
  const integralWithin = (bits, format, size, isSigned) => {
    const { value, isPlain } = operand(bits, format);
    const scaled = scaledBy(value, shift);
    const result = roundToIntegral(scaled);
    const limit = 2.0 ** (isSigned ? size - 1 : size);
    const isInRange = result >= (isSigned ? -limit : 0.0) && result < limit;
    return { result, isOrdinary: isPlain && isInRange, isExact: result === scaled, isBeyond: !isInRange && isPlain && value === value };
  };

  const integerOf = (integral) => {
    if (rsize < 64) return toInteger(integral, rsize, signed);
    const high = floor(integral * 2.0 ** -32);
    return (toInteger(high, 32, signed) << 32) | toInteger(integral - high * 2.0 ** 32, 32, false);
  };

  // Programs rely on this to clamp.
  const saturatedInteger = (bits, format) => {
    const highest = ones(signed ? rsize - 1 : rsize);
    const isSaturated = integralWithin(bits, format, rsize, signed).isBeyond;
    if (isSaturated) raise(IOC);
    return !isSaturated ? convertExactly(bits) : !isNegative(bits, format) ? highest : signed ? ~highest : 0;
  };

  // A long integer on its way to a narrower format first rounds to odd, to fit a double.
  const realOfInteger = (bits) => {
    if (ssize < 64) return { value: toReal(extended(bits, ssize, signed)), isExact: true };
    const high = toReal(extended(bits >> 32, 32, signed)) * 2.0 ** 32;
    const low = unsigned(bits, 32);
    if (rsize === 64) return { value: high + toReal(low), isExact: high + toReal(low) - high === toReal(low) };
    const odd = (low | (unsigned(low, 11) + ones(11))) & ~ones(11);
    return { value: high + toReal(abs(high) < 2.0 ** 52 ? low : odd), isExact: true };
  };

  const fromInteger = (bits, to) => {
    const { value, isExact } = realOfInteger(bits);
    const scaled = scaledBy(value, -shift);
    if (to.bits === 64) return { result: realBits(scaled, 64), isOrdinary: roundsToNearest() || isExact, isExact };
    if (!roundsToNearest()) return narrowBits(realBits(scaled, 64), DOUBLE, to);
    const attempt = narrowReal(scaled, to);
    return to.bits === 32 ? { ...attempt, isOrdinary: true } : attempt;
  };

  const integral = (bits, format) => {
    const { value, isPlain } = operand(bits, format);
    const result = roundToIntegral(value);
    const isExact = op !== 'exactIntegral' || result === value;
    return { result: encodeReal(result, format), isOrdinary: isPlain && result === result, isExact };
  };
`,
  reals,
  roundings,
  fallback,
);

export const conversions: Library = library(
  js`
  const withResult = (attempt, change) => ({ ...attempt, result: change(attempt.result) });

  const ATTEMPTS = {
    ...ESTIMATES,
    precision: changePrecision,
    toBfloat: (bits, from) => narrowBits(bits, from, BFLOAT),
    toInteger: (bits, from) => withResult(integralWithin(bits, from, rsize, signed), integerOf),
    fromInteger: (bits, from, to) => fromInteger(bits, to),
    integral,
    exactIntegral: integral,
    boundedIntegral: (bits, from) => withResult(integralWithin(bits, from, imm, true), (x) => encodeReal(x, from)),
  };

  const convert = (bits) => {
    if (['frecpe', 'frsqrte', 'frecpx', 'toBfloat'].includes(op)) silenceUnderAH();
    const from = floatFormat(ssize);
    const rare = op === 'toInteger' ? saturatedInteger : op === 'precision' && rsize === 16 ? toSubnormalHalf : convertExactly;
    return settle(ATTEMPTS[op](bits, from, floatFormat(rsize)), () => rare(bits, from));
  };
`,
  reals,
  roundings,
  fallback,
  precisions,
  integers,
  estimates,
);

/** All counts of fraction bits share a form, but for none and the most. */
const anyFraction = (closed: Template): Template => opening(['shift'], closed, { shift: [0, 64] });

export const CONVERSION_TEMPLATES: Templates<typeof CONVERSION_FORMATS> = {
  convertLanes: anyFraction(
    segmentwise(
      js`
    setFloats(d, (e) => {
      const result = convert(z(n, variant === HALVES ? narrowIndex(e, part) : (e * esize) / ssize + part, ssize));
      return part2 ? (result << rsize) | z(d, 2 * e, rsize) : result;
    });
  `,
      conversions,
      floatResults,
      shapes,
      SHAPE_NAMES,
    ),
  ),

  convertNarrow: segmentwise(js`setHalf((e) => convert(z(n, e, ssize)));`, conversions, shapes),
  convertToGeneral: anyFraction(template(js`setX(d, convert(z(n, 0, ssize)), esize);`, conversions)),
  convertFromGeneral: anyFraction(template(js`setFloats(d, () => convert(x(n, ssize)));`, conversions, floatResults)),

  convertAsJavaScript: template(
    js`
    const bits = z(n, 0, 64);
    const attempt = integralWithin(bits, DOUBLE, 32, true);
    setX(d, settle({ ...attempt, result: toInteger(attempt.result, 32, true) }, () => invoke(CONVERSION_NATIVES.toInt32_64_32, bits, 0)), 32);
    setFlags(false, attempt.isOrdinary && attempt.isExact && (attempt.result !== 0.0 || bits === 0), false, false);
  `,
    reals,
    fallback,
    integers,
    { CONVERSION_NATIVES },
  ),
};
