// The built-in names of templates that touch no guest state.
import * as floatControl from '../../src/core/float-control.js';
import { EXCLUSIVE_MONITOR, FFR, SP, THREAD_POINTER, ZR } from '../../src/core/layout.js';
import { SCALABLE, UNPREDICATED } from '../../src/isa/instruction.js';
import * as arithmetic from '../ir/arithmetic.js';
import { countOnes, field, hasBit, join, leadingZeros } from '../ir/bits.js';
import { branch } from '../ir/conditions.js';
import { type Node, operation } from '../ir/node.js';
import { within } from '../ir/ranges.js';
import * as reals from '../ir/reals.js';
import type { Table } from '../runtime/links.js';
import {
  isReal,
  isVariable,
  ofCondition,
  ofInteger,
  toCondition,
  toInteger,
  toNumber,
  toReal,
  type Value,
} from './value.js';

const ofOneReal =
  (op: reals.RealOp) =>
  (value: Value): Value =>
    reals.real(op, toReal(value));

/** A function of reals if either argument is one, and otherwise of integers. */
const extreme =
  (op: 'min' | 'max', ofIntegers: (a: Node, b: Node) => Node) =>
  (a: Value, b: Value): Value =>
    isReal(a) || isReal(b) ? reals.real(op, toReal(a), toReal(b)) : ofInteger(ofIntegers(toInteger(a), toInteger(b)));

const FUNCTIONS: Readonly<Record<string, (a: Value, b: Value, c: Value, d: Value) => Value>> = {
  unsigned: (value, bits) => ofInteger(field(toInteger(value), 0, toNumber(bits))),
  signed: (value, bits) => ofInteger(field(toInteger(value), 0, toNumber(bits), true)),
  field: (value, low, bits) => ofInteger(field(toInteger(value), toNumber(low), toNumber(bits))),
  join: (parts, bits) => ofInteger(join((parts as Value[]).map(toInteger), toNumber(bits))),
  within: (value, min, max) => ofInteger(within(toInteger(value), toInteger(min).min, toInteger(max).max)),
  predictable: (condition, a, b) => ofInteger(branch(toCondition(condition), toInteger(a), toInteger(b))),
  ones: (count) => ofInteger(arithmetic.ones(toInteger(count))),
  countLeadingZeros: (value, bits) => ofInteger(leadingZeros(toInteger(value), toNumber(bits))),
  countOnes: (value, bits) => ofInteger(countOnes(toInteger(value), toNumber(bits))),
  divide: (a, b) => ofInteger(arithmetic.divide(toInteger(a), toInteger(b))),
  lookup: (table, index) =>
    operation('lookup', 'integer', [toInteger(index)], 0, 0, 2 ** (table as Table).bits - 1, table as Table),
  bit: (value, index) =>
    ofCondition(
      isVariable(index)
        ? hasBit(arithmetic.shiftRight(toInteger(value), index), 0)
        : hasBit(toInteger(value), toNumber(index)),
    ),
  isConstant: (value) => !isVariable(value),
  min: extreme('min', arithmetic.minimum),
  max: extreme('max', arithmetic.maximum),
  abs: (value) => (isReal(value) ? reals.real('abs', toReal(value)) : ofInteger(arithmetic.absolute(toInteger(value)))),
  fround: ofOneReal('fround'),
  sqrt: ofOneReal('sqrt'),
  floor: ofOneReal('floor'),
  ceil: ofOneReal('ceil'),
  trunc: ofOneReal('trunc'),
  nearestEven: ofOneReal('nearest'),
  fusedMultiplyAdd: (x, y, addend, bits) =>
    reals.fusedMultiplyAdd(toReal(x), toReal(y), toReal(addend), toNumber(bits)),
  real: (bits, size) => reals.realOfBits(field(toInteger(bits), 0, toNumber(size)), toNumber(size)),
  realBits: (value, size) => ofInteger(reals.bitsOfReal(toReal(value), toNumber(size))),
  toReal: (value) => (isReal(value) ? toReal(value) : reals.realOfInteger(toInteger(value))),
  toInteger: (value, bits, isSigned) =>
    ofInteger(reals.integerOfReal(toReal(value), toNumber(bits), Boolean(isSigned))),
};

export const NUMERIC_INTRINSICS: Readonly<Record<string, Value>> = {
  ...FUNCTIONS,
  ...floatControl,
  ...{ EXCLUSIVE_MONITOR, FFR, SCALABLE, SP, THREAD_POINTER, UNPREDICATED, ZR },
  Infinity: reals.realConstant(Number.POSITIVE_INFINITY),
};
