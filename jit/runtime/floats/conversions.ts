// Conversions and estimates that are right for all operands and modes, for the lanes that generated code finds odd.
import {
  AHP,
  DN,
  DOWNWARD,
  DZC,
  FZ,
  IDC,
  IOC,
  IXC,
  ROUNDING_SHIFT,
  TIES_AWAY,
  TIES_TO_EVEN,
  TO_ODD,
  TOWARD_ZERO,
  UFC,
  UPWARD,
} from '../../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../../src/core/layout.js';
import {
  BFLOAT,
  conversionFormat,
  DOUBLE,
  type FloatFormat,
  floatFormat,
  SINGLE,
} from '../../../src/softfloat/formats.js';
import { type Native, native } from '../links.js';
import { HIGH_WORD } from '../scratch.js';
import { defaultNaN, exactly, invalid, quietBitOf, quieted } from './arithmetic.js';
import { ERROR, estimate, normalize, operands, powerOfTwo, VALUE } from './estimates.js';
import { infinityOf, pack, passed, raisesWhenUsed, result, unpack } from './packing.js';

const FPCR = FPCR_OFFSET / 4;
const FPSR = FPSR_OFFSET / 4;
const HIGH = HIGH_WORD / 4;

/** A conversion's second argument has the rounding in its low bits, and then these. `size` is that of an integer. */
export const HOW = { isSigned: 3, shift: 4, size: 12 } as const;

const roundingIn = (how: number): number => how & 7;
const isSignedIn = (how: number): boolean => ((how >> HOW.isSigned) & 1) === 1;
const shiftIn = (how: number): number => (how >> HOW.shift) & 255;

/** The word of the first operand that has its sign, with only that bit, moved to where another format has it. */
const signOf = (from: FloatFormat, to: FloatFormat): number =>
  ((passed[from.bits >> 6] >>> (from.bits - 1)) & 1) << (to.bits - 1);

/** The first operand is a NaN. The top of its payload carries over. */
export function convertNaN(state: Int32Array, from: FloatFormat, to: FloatFormat): number {
  const payload = from.bits === 64 ? (passed[1] << 12) | (passed[0] >>> 20) : passed[0] << (32 - from.fractionBits);
  if (payload >= 0 || !to.hasSpecials) state[FPSR] |= IOC;
  if (!to.hasSpecials) return signOf(from, to);
  if (state[FPCR] & DN) return defaultNaN(state, to);
  const quiet = infinityOf(to) | quietBitOf(to);
  return result(state, to, signOf(from, to) | quiet | (payload >>> (32 - (to.fractionBits & 31))), payload << 20);
}

function changeFormat(state: Int32Array, from: FloatFormat, to: FloatFormat, how: number): number {
  if (Number.isNaN(operands[0])) return convertNaN(state, from, to);
  if (raisesWhenUsed(state, from, 0)) state[FPSR] |= IDC;
  if (roundingIn(how) !== TO_ODD) return exactly(state, to, 0);
  const fpcr = state[FPCR];
  const fpsr = state[FPSR];
  state[FPCR] = fpcr | (TOWARD_ZERO << ROUNDING_SHIFT);
  state[FPSR] = 0;
  const truncated = exactly(state, to, 0);
  const isFlushed = (fpcr & FZ) !== 0 && (state[FPSR] & UFC) !== 0;
  const isOdd = (state[FPSR] & IXC) !== 0 && !isFlushed;
  state[FPCR] = fpcr;
  state[FPSR] |= fpsr;
  return isOdd ? truncated | 1 : truncated;
}

function roundToIntegral(x: number, rounding: number): number {
  const whole = Math.floor(Math.abs(x));
  const rest = Math.abs(x) - whole;
  let isUp = rest > 0 && rounding === (x < 0 ? DOWNWARD : UPWARD);
  if (rounding === TIES_AWAY) isUp = rest >= 0.5;
  if (rounding === TIES_TO_EVEN) isUp = rest > 0.5 || (rest === 0.5 && Math.floor(whole / 2) !== whole / 2);
  const size = isUp ? whole + 1 : whole;
  return x === 0 ? x : x < 0 ? -1 * size : size;
}

