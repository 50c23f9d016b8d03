// Packs integers. Sums, products and logic need only the low bits of their arguments. The rest need them whole, and so
// may have to work in wider lanes.
import { isConstant, type Node, type NodeOp, numberOf, withConstant } from '../../../ir/node.js';
import { ZERO } from '../../../ir/ranges.js';
import { choose, type Op } from '../../op.js';
import { halved, saturated } from './clamps.js';
import { lookedUp } from './lookups.js';
import { allHold } from './masks.js';
import { column, everyLane, firstOf, fitOf, type Lanes, type Packer, packAll, type Rule } from './packer.js';
import { shiftedByLane } from './shifts.js';
import { truncate } from './shuffles.js';
import { dotProduct, isShortProduct, reduction } from './sums.js';
import * as v from './vectors.js';

export const inWiderLanes = (packer: Packer, lanes: Lanes, wider: number, bits: number): Op =>
  truncate(packAll(packer, lanes, wider), wider, bits, lanes.length);

const operands = (packer: Packer, lanes: Lanes, bits: number): [Op, Op] => [
  packer.pack(column(lanes, 0), bits),
  packer.pack(column(lanes, 1), bits),
];

const modular =
  (combine: (a: Op, b: Op, bits: number) => Op): Rule =>
  (packer, lanes, bits) =>
    combine(...operands(packer, lanes, bits), bits);

const sum = modular((a, b, bits) => v.onIntegers('add', bits, a, b));
const difference = modular((a, b, bits) => v.onIntegers('sub', bits, a, b));

const multiply: Rule = (packer, lanes, bits) => {
  const fit = bits === 64 ? fitOf(32, column(lanes, 0), column(lanes, 1)) : undefined;
  if (fit?.bits === 32)
    return v.onIntegers(`extmul_low_i32x4_${v.signOf(fit.isSigned)}`, 64, ...operands(packer, lanes, 32));
  if (bits === 32 && lanes.length > 1 && everyLane(lanes, isShortProduct)) {
    const factors = (side: number, rest: Node | undefined): Lanes =>
      lanes.flatMap((lane) => [lane?.args[side], lane && rest]);
    return v.onIntegers('dot_i16x8_s', 32, packer.pack(factors(0, undefined), 16), packer.pack(factors(1, ZERO), 16));
  }
  const [a, b] = operands(packer, lanes, bits);
  if (bits > 8) return v.onIntegers('mul', bits, a, b);
  const low = v.lowOnes(8, 16);
  const odd = v.onIntegers('mul', 16, v.shiftRight(a, 8, 16, false), v.and(b, v.invert(low)));
  return v.or(v.and(v.onIntegers('mul', 16, a, b), low), odd);
};

/** The low `size` bits of each value, at the bottom of its lane, with anything above them. */
function lowBits(packer: Packer, values: Lanes, size: number, bits: number): Op {
  const routed = packer.router.route(values, bits, Math.ceil(size / 8));
  if (routed) return routed;
  const first = firstOf(values);
  const amount = withConstant(first, 'shiftRight') ? numberOf(first.args[1]) : bits;
  const isAlike = (value: Node): boolean => withConstant(value, 'shiftRight') && numberOf(value.args[1]) === amount;
  if (amount + size > bits || !everyLane(values, isAlike)) return packer.pack(values, bits);
  return v.shiftRight(lowBits(packer, column(values, 0), amount + size, bits), amount, bits, false);
}

export function signExtended(packer: Packer, values: Lanes, size: number, bits: number): Op {
  if (size >= bits) return packer.pack(values, bits);
  if (size === 8 || size === 16 || size === 32) {
    const narrow = bits === 64 ? packer.pack(values, size) : packer.router.route(values, size);
    // Unless they had to be gathered, one instruction does it.
    if (narrow && (bits === 64 || (bits === 2 * size && narrow.name !== 'i8x16.swizzle')))
      return v.extend(narrow, size, bits, true);
    const atTop = packer.router.route(values, bits, size / 8, (bits - size) / 8);
    if (atTop) return v.shiftRight(atTop, bits - size, bits, true);
  }
  return v.shiftRight(v.shiftLeft(lowBits(packer, values, size, bits), bits - size, bits), bits - size, bits, true);
}

