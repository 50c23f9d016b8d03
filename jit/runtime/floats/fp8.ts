// 8-bit floating point on doubles, which hold every value and product exactly. FPMR's low word comes as an argument.
import { AH, IOC, IXC, OFC, UFC } from '../../../src/core/float-control.js';
import {
  E4M3,
  E5M2,
  RESULT_FORMAT,
  RESULT_SCALE,
  RESULT_SCALE_BITS,
  SATURATES_CONVERSIONS,
  SATURATES_PRODUCTS,
  SOURCE_FORMATS,
  SOURCE_SCALE_BITS,
  SOURCE_SCALES,
  type WideFormat,
} from '../../../src/core/fp8-mode.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../../src/core/layout.js';
import { type Native, native } from '../links.js';
import { sumError } from './estimates.js';
import { twinForZa } from './twins.js';

const FPCR = FPCR_OFFSET / 4;
const FPSR = FPSR_OFFSET / 4;

/** The last three are bit patterns. What follows the largest number is the infinity, or in E4M3 the NaN. */
interface Layout {
  readonly fractionBits: number;
  readonly bias: number;
  readonly sign: number;
  readonly largest: number;
  readonly nan: number;
}

const FIVE_TWO: Layout = { fractionBits: 2, bias: 15, sign: 0x80, largest: 0x7b, nan: 0x7e };
const FOUR_THREE: Layout = { fractionBits: 3, bias: 7, sign: 0x80, largest: 0x7e, nan: 0x7f };
const LAYOUTS: Readonly<Record<WideFormat, Layout>> = {
  half: { fractionBits: 10, bias: 15, sign: 0x8000, largest: 0x7bff, nan: 0x7e00 },
  bfloat: { fractionBits: 7, bias: 127, sign: 0x8000, largest: 0x7f7f, nan: 0x7fc0 },
  single: { fractionBits: 23, bias: 127, sign: 1 << 31, largest: 0x7f7fffff, nan: 0x7fc00000 },
};

/** The number to be rounded, and one with the sign of what that lacks of the exact result. */
const unrounded = new Float64Array(2);
const unroundedWords = new Int32Array(unrounded.buffer);

/** Tables start as zeros in compiled code, so they are filled on first use. */
const POWER_OF_ONE = 512;
const powers = new Float64Array(2 * POWER_OF_ONE);
/** The value of each byte in each of FPMR's eight formats. */
const values = new Float64Array(8 * 256);

const twoToThe = (exponent: number): number => powers[POWER_OF_ONE + exponent];
const magnitudeOf = (layout: Layout, bits: number): number => bits & ~layout.sign;

function valueIn(layout: Layout, bits: number): number {
  const { fractionBits, bias, largest, nan } = layout;
  const magnitude = magnitudeOf(layout, bits);
  const binade = Math.max(magnitude >> fractionBits, 1);
  let size = (magnitude - ((binade - 1) << fractionBits)) * twoToThe(binade - bias - fractionBits);
  if (magnitude > largest) size = magnitude === nan || magnitude > largest + 1 ? Number.NaN : Number.POSITIVE_INFINITY;
  return bits & layout.sign ? -size : size;
}

function fillTables(): void {
  powers[POWER_OF_ONE] = 1;
  for (let at = 1; at < POWER_OF_ONE; at++) {
    powers[POWER_OF_ONE + at] = 2 * powers[POWER_OF_ONE + at - 1];
    powers[POWER_OF_ONE - at] = 1 / powers[POWER_OF_ONE + at];
  }
  for (let at = 0; at < 8 * 256; at++) values[at] = Number.NaN;
  for (let bits = 0; bits < 256; bits++) {
    values[256 * E5M2 + bits] = valueIn(FIVE_TWO, bits);
    values[256 * E4M3 + bits] = valueIn(FOUR_THREE, bits);
  }
}

function needTables(): void {
  if (powers[POWER_OF_ONE] === 0) fillTables();
}

/** Rounds `unrounded` to nearest. Under AH a number is tiny only if it would be after rounding to the full precision. */
function nearest(state: Int32Array, layout: Layout, saturates: number, raises: boolean): number {
  const { fractionBits, bias, largest } = layout;
  const size = Math.abs(unrounded[0]);
  if (Number.isNaN(size)) return state[FPCR] & AH ? layout.sign | layout.nan : layout.nan;
  const isNegative = unroundedWords[1] < 0;
  const sign = isNegative ? layout.sign : 0;
  const beyond = sign | (saturates ? largest : largest + 1);
  if (size === Number.POSITIVE_INFINITY) return raises ? beyond : sign | (largest + 1);

  const biased = ((unroundedWords[1] >> 20) & 0x7ff) - 1023 + bias;
  const binade = Math.max(biased, 1);
  const units = size * twoToThe(bias + fractionBits - binade);
  let rounded = units + 2 ** 52 - 2 ** 52;
  if (unrounded[1] !== 0 && Math.abs(rounded - units) === 0.5)
    rounded = units + (unrounded[1] < 0 === isNegative ? 0.5 : -0.5);
  const magnitude = (binade - 1) * (1 << fractionBits) + rounded;
  if (raises && (rounded !== units || magnitude > largest)) {
    const isTiny = units < (1 << fractionBits) - (state[FPCR] & AH ? 0.25 : 0);
    state[FPSR] |= magnitude > largest ? OFC | IXC : isTiny ? UFC | IXC : IXC;
  }
  return magnitude > largest ? beyond : sign | magnitude;
}

