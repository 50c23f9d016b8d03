import { divide64 } from '../runtime/services.js';
import { js, type Library, library } from '../templates/template.js';

/** The names of docs/templates.md that can be written in the template language itself. */
export const PRELUDE: Library = library(
  js`
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const split = (value, bits, count) => times(count, (at) => field(value, at * bits, bits));
  const extended = (value, bits, isSigned) => (isSigned ? signed(value, bits) : unsigned(value, bits));
  const clamp = (value, low, high) => min(max(value, low), high);
  const saturate = (value, bits, isSigned) =>
    isSigned ? clamp(value, -(1 << (bits - 1)), ones(bits - 1)) : clamp(value, 0, ones(bits));

  const rotateRight = (value, amount, bits) => unsigned((value >> amount) | (value << (bits - amount)), bits);

  const countLeadingZeros = (value, bits) => {
    if (bits <= 32) return within(clz32(unsigned(value, bits)) - (32 - bits), 0, bits);
    const high = field(value, 32, bits - 32);
    return within(countLeadingZeros(high, bits - 32) + (high === 0 ? clz32(unsigned(value, 32)) : 0), 0, bits);
  };

  const countOnes = (value, bits) => {
    if (bits > 32) return countOnes(unsigned(value, 32), 32) + countOnes(field(value, 32, bits - 32), bits - 32);
    const word = unsigned(value, bits);
    const pairs = unsigned(word - ((word >> 1) & 0x55555555), 32);
    const nibbles = (pairs & 0x33333333) + ((pairs >> 2) & 0x33333333);
    const bytes = (nibbles + (nibbles >> 4)) & 0x0f0f0f0f;
    return within(bits <= 8 ? bytes : unsigned(bytes * 0x01010101, 32) >> 24, 0, bits);
  };

  const reverseGroups = (value, bits, group) => {
    if (bits > 32 || group >= 8) {
      const size = bits > 32 ? max(group, 32) : group;
      const parts = split(value, size, bits / size).reverse();
      return join(parts.map((part) => (size > group ? reverseGroups(part, size, group) : part)), size);
    }
    let result = unsigned(value, bits);
    for (let step = group; step < bits; step *= 2) {
      const lower = ones(bits) / ((1 << step) + 1);
      result = ((result & lower) << step) | ((result >> step) & lower);
    }
    return result;
  };

  const quotient = (dividend, divisor, bits, isSigned) => {
    const [top, bottom] = [extended(dividend, bits, isSigned), extended(divisor, bits, isSigned)];
    // A zero divisor gives an infinity or NaN, whose integer part is zero in JavaScript.
    if (bits <= 32) return toInteger(toReal(top) / toReal(bottom), isSigned ? bits + 1 : bits, isSigned);
    const magnitude = divide64(abs(top), abs(bottom));
    return (top < 0) !== (bottom < 0) ? -magnitude : magnitude;
  };

  const elementBits = (size) => ones(width / 8) / ones(size / 8);
  const setPredicate = (n, size, isTrue) => setP(n, join(times(width / size, (e) => (isTrue(e) ? 1 : 0)), size / 8));
  const spreadBits = (bits, size) => ((bits * (size === 8 ? 0x204081 : 0x4001)) & (ones(32) / ones(size))) * ones(size);
  const activeBits = (g, word, size) => {
    const lanes = times(32 / size, (e) => active(g, (32 * word) / size + e, size));
    return spreadBits(lanes.every(isConstant) ? join(lanes, size / 8) : field(p(g), 4 * word, 4), size);
  };
  const setActive = (compute) =>
    setZ(d, esize, (e) => (active(g, e, esize) ? unsigned(compute(e), esize) : zeroing ? 0 : z(d, e, esize)));

  const setNzcv = (value) => recordFlags('plain', value, 0);
  const setFlags = (...bits) => setNzcv(join(bits.reverse().map((isSet) => (isSet ? 1 : 0)), 1));
  const setSubtractFlags = (x, y, bits) => recordFlags('subtract' + bits, unsigned(x, bits), unsigned(y, bits));
  const setAddFlags = (x, y, bits) => recordFlags('add' + bits, unsigned(x, bits), unsigned(y, bits));
  const setPredicateFlags = (mask, result) => recordFlags('predicate', mask, result & mask);

  const subtractTests = (bits) => (x, y) => {
    const [left, right] = [signed(x, bits), signed(y, bits)];
    return {
      n: () => signed(x - y, bits) < 0, z: () => x === y, c: () => x >= y,
      v: () => signed((x ^ y) & (x ^ (x - y)), bits) < 0,
      hi: () => x > y, ge: () => left >= right, gt: () => left > right,
    };
  };
  const addTests = (bits) => (x, y) => ({
    n: () => signed(x + y, bits) < 0, z: () => unsigned(x + y, bits) === 0, c: () => x + y > ones(bits),
    v: () => !(isConstant(y) && y === 0) && signed(~(x ^ y) & (x ^ (x + y)), bits) < 0,
  });
  const FLAG_TESTS = {
    plain: (nzcv) => ({ n: () => bit(nzcv, 3), z: () => bit(nzcv, 2), c: () => bit(nzcv, 1), v: () => bit(nzcv, 0) }),
    subtract32: subtractTests(32), subtract64: subtractTests(64), add32: addTests(32), add64: addTests(64),
    // The last active element is true exactly when the true elements outweigh the false ones.
    predicate: (mask, result) => ({
      n: () => (result & -mask) !== 0, z: () => result === 0, c: () => result <= (mask ^ result), v: () => false,
    }),
  };
  const flagTests = () => {
    const { kind, x, y } = flagSource();
    const { n, z, c, v } = FLAG_TESTS[kind](x, y);
    return { hi: () => c() && !z(), ge: () => n() === v(), gt: () => !z() && n() === v(), ...FLAG_TESTS[kind](x, y) };
  };
  const flags = () => {
    const { n, z, c, v } = flagTests();
    return join([v(), c(), z(), n()], 1);
  };
  const holds = (cond) => {
    if (cond >= 14) return true;
    const result = flagTests()[['z', 'c', 'n', 'v', 'hi', 'ge', 'gt'][cond >> 1]]();
    return cond & 1 ? !result : result;
  };
`,
  { divide64 },
);