const shiftLeft: Rule = (packer, lanes, bits, { args: [, amount] }) =>
  isConstant(amount)
    ? v.shiftLeft(packer.pack(column(lanes, 0), bits), numberOf(amount), bits)
    : shiftedByLane(packer, lanes, bits, 'shl');

const shiftRight: Rule = (packer, lanes, bits, first) => {
  const values = column(lanes, 0);
  const fit = fitOf(bits, values);
  const isSigned = !everyLane(values, ({ min }) => min >= 0);
  if (!isConstant(first.args[1])) {
    if (fit?.bits === bits) return shiftedByLane(packer, lanes, bits, isSigned ? 'shr_s' : 'shr_u');
    return fit && inWiderLanes(packer, lanes, fit.bits, bits);
  }
  const amount = numberOf(first.args[1]);
  if (fit?.bits === bits) return v.shiftRight(packer.pack(values, bits), amount, bits, isSigned);
  const average = amount === 1 ? halved(packer, values, bits) : undefined;
  if (average) return average;
  const wider = 2 ** Math.ceil(Math.log2(amount + bits));
  if (fit && fit.bits < wider) return inWiderLanes(packer, lanes, fit.bits, bits);
  if (wider > 64) return undefined;
  const shifted = packAll(packer, values, wider).map((part) => v.shiftRight(part, amount % 8, wider, false));
  return truncate(shifted, wider, bits, lanes.length, amount >> 3);
};

const extreme: Rule = (packer, lanes, bits, first) => {
  const fit = fitOf(bits, column(lanes, 0), column(lanes, 1));
  if (fit?.bits === bits)
    return v.extreme(first.op as 'min' | 'max', ...operands(packer, lanes, bits), bits, fit.isSigned);
  return saturated(packer, lanes, bits, first) ?? (fit && inWiderLanes(packer, lanes, fit.bits, bits));
};

const absolute: Rule = (packer, lanes, bits) => {
  const values = column(lanes, 0);
  const fit = fitOf(bits, values);
  if (fit?.bits === bits)
    return fit.isSigned ? v.onIntegers('abs', bits, packer.pack(values, bits)) : packer.pack(values, bits);
  const terms = everyLane(values, ({ op }) => op === 'subtract')
    ? fitOf(bits, column(values, 0), column(values, 1))
    : undefined;
  if (terms?.bits !== bits) return fit && inWiderLanes(packer, lanes, fit.bits, bits);
  const [a, b] = operands(packer, values, bits);
  return v.onIntegers(
    'sub',
    bits,
    v.extreme('max', a, b, bits, terms.isSigned),
    v.extreme('min', a, b, bits, terms.isSigned),
  );
};

const select: Rule = (packer, lanes, bits) => {
  const [mask, a, b] = [0, 1, 2].map((index) => packer.pack(column(lanes, index), bits));
  return v.blend(mask, a, b);
};

const join: Rule = (packer, lanes, bits, { size }) => {
  let result = v.ZEROS;
  for (let part = 0; part * size < bits; part++) {
    const parts = column(lanes, part);
    if (!lanes.every((lane, index) => !lane === !parts[index])) return parts.some(Boolean) ? undefined : result;
    result = v.or(result, v.shiftLeft(packer.pack(parts, bits), part * size, bits));
  }
  return result;
};

