// Arithmetic that is right for all operands and modes, for the lanes that generated code finds odd.
import { AH, DN, DOWNWARD, DZC, IDC, IOC } from '../../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../../src/core/layout.js';
import { BFLOAT, DOUBLE, type FloatFormat, HALF, SINGLE } from '../../../src/softfloat/formats.js';
import { type Native, native } from '../links.js';
import { ERROR, estimate, fusedSum, normalize, operands, quotient, root, VALUE } from './estimates.js';
import { infinityOf, pack, passed, raisesWhenUsed, result, roundingOf, unpack } from './packing.js';

const FPCR = FPCR_OFFSET / 4;
const FPSR = FPSR_OFFSET / 4;

/** How many floats each takes. `scale` also takes a power of two, as an integer of 16 bits. */
const ARITIES = {
  add: 2,
  subtract: 2,
  multiply: 2,
  multiplyExtended: 2,
  divide: 2,
  squareRoot: 1,
  multiplyAdd: 3,
  reciprocalStep: 2,
  reciprocalRootStep: 2,
  maximum: 2,
  minimum: 2,
  maximumNumber: 2,
  minimumNumber: 2,
  scale: 1,
} as const;

type Operation = keyof typeof ARITIES;

export const quietBitOf = ({ fractionBits }: FloatFormat): number => 1 << (fractionBits - 1);

export function defaultNaN(state: Int32Array, format: FloatFormat): number {
  const sign = state[FPCR] & AH ? 1 << (format.bits - 1) : 0;
  return result(state, format, sign | infinityOf(format) | quietBitOf(format), 0);
}

export function invalid(state: Int32Array, format: FloatFormat): number {
  state[FPSR] |= IOC;
  return defaultNaN(state, format);
}

/** The result that is the first operand, times a power of two. */
export function exactly(state: Int32Array, format: FloatFormat, power: number): number {
  const exponent = Number.isFinite(operands[0]) ? normalize(0) : 0;
  estimate[VALUE] = operands[0];
  estimate[ERROR] = 0;
  return pack(state, format, exponent + power);
}

const isZeroTimesInfinity = (first: number): boolean =>
  Number.isNaN(operands[first] * operands[first + 1]) &&
  (operands[first] === 0 || operands[first + 1] === 0) &&
  !Number.isNaN(operands[first] + operands[first + 1]);

/** The first operand plus the product of the others, times a power of two. */
export function multiplyAdd(state: Int32Array, format: FloatFormat, power: number): number {
  const isFiniteProduct = Number.isFinite(operands[1]) && Number.isFinite(operands[2]);
  if (isFiniteProduct && Number.isFinite(operands[0]))
    return pack(state, format, fusedSum(roundingOf(state) === DOWNWARD) + power);
  if (!isFiniteProduct) operands[0] += operands[1] * operands[2];
  return Number.isNaN(operands[0]) ? invalid(state, format) : exactly(state, format, 0);
}

function divide(state: Int32Array, format: FloatFormat): number {
  const x = operands[0];
  const y = operands[1];
  if (x !== 0 && y !== 0 && Number.isFinite(x) && Number.isFinite(y)) return pack(state, format, quotient());
  if (y === 0 && x !== 0 && Number.isFinite(x)) state[FPSR] |= DZC;
  operands[0] = x / y;
  return Number.isNaN(operands[0]) ? invalid(state, format) : exactly(state, format, 0);
}

function onNumbers(state: Int32Array, format: FloatFormat, operation: Operation): number {
  const x = operands[0];
  switch (operation) {
    case 'multiplyAdd':
      return multiplyAdd(state, format, 0);
    case 'add':
    case 'subtract':
      operands[2] = operation === 'add' ? 1 : -1;
      return multiplyAdd(state, format, 0);
    case 'multiply':
    case 'multiplyExtended':
      if (operation === 'multiplyExtended' && isZeroTimesInfinity(0)) {
        operands[0] = 1 / x + x < 0 === 1 / operands[1] + operands[1] < 0 ? 2 : -2;
        return exactly(state, format, 0);
      }
      // This is the zero that leaves the sign of any other alone.
      operands[0] = roundingOf(state) === DOWNWARD ? 0 : -0;
      operands[2] = x;
      return multiplyAdd(state, format, 0);
    case 'reciprocalStep':
    case 'reciprocalRootStep':
      if (isZeroTimesInfinity(0)) operands[1] = operands[2] = 0;
      else operands[2] = x;
      operands[0] = operation === 'reciprocalStep' ? 2 : 3;
      return multiplyAdd(state, format, operation === 'reciprocalStep' ? 0 : -1);
    case 'divide':
      return divide(state, format);
    case 'squareRoot':
      if (x < 0) return invalid(state, format);
      return x === 0 || !Number.isFinite(x) ? exactly(state, format, 0) : pack(state, format, root());
    case 'scale':
      return exactly(state, format, (passed[2] << 16) >> 16);
    default:
      operands[0] =
        operation === 'maximum' || operation === 'maximumNumber' ? Math.max(x, operands[1]) : Math.min(x, operands[1]);
      return exactly(state, format, 0);
  }
}

