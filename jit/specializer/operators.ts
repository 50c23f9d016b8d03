// JavaScript's operators, as templates mean them. Staged code calls these.
import * as arithmetic from '../ir/arithmetic.js';
import * as bits from '../ir/bits.js';
import * as conditions from '../ir/conditions.js';
import { bigIntOf, isConstant, Node } from '../ir/node.js';
import { ONE, ZERO } from '../ir/ranges.js';
import { compareReals, type RealOp, real, realConstant } from '../ir/reals.js';
import {
  isReal,
  isVariable,
  ofBigInt,
  ofCondition,
  ofInteger,
  toCondition,
  toInteger,
  toNumber,
  toReal,
  type Value,
} from './value.js';

type Binary = (a: Value, b: Value) => Value;

const isSmall = (value: Value): value is number => typeof value === 'number' && (value | 0) === value;

function calculate(a: Value, b: Value, ofIntegers: (a: Node, b: Node) => Node, ofReals?: RealOp): Value {
  if (ofReals && (isReal(a) || isReal(b))) return real(ofReals, toReal(a), toReal(b));
  return ofInteger(ofIntegers(toInteger(a), toInteger(b)));
}

function fold(sign: string, a: Value, b: Value, compute: (a: bigint, b: bigint) => bigint): Value {
  if (isVariable(a) || isVariable(b)) throw new Error(`${sign} needs constants`);
  return ofBigInt(compute(bigIntOf(toInteger(a)), bigIntOf(toInteger(b))));
}

function equal(a: Value, b: Value): Value {
  if (typeof a === typeof b && typeof a !== 'object') return a === b;
  if (typeof a === 'string' || typeof b === 'string' || a === undefined || b === undefined) return false;
  if (isReal(a) || isReal(b)) return ofCondition(compareReals('equal', toReal(a), toReal(b)));
  return ofCondition(conditions.equal(toInteger(a), toInteger(b)));
}

function less(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return a < b;
  if (isReal(a) || isReal(b)) return ofCondition(compareReals('less', toReal(a), toReal(b)));
  return ofCondition(conditions.less(toInteger(a), toInteger(b)));
}

function atMost(a: Value, b: Value): Value {
  return isReal(a) || isReal(b) ? ofCondition(compareReals('lessOrEqual', toReal(a), toReal(b))) : not(less(b, a));
}

const not = (a: Value): Value => (a instanceof Node ? ofCondition(conditions.not(toCondition(a))) : !a);

export const BINARY_OPERATORS: Readonly<Record<string, Binary>> = {
  add(a, b) {
    if (isSmall(a) && isSmall(b)) return a + b;
    return typeof a === 'string' ? a + String(b) : calculate(a, b, arithmetic.add, 'add');
  },
  subtract: (a, b) => (isSmall(a) && isSmall(b) ? a - b : calculate(a, b, arithmetic.subtract, 'subtract')),
  multiply: (a, b) =>
    isSmall(a) && isSmall(b) && Math.abs(a * b) < 2 ** 31
      ? (a * b) | 0
      : calculate(a, b, arithmetic.multiply, 'multiply'),
  divide(a, b) {
    if (isSmall(a) && isSmall(b) && b > 0) return Math.floor(a / b) | 0;
    if (isReal(a) || isReal(b)) return real('divide', toReal(a), toReal(b));
    return fold('/', a, b, (x, y) => (x - (((x % y) + y) % y)) / y);
  },
  remainder(a, b) {
    if (isSmall(a) && isSmall(b) && b > 0) return (a % b) | 0;
    const isMask = isVariable(a) && a.min >= 0 && isSmall(b) && b > 0 && (b & (b - 1)) === 0;
    return isMask ? ofInteger(bits.and(a, arithmetic.subtract(toInteger(b), ONE))) : fold('%', a, b, (x, y) => x % y);
  },
  raise: (a, b) => (isReal(a) ? realConstant(toNumber(a) ** toNumber(b)) : fold('**', a, b, (x, y) => x ** y)),
  and: (a, b) => (isSmall(a) && isSmall(b) ? a & b : calculate(a, b, bits.and)),
  or: (a, b) => (isSmall(a) && isSmall(b) ? a | b : calculate(a, b, bits.or)),
  xor: (a, b) => (isSmall(a) && isSmall(b) ? a ^ b : calculate(a, b, bits.xor)),
  shiftLeft: (a, b) =>
    isSmall(a) && isSmall(b) && b >= 0 && b < 31 && (a << b) >> b === a
      ? a << b
      : calculate(a, b, arithmetic.shiftLeft),
  shiftRight: (a, b) =>
    isSmall(a) && isSmall(b) && b >= 0 && b < 32 ? a >> b : calculate(a, b, arithmetic.shiftRight),
  equal,
  unequal: (a, b) => not(equal(a, b)),
  less,
  atMost,
  greater: (a, b) => less(b, a),
  atLeast: (a, b) => atMost(b, a),
};

export const UNARY_OPERATORS: Readonly<Record<string, (a: never) => Value>> = {
  not,
  negate: (a: Value) =>
    isSmall(a) ? 0 - a : isReal(a) ? real('negate', toReal(a)) : ofInteger(arithmetic.subtract(ZERO, toInteger(a))),
  plus: (a: Value) => ofInteger(toInteger(a)),
  invert: (a: Value) => (isSmall(a) ? ~a : ofInteger(bits.invert(toInteger(a)))),
  real: realConstant,
  integer: ofBigInt,
  key(a: Value): string | number {
    if (a instanceof Node && !isConstant(a)) throw new Error('an index must be a constant');
    return typeof a === 'string' ? a : Number(a);
  },
  bound(a: Value): Value {
    if (a instanceof Node) throw new Error('a loop needs constant bounds');
    return a;
  },
};
