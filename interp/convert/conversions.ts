import { extend } from '../../src/core/big-integers.js';
import { type FloatEnvironment, IXC } from '../../src/core/float-control.js';
import { BY_FPCR } from '../../src/isa/convert/conversions.js';
import type { CONVERSION_FORMATS } from '../../src/isa/convert/index.js';
import type { OpsOf } from '../../src/isa/format.js';
import { type Operands, SCALABLE } from '../../src/isa/instruction.js';
import { HALVES } from '../../src/isa/widening/shapes.js';
import { changeFormat, toBoundedIntegral, toFixed, toInt32, toIntegral } from '../../src/softfloat/convert.js';
import {
  exponential,
  logarithm,
  reciprocalEstimate,
  reciprocalExponent,
  reciprocalRootEstimate,
  unsignedReciprocalEstimate,
  unsignedReciprocalRootEstimate,
} from '../../src/softfloat/estimates.js';
import {
  BFLOAT,
  conversionFormat,
  currentRounding,
  exactInteger,
  type FloatFormat,
  floatFormat,
  round,
  UNFLUSHED_HALF,
  type Unpacked,
  unpack,
} from '../../src/softfloat/index.js';
import { packFlags } from '../flags.js';
import { readElement, readX, writeActive, writeVector, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { narrowIndex, writeHalf } from '../widening/shapes.js';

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

export const CONVERSIONS: Readonly<Record<ConversionOp, Conversion>> = {
  precision(env, bits, settings) {
    const x = unpack(env, precisionOf(env, settings, settings.ssize), bits);
    return changeFormat(env, precisionOf(env, settings, settings.rsize), x, roundingOf(env, settings));
  },
  toBfloat: ofFloat((env, x, rounding) => changeFormat(env, BFLOAT, x, rounding)),
  toInteger: ofFloat((env, x, rounding, { rsize, signed, shift }) =>
    toFixed(env, { bits: rsize, isSigned: signed === 1, fractionBits: shift }, x, rounding),
  ),
  fromInteger: (env, bits, { ssize, rsize, signed, shift }) =>
    round(env, floatFormat(rsize), exactInteger(extend(bits, ssize, signed), -shift)),
  integral: ofFloat((env, x, rounding) => toIntegral(env, x, rounding, 0)),
  exactIntegral: ofFloat((env, x, rounding) => toIntegral(env, x, rounding, IXC)),
  boundedIntegral: ofFloat((env, x, rounding, { imm }) => toBoundedIntegral(env, x, rounding, imm)),
  frecpe: ofFloat(reciprocalEstimate),
  frsqrte: ofFloat(reciprocalRootEstimate),
  frecpx: ofFloat(reciprocalExponent),
  flogb: ofFloat(logarithm),
  fexpa: (_, bits, { ssize }) => exponential(floatFormat(ssize), bits),
  urecpe: (_, bits) => unsignedReciprocalEstimate(bits),
  ursqrte: (_, bits) => unsignedReciprocalRootEstimate(bits),
};

export const CONVERSION_SEMANTICS: Semantics<typeof CONVERSION_FORMATS> = {
  convertLanes(cpu, instruction) {
    const { op, d, n, esize, ssize, rsize, variant, part, part2 } = instruction;
    writeActive(cpu, instruction, (e) => {
      const at = variant === HALVES ? narrowIndex(instruction, e, part) : (e * esize) / ssize + part;
      const result = CONVERSIONS[op](cpu, readElement(cpu, n, at, ssize), instruction);
      return part2 ? (result << BigInt(rsize)) | readElement(cpu, d, 2 * e, rsize) : result;
    });
  },

  convertNarrow(cpu, instruction) {
    const { op, n, ssize } = instruction;
    writeHalf(cpu, instruction, (e) => CONVERSIONS[op](cpu, readElement(cpu, n, e, ssize), instruction));
  },

  convertToGeneral(cpu, instruction) {
    const { op, d, n, esize, ssize } = instruction;
    writeX(cpu, d, CONVERSIONS[op](cpu, readElement(cpu, n, 0, ssize), instruction), esize);
  },

  convertFromGeneral(cpu, instruction) {
    const { op, d, n, esize, ssize } = instruction;
    writeVector(cpu, d, esize, [CONVERSIONS[op](cpu, readX(cpu, n, ssize), instruction)]);
  },

  convertAsJavaScript(cpu, { d, n }) {
    const { value, isExact } = toInt32(cpu, readElement(cpu, n, 0, 64));
    writeX(cpu, d, value, 32);
    cpu.nzcv = packFlags(false, isExact, false, false);
  },
};
