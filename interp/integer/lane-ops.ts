import { countLeadingZeros, extend, ones, reverseGroups, rotateRight, times } from '../../src/core/big-integers.js';
import type { OpsOf } from '../../src/isa/format.js';
import type { Operands } from '../../src/isa/instruction.js';
import type { INTEGER_FORMATS } from '../../src/isa/integer/index.js';

/** Sources arrive extended, as their row says. The family wraps or saturates the result. */
type LaneOp = (x: bigint, y: bigint, operands: Operands, third: bigint) => bigint;

const abs = (x: bigint): bigint => (x < 0n ? -x : x);
const min = (x: bigint, y: bigint): bigint => (x < y ? x : y);
const max = (x: bigint, y: bigint): bigint => (x > y ? x : y);
const allOnesIf = (condition: boolean): bigint => (condition ? -1n : 0n);
const select = (mask: bigint, ifSet: bigint, ifClear: bigint): bigint => (ifSet & mask) | (ifClear & ~mask);

/** Past this, a longer shift changes nothing. */
const limited = (amount: bigint, esize: number): bigint => min(amount, BigInt(esize + 1));

const shiftLeft = (x: bigint, amount: bigint, { esize }: Operands): bigint => x << limited(amount, esize);

function shiftRight(x: bigint, amount: bigint, { esize, rounding }: Operands): bigint {
  const places = limited(amount, esize);
  return (rounding ? x + ((1n << places) >> 1n) : x) >> places;
}

const doubledHighHalf = (product: bigint, operands: Operands): bigint =>
  shiftRight(2n * product, BigInt(operands.esize), operands);

/** The places of a mask's set bits, lowest first. */
const setBits = (mask: bigint, esize: number): bigint[] => times(esize, BigInt).filter((place) => (mask >> place) & 1n);

const gather = (x: bigint, places: bigint[]): bigint =>
  places.reduce((result, from, to) => result | (((x >> from) & 1n) << BigInt(to)), 0n);

const scatter = (x: bigint, places: bigint[]): bigint =>
  places.reduce((result, to, from) => result | (((x >> BigInt(from)) & 1n) << to), 0n);

export const LANE_OPS: Readonly<Record<OpsOf<typeof INTEGER_FORMATS, 'lanewise'>, LaneOp>> = {
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  hadd: (x, y, operands) => shiftRight(x + y, 1n, operands),
  hsub: (x, y) => (x - y) >> 1n,
  max,
  min,
  clamp: (low, high, _, value) => min(max(low, value), high),
  abd: (x, y) => abs(x - y),
  aba: (x, y, _, sum) => sum + abs(x - y),
  equal: (x, y) => allOnesIf(x === y),
  greater: (x, y) => allOnesIf(x > y),
  atLeast: (x, y) => allOnesIf(x >= y),
  test: (x, y) => allOnesIf((x & y) !== 0n),

  mul: (x, y) => x * y,
  mla: (x, y, _, sum) => sum + x * y,
  mls: (x, y, _, sum) => sum - x * y,
  mulh: (x, y, { esize }) => (x * y) >> BigInt(esize),
  dmulh: (x, y, operands) => doubledHighHalf(x * y, operands),
  dmlah: (x, y, operands, sum) => sum + doubledHighHalf(x * y, operands),
  dmlsh: (x, y, operands, sum) => sum + doubledHighHalf(-x * y, operands),
  pmul: (x, y, { esize }) => setBits(y, esize).reduce((product, place) => product ^ (x << place), 0n),
  div: (x, y) => (y === 0n ? 0n : x / y),

  and: (x, y) => x & y,
  bic: (x, y) => x & ~y,
  orr: (x, y) => x | y,
  orn: (x, y) => x | ~y,
  eor: (x, y) => x ^ y,
  eor3: (x, y, _, third) => x ^ y ^ third,
  bcax: (x, y, _, mask) => x ^ (y & ~mask),
  xar: (x, y, { imm, esize }) => rotateRight(x ^ y, imm, esize),
  bsl: (x, y, _, mask) => select(mask, x, y),
  bsl1n: (x, y, _, mask) => select(mask, ~x, y),
  bsl2n: (x, y, _, mask) => select(mask, x, ~y),
  nbsl: (x, y, _, mask) => ~select(mask, x, y),
  bit: (x, mask, _, old) => select(mask, x, old),
  bif: (x, mask, _, old) => select(mask, old, x),
  bext: (x, mask, { esize }) => gather(x, setBits(mask, esize)),
  bdep: (x, mask, { esize }) => scatter(x, setBits(mask, esize)),
  bgrp: (x, mask, { esize }) => gather(x, [...setBits(mask, esize), ...setBits(~mask, esize)]),

  shl: shiftLeft,
  shr: shiftRight,
  shift: (x, amount, operands) => (amount < 0n ? shiftRight(x, -amount, operands) : shiftLeft(x, amount, operands)),
  sra: (x, amount, operands, sum) => sum + shiftRight(x, amount, operands),
  asrd: (x, amount) => x / (1n << amount),
  sli: (x, amount, { esize }, old) => select(ones(esize) << amount, x << amount, old),
  sri: (x, amount, { esize }, old) => select(ones(esize) >> amount, x >> amount, old),

  abs,
  neg: (x) => -x,
  not: (x) => ~x,
  cnot: (x) => (x === 0n ? 1n : 0n),
  clz: (x, _, { esize }) => BigInt(countLeadingZeros(x, esize)),
  cls: (x, _, { esize }) => BigInt(countLeadingZeros(x < 0n ? ~x : x, esize) - 1),
  cnt: (x, _, { esize }) => BigInt(setBits(x, esize).length),
  extend: (x, _, { ssize, signed }) => extend(x, ssize, signed),
  reverse: (x, _, { esize, ssize }) => reverseGroups(x, esize, ssize),
};
