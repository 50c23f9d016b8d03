import { js, type Library, library } from '../template.js';
import { bitPermute } from './bit-permute.js';

/** Sources arrive extended, as their row says. The family wraps or saturates the result. */
export const laneOps: Library = library(
  js`
  const allOnesIf = (condition) => (condition ? -1 : 0);
  const select = (mask, ifSet, ifClear) => ifClear ^ ((ifSet ^ ifClear) & mask);

  // Rounding adds the last bit shifted out, which keeps the sum as narrow as the source.
  const halfRoundedUp = (x) => (x >> 1) + (x & 1);
  const shiftRight = (x, places) => (rounding ? halfRoundedUp(x >> max(places - 1, 0)) : x >> places);
  const bounded = (places) => clamp(places, 0, esize);
  const shiftLeft = (x, places) => x << bounded(places);
  const doubledHighHalf = (product) => (product + (rounding << (esize - 2))) >> (esize - 1);

  const LANE_OPS = {
    add: (x, y) => x + y,
    sub: (x, y) => x - y,
    hadd: (x, y) => (x + y + rounding) >> 1,
    hsub: (x, y) => (x - y) >> 1,
    max: (x, y) => max(x, y),
    min: (x, y) => min(x, y),
    clamp: (low, high, value) => min(max(low, value), high),
    abd: (x, y) => abs(x - y),
    aba: (x, y, total) => total + abs(x - y),
    equal: (x, y) => allOnesIf(x === y),
    greater: (x, y) => allOnesIf(x > y),
    atLeast: (x, y) => allOnesIf(x >= y),
    test: (x, y) => allOnesIf(x & y),

    mul: (x, y) => x * y,
    mla: (x, y, total) => total + x * y,
    mls: (x, y, total) => total - x * y,
    mulh: (x, y) => (x * y) >> esize,
    dmulh: (x, y) => doubledHighHalf(x * y),
    dmlah: (x, y, total) => total + doubledHighHalf(x * y),
    dmlsh: (x, y, total) => total + doubledHighHalf(-(x * y)),
    pmul: (x, y) => times(esize, (place) => x * (y & (1 << place))).reduce((product, term) => product ^ term, 0),
    div: (x, y) => quotient(x, y, esize, signed),

    and: (x, y) => x & y,
    bic: (x, y) => x & ~y,
    orr: (x, y) => x | y,
    orn: (x, y) => x | ~y,
    eor: (x, y) => x ^ y,
    eor3: (x, y, third) => x ^ y ^ third,
    bcax: (x, y, mask) => x ^ (y & ~mask),
    xar: (x, y) => rotateRight(x ^ y, imm & (esize - 1), esize),
    bsl: (x, y, mask) => select(mask, x, y),
    bsl1n: (x, y, mask) => select(mask, ~x, y),
    bsl2n: (x, y, mask) => select(mask, x, ~y),
    nbsl: (x, y, mask) => ~select(mask, x, y),
    bit: (x, mask, old) => select(mask, x, old),
    bif: (x, mask, old) => select(mask, old, x),
    bext: extract,
    bdep: deposit,
    bgrp: group,

    shl: shiftLeft,
    shr: (x, places) => shiftRight(x, bounded(places)),
    shift: (x, places) => (places < 0 ? shiftRight(x, -clamp(places, -esize - 1, -1)) : shiftLeft(x, places)),
    sra: (x, places, total) => total + shiftRight(x, bounded(places)),
    asrd: (x, places) => (places < esize ? signed(x + (x < 0 ? ones(clamp(places, 0, esize - 1)) : 0), esize) >> bounded(places) : 0),
    sli: (x, places, old) => shiftLeft(x, places) | (old & ones(bounded(places))),
    sri: (x, places, old) => (x >> bounded(places)) | (old & ~ones(esize - bounded(places))),

    abs: (x) => abs(x),
    neg: (x) => -x,
    not: (x) => ~x,
    cnot: (x) => (x ? 0 : 1),
    clz: (x) => countLeadingZeros(x, esize),
    cls: (x) => countLeadingZeros(unsigned(x ^ (x >> (esize - 1)), esize), esize) - 1,
    cnt: (x) => countOnes(x, esize),
    extend: (x) => extended(x, ssize, signed),
    reverse: (x) => reverseWithin(reverseGroups(x, esize, max(ssize, 8)), esize, ssize, 8),
  };
`,
  bitPermute,
);