/** The result that is one of the operands, a NaN. */
export function quieted(state: Int32Array, format: FloatFormat, index: number): number {
  const top = passed[2 * index + (format.bits >> 6)];
  if ((top & quietBitOf(format)) === 0) state[FPSR] |= IOC;
  if (state[FPCR] & DN) return defaultNaN(state, format);
  return result(state, format, top | quietBitOf(format), passed[2 * index]);
}

/** FMAX and FMIN under AH give the second operand unless the first is beyond it. They neither quiet it nor round it. */
function alternateExtreme(state: Int32Array, format: FloatFormat, isMaximum: boolean): number {
  if (Number.isNaN(operands[0]) || Number.isNaN(operands[1])) state[FPSR] |= IOC;
  else if (raisesWhenUsed(state, format, 0) || raisesWhenUsed(state, format, 1)) state[FPSR] |= IDC;
  const index = (isMaximum ? operands[0] > operands[1] : operands[0] < operands[1]) ? 0 : 1;
  const top = passed[2 * index + (format.bits >> 6)];
  if (operands[index] === 0) return result(state, format, top & (1 << (format.bits - 1)), 0);
  return result(state, format, top, passed[2 * index]);
}

/** A subnormal counts as used unless the operation is invalid or divides by zero. */
function onSubnormals(state: Int32Array, format: FloatFormat, operation: Operation): number {
  const fpsr = state[FPSR];
  state[FPSR] = 0;
  const value = onNumbers(state, format, operation);
  state[FPSR] |= state[FPSR] & (IOC | DZC) ? fpsr : fpsr | IDC;
  return value;
}

export function compute(state: Int32Array, format: FloatFormat, operation: Operation, arity: number): number {
  const top = format.bits >> 6;
  const quietBit = quietBitOf(format);
  const isAlternate = (state[FPCR] & AH) !== 0;
  let chosen = -1;
  let isSignalling = false;
  let hasSubnormal = false;
  let count = 0;
  for (let index = 0; index < arity; index++) {
    unpack(state, format, index);
    hasSubnormal ||= raisesWhenUsed(state, format, index);
    if (!Number.isNaN(operands[index])) continue;
    const signals = (passed[2 * index + top] & quietBit) === 0;
    // Under AH the kind of a NaN does not matter, and an addend comes last.
    if (chosen < 0 || (isAlternate ? arity === 3 && chosen === 0 : signals && !isSignalling)) chosen = index;
    isSignalling ||= signals;
    count++;
  }
  if ((operation === 'maximum' || operation === 'minimum') && isAlternate)
    return alternateExtreme(state, format, operation === 'maximum');
  if (!isSignalling && count === 1 && (operation === 'maximumNumber' || operation === 'minimumNumber')) {
    operands[chosen] = operands[1 - chosen];
    count = 0;
  }
  if (count === 0) return hasSubnormal ? onSubnormals(state, format, operation) : onNumbers(state, format, operation);
  if (isSignalling) state[FPSR] |= IOC;
  // Without AH, zero times infinity is invalid even beside a quiet addend.
  else if (arity === 3 && !isAlternate && isZeroTimesInfinity(1)) return invalid(state, format);
  return quieted(state, format, chosen);
}

function nativeOf(name: string, format: FloatFormat, operation: Operation): Native {
  const [arity, size] = [ARITIES[operation], format.bits === 64 ? 64 : 32] as const;
  const args = new Array(operation === 'scale' ? 2 : arity).fill(size);
  return native(`${operation}_${name}`, args, size, ({ words }) => {
    if (size === 32) {
      return (x, y = 0, z = 0) => {
        passed[0] = x;
        passed[2] = y;
        passed[4] = z;
        return compute(words, format, operation, arity);
      };
    }
    return (xLow, xHigh, yLow = 0, yHigh = 0, zLow = 0, zHigh = 0) => {
      passed[0] = xLow;
      passed[1] = xHigh;
      passed[2] = yLow;
      passed[3] = yHigh;
      passed[4] = zLow;
      passed[5] = zHigh;
      return compute(words, format, operation, arity);
    };
  });
}

/** By the name of the format, then of the operation. */
export const FLOAT_NATIVES: Readonly<Record<string, Readonly<Record<string, Native>>>> = Object.fromEntries(
  Object.entries({ half: HALF, bfloat: BFLOAT, single: SINGLE, double: DOUBLE }).map(([name, format]) => [
    name,
    Object.fromEntries(
      (Object.keys(ARITIES) as Operation[]).map((operation) => [operation, nativeOf(name, format, operation)]),
    ),
  ]),
);
