// What each conversion and estimate does to one element.
import { extend } from '../core/big-integers.js';
import { type FloatEnvironment, IXC } from '../core/float-control.js';
import { BY_FPCR } from '../isa/convert/conversions.js';
import type { CONVERSION_FORMATS } from '../isa/convert/index.js';
import type { OpsOf } from '../isa/format.js';
import { type Operands, SCALABLE } from '../isa/instruction.js';
import { changeFormat, toBoundedIntegral, toFixed, toIntegral } from './convert.js';
import {
  exponential,
  logarithm,
  reciprocalEstimate,
  reciprocalExponent,
  reciprocalRootEstimate,
  unsignedReciprocalEstimate,
  unsignedReciprocalRootEstimate,
} from './estimates.js';
import {
  BFLOAT,
  conversionFormat,
  currentRounding,
  exactInteger,
  type FloatFormat,
  floatFormat,
  round,
  silencedByAH,
  UNFLUSHED_HALF,
  type Unpacked,
  unpack,
} from './index.js';

export type ConversionOp = OpsOf<typeof CONVERSION_FORMATS, 'convertLanes'>;

/** The operands that say what becomes of a value. */
export type Settings = Pick<Operands, 'ssize' | 'rsize' | 'rounding' | 'signed' | 'shift' | 'imm' | 'width'>;

type Conversion = (env: FloatEnvironment, bits: bigint, settings: Settings) => bigint;

const roundingOf = (env: FloatEnvironment, { rounding }: Settings): number =>
  rounding === BY_FPCR ? currentRounding(env) : rounding;

/** SVE ignores AHP. */
const precisionOf = (env: FloatEnvironment, { width }: Settings, bits: number): FloatFormat =>
  bits === 16 && width === SCALABLE ? UNFLUSHED_HALF : conversionFormat(env, bits);

const ofFloat =
  (compute: (env: FloatEnvironment, x: Unpacked, rounding: number, settings: Settings) => bigint): Conversion =>
  (env, bits, settings) =>
    compute(env, unpack(env, floatFormat(settings.ssize), bits), roundingOf(env, settings), settings);

const silenced =
  (convert: Conversion): Conversion =>
  (env, bits, settings) =>
    convert(silencedByAH(env), bits, settings);

export const CONVERSIONS: Readonly<Record<ConversionOp, Conversion>> = {
  precision(env, bits, settings) {
    const x = unpack(env, precisionOf(env, settings, settings.ssize), bits);
    return changeFormat(env, precisionOf(env, settings, settings.rsize), x, roundingOf(env, settings));
  },
  toBfloat: silenced(ofFloat((env, x, rounding) => changeFormat(env, BFLOAT, x, rounding))),
  toInteger: ofFloat((env, x, rounding, { rsize, signed, shift }) =>
    toFixed(env, { bits: rsize, isSigned: signed === 1, fractionBits: shift }, x, rounding),
  ),
  fromInteger: (env, bits, { ssize, rsize, signed, shift }) =>
    round(env, floatFormat(rsize), exactInteger(extend(bits, ssize, signed), -shift)),
  integral: ofFloat((env, x, rounding) => toIntegral(env, x, rounding, 0)),
  exactIntegral: ofFloat((env, x, rounding) => toIntegral(env, x, rounding, IXC)),
  boundedIntegral: ofFloat((env, x, rounding, { imm }) => toBoundedIntegral(env, x, rounding, imm)),
  frecpe: silenced(ofFloat(reciprocalEstimate)),
  frsqrte: silenced(ofFloat(reciprocalRootEstimate)),
  frecpx: silenced(ofFloat(reciprocalExponent)),
  flogb: ofFloat(logarithm),
  fexpa: (_, bits, { ssize }) => exponential(floatFormat(ssize), bits),
  urecpe: (_, bits) => unsignedReciprocalEstimate(bits),
  ursqrte: (_, bits) => unsignedReciprocalRootEstimate(bits),
};