/** Gives the low 64 bits of an integer as a native does. */
function integer(state: Int32Array, value: number): number {
  const high = Math.floor(value * 2 ** -32);
  state[HIGH] = high;
  return (value - high * 2 ** 32) | 0;
}

/** The end of the range of an integer, from one more than its highest value. */
function furthest(state: Int32Array, limit: number): number {
  const low = integer(state, limit);
  if (low === 0) state[HIGH]--;
  return (low - 1) | 0;
}

function toInteger(state: Int32Array, how: number): number {
  const scaled = operands[0] * powerOfTwo(shiftIn(how));
  const rounded = roundToIntegral(scaled, roundingIn(how));
  const limit = powerOfTwo((how >> HOW.size) - (isSignedIn(how) ? 1 : 0));
  const lowest = isSignedIn(how) ? -limit : 0;
  if (rounded >= lowest && rounded < limit) {
    if (rounded !== scaled) state[FPSR] |= IXC;
    return integer(state, rounded);
  }
  state[FPSR] |= IOC;
  return rounded > 0 ? furthest(state, limit) : integer(state, rounded < 0 ? lowest : 0);
}

/** The integer is in the first two words that were passed. */
function fromInteger(state: Int32Array, to: FloatFormat, how: number): number {
  // A product of integers would be one too once compiled, and could overflow.
  const high = (isSignedIn(how) ? passed[1] : passed[1] >>> 0) * powerOfTwo(32);
  const low = passed[0] >>> 0;
  estimate[VALUE] = high + low;
  estimate[ERROR] = low - (estimate[VALUE] - high);
  return pack(state, to, 0 - shiftIn(how));
}

function toIntegral(state: Int32Array, format: FloatFormat, how: number, inexactFlag: number): number {
  const x = operands[0];
  if (Number.isNaN(x)) return quieted(state, format, 0);
  operands[0] = roundToIntegral(x, roundingIn(how));
  if (operands[0] !== x) state[FPSR] |= inexactFlag;
  return exactly(state, format, 0);
}

/** Whatever a signed integer cannot hold becomes the lowest that it can. */
function toBoundedIntegral(state: Int32Array, format: FloatFormat, how: number): number {
  const rounded = roundToIntegral(operands[0], roundingIn(how));
  const limit = powerOfTwo((how >> HOW.size) - 1);
  if (rounded >= -limit && rounded < limit) return toIntegral(state, format, how, IXC);
  state[FPSR] |= IOC;
  operands[0] = -limit;
  return exactly(state, format, 0);
}

/** Both estimates look at so many `given` leading bits alone, and their result has `digits` after its own leading one. */
function estimateOf(state: Int32Array, format: FloatFormat, isOfRoot: boolean, given: number, digits: number): number {
  const x = operands[0];
  if (Number.isNaN(x)) return quieted(state, format, 0);
  if (isOfRoot && x < 0) return invalid(state, format);
  if (x === 0) state[FPSR] |= DZC;
  if (x === 0 || !Number.isFinite(x)) {
    operands[0] = 1 / x;
    return exactly(state, format, 0);
  }
  const binade = normalize(0);
  const leading = Math.floor(Math.abs(operands[0]) * powerOfTwo(given - 1)) | 0;
  if (isOfRoot) {
    const middle = binade & 1 ? 2 * (leading | 1) : leading | 1;
    operands[0] = Math.floor(-Math.floor(-Math.sqrt(powerOfTwo(given + 2 * digits + 3) / middle)) / 2);
    return exactly(state, format, ((-1 - binade) >> 1) - digits);
  }
  operands[0] = Math.sign(x) * Math.floor((Math.floor(powerOfTwo(given + digits + 2) / (2 * leading + 1)) + 1) / 2);
  return exactly(state, format, -1 - digits - binade);
}