function onesIn(a: Op, bits: number): Op {
  if (bits === 8) return v.onIntegers('popcnt', 8, a);
  if (bits < 64) return v.onIntegers(`extadd_pairwise_${v.shapeOf(bits / 2)}_u`, bits, onesIn(a, bits / 2));
  const halves = onesIn(a, 32);
  return v.onIntegers('add', 64, v.and(halves, v.lowOnes(32, 64)), v.shiftRight(halves, 32, 64, false));
}

/** It reads the exponent of each as a single. No two neighbouring bits are left set, so none is rounded up to a higher one. */
function leadingZerosOfWords(words: Op): Op {
  const sparse = v.and(words, v.invert(v.shiftRight(words, 1, 32, false)));
  const signAndExponent = v.shiftRight(v.vector('f32x4.convert_i32x4_s', sparse), 23, 32, false);
  const count = v.onIntegers('sub_sat_u', 16, v.repeated(127 + 31, 32), signAndExponent);
  return v.extreme('min', count, v.repeated(32, 32), 32, true);
}

const countBits: Rule = (packer, lanes, bits, { op, size }) => {
  if (size > bits || (op === 'leadingZeros' && bits === 64)) return undefined;
  let values = packer.pack(column(lanes, 0), bits);
  if (op === 'countOnes') return onesIn(values, bits);
  if (bits === 32 && size === 32) return leadingZerosOfWords(values);
  for (let step = 1; step < size; step *= 2) values = v.or(values, v.shiftRight(values, step, bits, false));
  return v.onIntegers('sub', bits, v.repeated(size, bits), onesIn(values, bits));
};

/** Adding this to a whole number of up to 33 bits leaves that number in the low bits of the double. */
const INTEGER_SHIFTER = 0x4338000000000000n;

/** Doubles divide 32-bit integers exactly. */
const divide: Rule = (packer, lanes, bits) => {
  const fit = fitOf(32, column(lanes, 0), column(lanes, 1));
  if (bits !== 32 || fit?.bits !== 32) return undefined;
  const halves = [lanes.slice(0, 2), lanes.slice(2)].map((half) => {
    const [a, b] = operands(packer, half, 32).map((part) =>
      v.vector(`f64x2.convert_low_i32x4_${v.signOf(fit.isSigned)}`, part),
    );
    return v.onFloats('add', 64, v.onFloats('trunc', 64, v.onFloats('div', 64, a, b)), v.repeated(INTEGER_SHIFTER, 64));
  });
  const isZero = v.onIntegers('eq', 32, packer.pack(column(lanes, 1), 32), v.ZEROS);
  return v.and(truncate(halves, 64, 32, 4), v.invert(isZero));
};

export const INTEGER_RULES: Partial<Record<NodeOp, Rule>> = {
  add: (...args) => reduction(...args) ?? dotProduct(...args) ?? sum(...args),
  subtract: difference,
  multiply,
  divide,
  and: (...args) => reduction(...args) ?? modular(v.and)(...args),
  or: (...args) => reduction(...args) ?? modular(v.or)(...args),
  xor: (...args) => reduction(...args) ?? modular(v.xor)(...args),
  shiftLeft,
  shiftRight,
  min: (...args) => reduction(...args) ?? extreme(...args),
  max: (...args) => reduction(...args) ?? extreme(...args),
  abs: absolute,
  within: (packer, lanes, bits) => packer.pack(column(lanes, 0), bits),
  signed: (packer, lanes, bits, { size }) => signExtended(packer, column(lanes, 0), size, bits),
  unsigned(packer, lanes, bits, { size }) {
    const low = lowBits(packer, column(lanes, 0), Math.min(size, bits), bits);
    return size < bits ? v.and(low, v.lowOnes(size, bits)) : low;
  },
  select,
  branch: (packer, lanes, bits, first) =>
    choose(
      allHold(packer, column(lanes, 0)),
      packer.pack(column(lanes, 1), bits),
      select(packer, lanes, bits, first) as Op,
    ),
  join,
  countOnes: countBits,
  leadingZeros: countBits,
  load: lookedUp,
};
