// 8-bit floating point. It rounds to nearest, flushes nothing and gives the default NaN, so of FPCR only AH applies.
import { AH, type FloatEnvironment, IOC } from '../core/float-control.js';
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
} from '../core/fp8-mode.js';
import { type Exact, exactProduct, exactSum } from './exact.js';
import { BFLOAT, defaultNaNOf, type FloatFormat, HALF, SINGLE, withSign } from './formats.js';
import { round } from './round.js';
import { isNotANumber, type Unpacked, unpack } from './unpack.js';

export interface Fp8Environment extends FloatEnvironment {
  readonly fpmr: bigint;
}

const WIDE_FORMATS: Readonly<Record<WideFormat, FloatFormat>> = { half: HALF, bfloat: BFLOAT, single: SINGLE };

const BYTE = { ...HALF, bits: 8, signBit: 0x80n };

/** E4M3 has one NaN for each sign, which also stands in for the infinity. The rest of its top exponent holds numbers. */
const FP8_FORMATS: Readonly<Record<number, FloatFormat | undefined>> = {
  [E5M2]: { ...BYTE, fractionBits: 2, bias: 15, quietBit: 2n, largest: 0x7bn, infinity: 0x7cn, defaultNaN: 0x7en },
  [E4M3]: { ...BYTE, fractionBits: 3, bias: 7, quietBit: 4n, largest: 0x7en, infinity: 0x7fn, defaultNaN: 0x7fn },
};

const field = ({ fpmr }: Fp8Environment, start: number, bits: number): bigint =>
  BigInt.asUintN(bits, fpmr >> BigInt(start));

const read = (format: FloatFormat, bits: bigint): Unpacked => unpack({ fpcr: 0, fpsr: 0 }, format, bits);

function readSource(env: Fp8Environment, source: number, bits: bigint): Unpacked {
  const code = Number(field(env, SOURCE_FORMATS[source], 3));
  const value = read(FP8_FORMATS[code] ?? HALF, bits);
  return code === E5M2 || (code === E4M3 && !isNotANumber(value)) ? value : { ...value, kind: 'signalling' };
}

const scaled = <Value extends Exact>(value: Value, power: bigint): Value => ({
  ...value,
  exponent: value.exponent + Number(power),
});

const saturating = (env: Fp8Environment, bit: number, format: FloatFormat): FloatFormat =>
  env.fpmr & BigInt(bit) ? { ...format, infinity: format.largest } : format;

function convert(env: FloatEnvironment, format: FloatFormat, value: Unpacked): bigint {
  if (value.kind === 'signalling') env.fpsr |= IOC;
  if (isNotANumber(value)) return defaultNaNOf(env, format);
  if (value.kind === 'infinity') return withSign(format, value.negative, format.infinity);
  const plain = { fpcr: env.fpcr & AH, fpsr: env.fpsr };
  const result = round(plain, format, value);
  env.fpsr = plain.fpsr;
  return result;
}

/** With the format and the scale that FPMR has for the first or the second source. */
export function widenFp8(env: Fp8Environment, to: WideFormat, source: number, bits: bigint): bigint {
  const power = field(env, SOURCE_SCALES[source], SOURCE_SCALE_BITS[to]);
  return convert(env, WIDE_FORMATS[to], scaled(readSource(env, source, bits), -power));
}

export function narrowToFp8(env: Fp8Environment, from: WideFormat, bits: bigint): bigint {
  const format = FP8_FORMATS[Number(field(env, RESULT_FORMAT, 3))];
  if (!format) {
    env.fpsr |= IOC;
    return 0xffn;
  }
  const power = BigInt.asIntN(RESULT_SCALE_BITS[from], field(env, RESULT_SCALE, 8));
  return convert(env, saturating(env, SATURATES_CONVERSIONS, format), scaled(read(WIDE_FORMATS[from], bits), power));
}

/** Adds the scaled sum of the products of two lists of bytes to a half or a single. It rounds once, and raises nothing. */
export function addFp8Products(
  env: Fp8Environment,
  bits: number,
  addend: bigint,
  xs: readonly bigint[],
  ys: readonly bigint[],
): bigint {
  const name = bits === 16 ? 'half' : 'single';
  const format = WIDE_FORMATS[name];
  const start = read(format, addend);
  const pairs = xs.map((x, index) => [readSource(env, 0, x), readSource(env, 1, ys[index])]);
  const has = (factors: Unpacked[], kind: Unpacked['kind']): boolean => factors.some((factor) => factor.kind === kind);
  const terms = [[start], ...pairs];
  const isNegative = (factors: Unpacked[]): boolean => factors.filter(({ negative }) => negative).length === 1;

  const infinite = terms.filter((factors) => has(factors, 'infinity'));
  const isInvalid = infinite.some((factors) => has(factors, 'zero') || isNegative(factors) !== isNegative(infinite[0]));
  if (isInvalid || terms.flat().some(isNotANumber)) return defaultNaNOf(env, format);
  if (infinite.length > 0) return withSign(format, isNegative(infinite[0]), format.infinity);

  const products = pairs.map(([x, y]) => exactProduct(x, y)).reduce(exactSum);
  const total = exactSum(start, scaled(products, -field(env, SOURCE_SCALES[0], SOURCE_SCALE_BITS[name])));
  if (total.significand === 0n) return withSign(format, terms.every(isNegative), 0n);
  return round({ fpcr: 0, fpsr: 0 }, saturating(env, SATURATES_PRODUCTS, format), total);
}