const isSignalling = (layout: Layout, bits: number): boolean =>
  magnitudeOf(layout, bits) > layout.largest + 1 && magnitudeOf(layout, bits) < layout.nan;

function widen(state: Int32Array, to: WideFormat, bits: number, format: number, power: number): number {
  needTables();
  unrounded[0] = values[256 * format + bits] * twoToThe(-power);
  unrounded[1] = 0;
  // Only E5M2 has quiet NaNs.
  if (format === E5M2 ? isSignalling(FIVE_TWO, bits) : Number.isNaN(unrounded[0])) state[FPSR] |= IOC;
  return nearest(state, LAYOUTS[to], 0, true);
}

function narrow(state: Int32Array, from: WideFormat, bits: number, fpmr: number): number {
  needTables();
  const format = (fpmr >> RESULT_FORMAT) & 7;
  const unused = 32 - RESULT_SCALE_BITS[from];
  if (format > E4M3 || isSignalling(LAYOUTS[from], bits)) state[FPSR] |= IOC;
  if (format > E4M3) return 0xff;
  unrounded[0] = valueIn(LAYOUTS[from], bits) * twoToThe((fpmr << (unused - RESULT_SCALE)) >> unused);
  unrounded[1] = 0;
  const saturates = fpmr & SATURATES_CONVERSIONS;
  return format === E5M2 ? nearest(state, FIVE_TWO, saturates, true) : nearest(state, FOUR_THREE, saturates, true);
}

const productsOf = (to: WideFormat, ways: number): Native =>
  native(
    `fp8Products_${to}_${ways}`,
    ways > 4 ? [32, 32, 32, 32, 32, 32] : [32, 32, 32, 32],
    32,
    ({ words }) =>
      (addend, fpmr, x, y, moreX, moreY) => {
        needTables();
        const first = 256 * ((fpmr >> SOURCE_FORMATS[0]) & 7);
        const second = 256 * ((fpmr >> SOURCE_FORMATS[1]) & 7);
        // Together the products may span more bits than a double has, but the large ones do not, and nor do the small.
        let large = -0;
        let small = -0;
        for (let way = 0; way < ways; way++) {
          const shift = 8 * (way & 3);
          const product =
            values[first + (((way < 4 ? x : moreX) >> shift) & 255)] *
            values[second + (((way < 4 ? y : moreY) >> shift) & 255)];
          if (Math.abs(product) < 1) small += product;
          else large += product;
        }
        const scale = twoToThe(-((fpmr >> SOURCE_SCALES[0]) & ((1 << SOURCE_SCALE_BITS[to]) - 1)));
        const start = valueIn(LAYOUTS[to], addend);
        const sum = large + small;
        const total = sum * scale + start;
        const firstError = sumError(sum, large, small) * scale;
        const secondError = sumError(total, sum * scale, start);
        const rest = firstError + secondError;
        // The rest is a NaN if the total is not finite.
        const isInexact = Math.abs(rest) > 0;
        unrounded[0] = isInexact ? total + rest : total;
        unrounded[1] = isInexact ? sumError(total + rest, total, rest) + sumError(rest, firstError, secondError) : 0;
        return nearest(words, LAYOUTS[to], fpmr & SATURATES_PRODUCTS, false);
      },
  );

/** Each comes as a pair, whose second leaves FPSR alone. */
const converting = (name: string, args: Native['args'], bind: Native['bind']): Native[] => {
  const raising = native(name, args, 32, bind);
  return [raising, twinForZa(raising)];
};

const widening = (to: WideFormat): Native[] =>
  converting(
    `fp8Widen_${to}`,
    [32, 32, 32],
    ({ words }) =>
      (bits, format, power) =>
        widen(words, to, bits, format, power),
  );

const narrowing = (from: WideFormat): Native[] =>
  converting(
    `fp8Narrow_${from}`,
    [32, 32],
    ({ words }) =>
      (bits, fpmr) =>
        narrow(words, from, bits, fpmr),
  );

type By<Value> = Readonly<Record<string, Value>>;

const byWays = (to: WideFormat, counts: number[]): By<Native> =>
  Object.fromEntries(counts.map((ways) => [ways, productsOf(to, ways)]));

export const FP8_WIDENINGS: By<Native[]> = { half: widening('half'), bfloat: widening('bfloat') };
export const FP8_NARROWINGS: By<Native[]> = {
  half: narrowing('half'),
  bfloat: narrowing('bfloat'),
  single: narrowing('single'),
};
/** By the format of the sum and the number of products. Each word of a source has up to four factors. */
export const FP8_PRODUCTS: By<By<Native>> = {
  half: byWays('half', [1, 2, 4]),
  single: byWays('single', [1, 2, 4, 8]),
};
