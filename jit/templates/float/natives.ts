// Arithmetic that is right for all operands and modes. It needs BigInt only for signalling NaNs, invalid operations,
// division by zero, and doubles near the ends of their range.

import { DN, type FloatEnvironment } from '../../../src/core/float-control.js';
import * as soft from '../../../src/softfloat/index.js';
import { floatEnvironment as env, highWord, type Native, native } from '../template.js';
import * as estimates from './estimates.js';
import { ERROR, type Estimator, estimate, operands, VALUE } from './estimates.js';
import { isQuiet, packDouble, packNarrow, powerOfTwo, unpackOperand, words } from './words.js';

interface Operation {
  readonly arity: number;
  readonly estimator: Estimator;
  readonly exact: (env: FloatEnvironment, format: soft.FloatFormat, x: bigint, y: bigint, z: bigint) => bigint;
  /** A number is chosen over a quiet NaN. */
  readonly prefersNumbers: boolean;
}

function resultWords(bits: bigint): number {
  highWord[0] = Number(bits >> 32n);
  return Number(BigInt.asIntN(32, bits));
}

function operandBits({ bits }: soft.FloatFormat, index: number): bigint {
  return BigInt.asUintN(bits, (BigInt(words[2 * index + 1]) << 32n) | BigInt(words[2 * index] >>> 0));
}

const exactly = ({ exact }: Operation, format: soft.FloatFormat): number =>
  resultWords(exact(env, format, operandBits(format, 0), operandBits(format, 1), operandBits(format, 2)));

/** The result that is an operand's quiet NaN. */
function passedOn({ bits, fractionBits, bias }: soft.FloatFormat, index: number): number {
  const isDefault = (env.fpcr & DN) !== 0;
  highWord[0] = isDefault ? 0x7ff80000 : words[2 * index + 1];
  if (!isDefault) return words[2 * index];
  return bits === 64 ? 0 : (4 * bias + 3) << (fractionBits - 1);
}

/** Whether the estimate decides the result of an operation on finite numbers. */
function isDecisive({ bits }: soft.FloatFormat): boolean {
  const size = Math.abs(estimate[VALUE]);
  if (!Number.isFinite(estimate[ERROR])) return false;
  if (size === 0) return estimate[ERROR] === 0;
  return size < Number.MAX_VALUE && (bits < 64 || size > 2 ** -1022);
}

function compute(operation: Operation, format: soft.FloatFormat): number {
  let firstNaN = -1;
  let hasInfinity = false;
  for (let index = operation.arity - 1; index >= 0; index--) {
    unpackOperand(format, index);
    if (Number.isNaN(operands[index])) {
      if (!isQuiet(format, index)) return exactly(operation, format);
      firstNaN = index;
    } else if (!Number.isFinite(operands[index])) hasInfinity = true;
  }
  if (firstNaN >= 0) {
    // Zero times infinity is invalid even beside a quiet addend.
    if (operation.arity === 3 && hasInfinity && (operands[1] === 0 || operands[2] === 0))
      return exactly(operation, format);
    if (!operation.prefersNumbers || Number.isNaN(operands[1 - firstNaN])) return passedOn(format, firstNaN);
    operands[firstNaN] = operands[1 - firstNaN];
  }
  const rounding = soft.currentRounding(env);
  operation.estimator(rounding === soft.DOWNWARD);
  if (hasInfinity ? Number.isNaN(estimate[VALUE]) : !isDecisive(format)) return exactly(operation, format);
  if (hasInfinity) estimate[ERROR] = 0;
  return format.bits === 64 ? packDouble(rounding) : packNarrow(format, rounding);
}

/** Takes the words of up to three operands, and computes on them. */
function nativeOf(arity: number, format: soft.FloatFormat, run: () => number): Native {
  const size = format.bits === 64 ? 64 : 32;
  const signature = { args: new Array(arity).fill(size), returns: size, float: true } as const;
  if (size === 32) {
    return native(signature, (x, y = 0, z = 0) => {
      words[0] = x;
      words[2] = y;
      words[4] = z;
      return run();
    });
  }
  return native(signature, (xLow, xHigh, yLow = 0, yHigh = 0, zLow = 0, zHigh = 0) => {
    words[0] = xLow;
    words[1] = xHigh;
    words[2] = yLow;
    words[3] = yHigh;
    words[4] = zLow;
    words[5] = zHigh;
    return run();
  });
}

/** The second operand is a power of two, as an integer of 16 bits. */
function scale(format: soft.FloatFormat): number {
  const power = (words[2] << 16) >> 16;
  unpackOperand(format, 0);
  estimate[VALUE] = operands[0] * powerOfTwo(power);
  estimate[ERROR] = 0;
  if (Math.abs(power) > 800 || !isDecisive(format) || (estimate[VALUE] === 0 && operands[0] !== 0)) {
    return resultWords(soft.scale(env, format, operandBits(format, 0), BigInt(power)));
  }
  return format.bits === 64 ? packDouble(soft.TIES_TO_EVEN) : packNarrow(format, soft.currentRounding(env));
}

const operation = (
  arity: number,
  estimator: Estimator,
  exact: Operation['exact'],
  prefersNumbers = false,
): Operation => ({ arity, estimator, exact, prefersNumbers });

const OPERATIONS = {
  add: operation(2, estimates.sum, soft.add),
  subtract: operation(2, estimates.difference, soft.subtract),
  multiply: operation(2, estimates.product, soft.multiply),
  multiplyExtended: operation(2, estimates.product, soft.multiplyExtended),
  divide: operation(2, estimates.quotient, soft.divide),
  squareRoot: operation(1, estimates.root, soft.squareRoot),
  multiplyAdd: operation(3, estimates.fusedSum, soft.multiplyAdd),
  reciprocalStep: operation(2, estimates.newtonStep(2, 1), soft.reciprocalStep),
  reciprocalRootStep: operation(2, estimates.newtonStep(3, 0.5), soft.reciprocalRootStep),
  maximum: operation(2, estimates.maximum, soft.maximum),
  minimum: operation(2, estimates.minimum, soft.minimum),
  maximumNumber: operation(2, estimates.maximum, soft.maximumNumber, true),
  minimumNumber: operation(2, estimates.minimum, soft.minimumNumber, true),
};

function nativesOf(format: soft.FloatFormat): Record<string, Native> {
  const natives: Record<string, Native> = { scale: nativeOf(2, format, () => scale(format)) };
  for (const [name, operation] of Object.entries(OPERATIONS)) {
    natives[name] = nativeOf(operation.arity, format, () => compute(operation, format));
  }
  return natives;
}

/** By the name of the format, then of the operation. */
export const FLOAT_NATIVES: Readonly<Record<string, Readonly<Record<string, Native>>>> = {
  half: nativesOf(soft.HALF),
  bfloat: nativesOf(soft.BFLOAT),
  single: nativesOf(soft.SINGLE),
  double: nativesOf(soft.DOUBLE),
};