function reciprocalExponent(state: Int32Array, format: FloatFormat): number {
  if (Number.isNaN(operands[0])) return quieted(state, format, 0);
  const infinity = infinityOf(format);
  const exponent = passed[format.bits >> 6] & infinity;
  return result(state, format, signOf(format, format) | ((exponent === 0 ? infinity - 1 : ~exponent) & infinity), 0);
}

function logarithm(state: Int32Array, format: FloatFormat): number {
  const { bits } = format;
  if (raisesWhenUsed(state, format, 0)) state[FPSR] |= IDC;
  const size = Math.abs(operands[0]);
  if (size > 0) return Number.isFinite(size) ? integer(state, normalize(0)) : furthest(state, 2 ** (bits - 1));
  state[FPSR] |= IOC;
  return integer(state, -(2 ** (bits - 1)));
}

/** JavaScript's `x | 0`. */
function toInt32(state: Int32Array): number {
  const x = operands[0];
  const whole = roundToIntegral(x, TOWARD_ZERO);
  if (!(whole >= -(2 ** 31) && whole < 2 ** 31)) state[FPSR] |= IOC;
  else if (whole !== x) state[FPSR] |= IXC;
  return Math.abs(whole) < 2 ** 84 ? integer(state, whole) : 0;
}

type Conversion = (state: Int32Array, how: number) => number;

const natives: Record<string, Native> = {};

/** Both of its lanes are as long as the longer of its operand and its result. */
function define(name: string, from: FloatFormat | undefined, bits: number, convert: Conversion): void {
  const size = bits === 64 ? 64 : 32;
  natives[name] = native(name, [size, 32], size, ({ words }) => (low, second, third = 0) => {
    const how = size === 64 ? third : second;
    passed[0] = low;
    passed[1] = size === 64 ? second : isSignedIn(how) ? low >> 31 : 0;
    if (from) unpack(words, from, 0);
    return convert(words, how);
  });
}

for (const bits of [16, 32, 64]) {
  const format = floatFormat(bits);
  const keepingSize: Record<string, Conversion> = {
    integral: (state, how) => toIntegral(state, format, how, 0),
    exactIntegral: (state, how) => toIntegral(state, format, how, IXC),
    boundedIntegral: (state, how) => toBoundedIntegral(state, format, how),
    frecpe: (state) => estimateOf(state, format, false, 9, 8),
    frsqrte: (state) => estimateOf(state, format, true, 9, 8),
    frecpx: (state) => reciprocalExponent(state, format),
    flogb: (state) => logarithm(state, format),
  };
  for (const [op, convert] of Object.entries(keepingSize)) define(`${op}_${bits}_${bits}`, format, bits, convert);
  for (const other of [16, 32, 64]) {
    const longer = Math.max(bits, other);
    define(`toInteger_${bits}_${other}`, format, longer, toInteger);
    define(`fromInteger_${other}_${bits}`, undefined, longer, (state, how) => fromInteger(state, format, how));
    for (const fpcr of other === bits ? [] : Math.min(bits, other) === 16 ? [0, AHP] : [0]) {
      const [from, to] = [bits, other].map((size) => conversionFormat({ fpcr, fpsr: 0 }, size));
      const op = fpcr ? 'alternativePrecision' : 'precision';
      define(`${op}_${bits}_${other}`, from, longer, (state, how) => changeFormat(state, from, to, how));
    }
  }
}
define('frecpePrecise_32_32', SINGLE, 32, (state) => estimateOf(state, SINGLE, false, 12, 12));
define('frsqrtePrecise_32_32', SINGLE, 32, (state) => estimateOf(state, SINGLE, true, 12, 12));
define('toBfloat_32_16', SINGLE, 32, (state, how) => changeFormat(state, SINGLE, BFLOAT, how));
define('toInt32_64_32', DOUBLE, 64, toInt32);

/** By the operation, and the bits of its operand and of its result, as in `toInteger_32_64`. */
export const CONVERSION_NATIVES: Readonly<Record<string, Native>> = natives;
