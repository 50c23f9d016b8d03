import { signed } from '../../src/core/big-integers.js';
import { DN, type FloatEnvironment } from '../../src/core/float-control.js';
import type { ARITHMETIC_FORMATS } from '../../src/isa/float/arithmetic.js';
import { SERIES_COEFFICIENTS } from '../../src/isa/float/coefficients.js';
import {
  absolute,
  add,
  type BinaryOperation,
  divide,
  type FloatFormat,
  floatAbsolute,
  floatNegate,
  isNaNPattern,
  maximum,
  maximumNumber,
  minimum,
  minimumNumber,
  multiply,
  multiplyAdd,
  multiplyExtended,
  powerOfTwo,
  reciprocalRootStep,
  reciprocalStep,
  scale,
  squareRoot,
  subtract,
  withSign,
} from '../../src/softfloat/index.js';
import { readElement, writeActive } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { writeFloats } from './results.js';
import { formatOf, sourcePair } from './sources.js';

function seriesStart(env: FloatEnvironment, format: FloatFormat, x: bigint, quadrant: bigint): bigint {
  const square = multiply(env, format, x, x);
  return isNaNPattern(format, square) ? square : withSign(format, (quadrant & 1n) === 1n, square);
}

function seriesStep(env: FloatEnvironment, format: FloatFormat, x: bigint, y: bigint, term: number): bigint {
  const coefficient = SERIES_COEFFICIENTS[format.bits][y >= format.signBit ? 1 : 0][term] ?? 0n;
  return multiplyAdd(env, format, coefficient, x, floatAbsolute(env, format, y));
}

function seriesFactor(env: FloatEnvironment, format: FloatFormat, x: bigint, quadrant: bigint): bigint {
  const factor = quadrant & 1n ? powerOfTwo(format, 0) : x;
  return quadrant & 2n ? floatNegate(env, format, factor) : factor;
}

/** Of FPCR only DN applies. A NaN keeps its sign. */
const ofMagnitudes =
  (choose: BinaryOperation): BinaryOperation =>
  (env, format, x, y) => {
    const plain = { fpcr: env.fpcr & DN, fpsr: env.fpsr };
    const magnitude = (bits: bigint): bigint => (isNaNPattern(format, bits) ? bits : absolute(format, bits));
    const result = choose(plain, format, magnitude(x), magnitude(y));
    env.fpsr = plain.fpsr;
    return result;
  };

export const BINARY_OPERATIONS = {
  fadd: add,
  fsub: subtract,
  fmul: multiply,
  fmulx: multiplyExtended,
  fdiv: divide,
  fmax: maximum,
  fmin: minimum,
  fmaxnm: maximumNumber,
  fminnm: minimumNumber,
  famax: ofMagnitudes(maximum),
  famin: ofMagnitudes(minimum),
  fnmul: (env, format, x, y) => floatNegate(env, format, multiply(env, format, x, y)),
  fabd: (env, format, x, y) => floatAbsolute(env, format, subtract(env, format, x, y)),
  frecps: (env, format, x, y) => reciprocalStep(env, format, floatNegate(env, format, x), y),
  frsqrts: (env, format, x, y) => reciprocalRootStep(env, format, floatNegate(env, format, x), y),
  fscale: (env, format, x, y) => scale(env, format, x, signed(y, format.bits)),
  ftsmul: seriesStart,
  ftssel: seriesFactor,
} satisfies Record<string, BinaryOperation>;

export const ARITHMETIC_SEMANTICS: Semantics<typeof ARITHMETIC_FORMATS> = {
  floatLanewise(cpu, instruction) {
    const { op, imm } = instruction;
    const format = formatOf(instruction);
    writeFloats(cpu, instruction, instruction.n, (e) => {
      const [x, y] = sourcePair(cpu, instruction, e);
      return op === 'ftmad' ? seriesStep(cpu, format, x, y, imm) : BINARY_OPERATIONS[op](cpu, format, x, y);
    });
  },

  floatUnary(cpu, instruction) {
    const { op, n, esize } = instruction;
    const format = formatOf(instruction);
    const operation = { fabs: floatAbsolute, fneg: floatNegate, fsqrt: squareRoot }[op];
    writeFloats(cpu, instruction, instruction.d, (e) => operation(cpu, format, readElement(cpu, n, e, esize)));
  },

  floatClamp(cpu, instruction) {
    const format = formatOf(instruction);
    writeActive(cpu, instruction, (e) => {
      const [low, high] = sourcePair(cpu, instruction, e);
      const x = readElement(cpu, instruction.d, e, instruction.esize);
      return minimumNumber(cpu, format, maximumNumber(cpu, format, low, x), high);
    });
  },
};
