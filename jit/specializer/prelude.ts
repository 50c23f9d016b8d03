import { CONDITIONS } from '../runtime/flags.js';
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

  const reverseWithin = (value, bits, group, span) => {
    let result = unsigned(value, bits);
    for (let step = group; step < span; step *= 2) {
      const lower = ones(bits) / ((1 << step) + 1);
      result = ((result & lower) << step) | ((result >> step) & lower);
    }
    return result;
  };

  const reverseGroups = (value, bits, group) => {
    if (bits > 32 || group >= 8) {
      const size = bits > 32 ? max(group, 32) : group;
      const parts = split(value, size, bits / size).reverse();
      return join(parts.map((part) => (size > group ? reverseGroups(part, size, group) : part)), size);
    }
    return reverseWithin(value, bits, group, bits);
  };

  const quotient = (dividend, divisor, bits, isSigned) => {
    const [top, bottom] = [extended(dividend, bits, isSigned), extended(divisor, bits, isSigned)];
    if (bits <= 32 || !isSigned) return divide(top, bottom);
    const magnitude = divide(unsigned(abs(top), 64), unsigned(abs(bottom), 64));
    return (top < 0) !== (bottom < 0) ? -magnitude : magnitude;
  };

  const elementBits = (size) => ones(width / 8) / ones(size / 8);
  const setPredicate = (n, size, isTrue) => setP(n, join(times(width / size, (e) => (isTrue(e) ? 1 : 0)), size / 8));
  const setActive = (compute) =>
    setZ(d, esize, (e) => (active(g, e, esize) ? unsigned(compute(e), esize) : zeroing ? 0 : z(d, e, esize)));

  const setNzcv = (value) => recordFlags('plain', value, 0);
  const setFlags = (...bits) => setNzcv(join(bits.reverse().map((isSet) => (isSet ? 1 : 0)), 1));
  const setSubtractFlags = (x, y, bits) => recordFlags('subtract' + bits, unsigned(x, bits), unsigned(y, bits));
  const setAddFlags = (x, y, bits) => recordFlags('add' + bits, unsigned(x, bits), unsigned(y, bits));
  const setPredicateFlags = (mask, result) => recordFlags('predicate', mask, result & mask);

  const subtractTests = (x, y, bits) => {
    const [left, right] = [signed(x, bits), signed(y, bits)];
    return {
      n: () => signed(x - y, bits) < 0, z: () => x === y, c: () => x >= y,
      v: () => signed((x ^ y) & (x ^ (x - y)), bits) < 0,
      hi: () => x > y, ge: () => left >= right, gt: () => left > right,
    };
  };
  const addTests = (x, y, bits) => ({
    n: () => signed(x + y, bits) < 0, z: () => unsigned(x + y, bits) === 0, c: () => unsigned(x + y, bits) < y,
    v: () => !(isConstant(y) && y === 0) && signed(~(x ^ y) & (x ^ (x + y)), bits) < 0,
  });
  const FLAG_TESTS = {
    plain: (nzcv) => ({ n: () => bit(nzcv, 3), z: () => bit(nzcv, 2), c: () => bit(nzcv, 1), v: () => bit(nzcv, 0) }),
    subtract32: (x, y) => subtractTests(x, y, 32), subtract64: (x, y) => subtractTests(x, y, 64),
    add32: (x, y) => addTests(x, y, 32), add64: (x, y) => addTests(x, y, 64),
    // The last active element is true exactly when the true elements outweigh the false ones.
    predicate: (mask, result) => ({
      n: () => (result & -mask) !== 0, z: () => result === 0, c: () => result <= (mask ^ result), v: () => false,
    }),
  };
  const flagTests = () => {
    const { kind, x, y } = flagSource();
    return FLAG_TESTS[kind](x, y);
  };
  const nzcvOf = ({ n, z, c, v }) => join([v(), c(), z(), n()], 1);
  const flags = () => (flagSource().kind === 'plain' ? flagSource().x : nzcvOf(flagTests()));
  const holds = (cond) => {
    if (!isConstant(cond)) return bit(lookup(CONDITIONS, cond), flags());
    if (cond >= 14) return true;
    const { n, z, c, v, hi, ge, gt } = flagTests();
    const TESTS = [z, c, n, v, hi ?? (() => c() && !z()), ge ?? (() => n() === v()), gt ?? (() => !z() && n() === v())];
    return cond & 1 ? !TESTS[cond >> 1]() : TESTS[cond >> 1]();
  };
`,
  { CONDITIONS },
);
