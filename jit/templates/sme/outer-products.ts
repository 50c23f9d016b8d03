import type { OUTER_PRODUCT_FORMATS } from '../../../src/isa/sme/outer-products.js';
import { DOT_NATIVES } from '../../runtime/floats/dots.js';
import { dots } from '../convert/products.js';
import { reals } from '../float/reals.js';
import { floatSources, floatUnits } from '../float/unit.js';
import { fp8Sums } from '../fp8/products.js';
import { byRows, js, library, type Templates } from '../template.js';

/**
 * An op's `prepare` turns the source elements of one row or column into the values that `combine` needs, each as its parts, so
 * that this is done once and not for each row. Unless it `ignoresZeros`, only the elements that have an active pair change.
 */
const operations = library(
  js`
  const WAYS = esize / ssize;
  const unchanged = (elements) => [elements];
  const signedFor = (isRow) => (isRow ? signed : signed2);

  const floats = (combine) => ({ prepare: unchanged, combine: (old, [x], [y]) => combine(old, x, y), isFloat: true });

  // Singles hold the products of halves exactly, and no sum of those is tiny. So only a NaN is not what the host gives.
  const plainHalves = {
    prepare: (elements) => elements.map((bits) => [withDefaultNaN(readReal(bits, HALF), SINGLE)]),
    combine: (old, xs, ys) => {
      const [first, second] = xs.map((x, index) => fround(real(x, 32) * real(ys[index], 32)));
      return withDefaultNaN(fround(real(old, 32) + fround(first + second)), SINGLE);
    },
    isFloat: true,
  };
  const plainBfloats = {
    prepare: (elements) => elements.map((bits) => [flushedSingle(bits)]),
    combine: (old, xs, ys) =>
      bfloatSum(old, xs, ys, () => invoke(DOT_NATIVES.bfloat, old, ...[xs, ys].map((pair) => join(pair.map((bits) => bits >> 16), 16)))),
    isFloat: true,
  };

  // Bytes are widened to pairs of halfwords, of which the host can add two products at once.
  const integers = {
    prepare: (elements, isRow) => {
      if (ssize === 16) return unchanged(elements);
      const wide = elements.map((bits) => extended(bits, 8, signedFor(isRow)));
      return [[wide[0], wide[2]], [wide[1], wide[3]]];
    },
    combine: (old, xs, ys) => {
      const factors = (values, isRow) =>
        times(esize / 16, (at) => values.map((value) => split(value, 16, esize / 16)[at])).flatMap((parts) => parts).map((bits) => extended(bits, 16, ssize === 8 || signedFor(isRow)));
      const columns = factors(ys, false);
      const total = sum(factors(xs, true).map((factor, index) => factor * columns[index]));
      return negate ? old - total : old + total;
    },
    ignoresZeros: true,
  };

  const OPERATIONS = {
    float: () => floats(floatUnit(elementFormat()).multiplyAdd),
    half: () => (isAsOnHost() ? plainHalves : floats(halfDot)),
    bfloat: () => (isAsOnHost() && !(fpcr & EBF) ? plainBfloats : floats(bfloatDot)),
    fp8: () => fp8OuterProduct,
    integer: () => integers,
    bits: () => ({ prepare: unchanged, combine: (old, [x], [y]) => old + (negate ? -1 : 1) * (32 - countOnes(x ^ y, 32)) }),
    addRow: () => ({ prepare: unchanged, combine: (old, _, [y]) => old + y }),
    addColumn: () => ({ prepare: unchanged, combine: (old, [x]) => old + x }),
  };
  const operation = forZa(OPERATIONS[op]);

  // Each source register has spare vectors for its mask and for two values.
  const SPARES = 3;
  const spareFor = (isRow, member, index) => spare((isRow ? 0 : 2 * SPARES) + SPARES * member + index);
  const VALUES = operation.prepare(times(WAYS, () => 0), true).length;
  const needsMask = (predicate) => !operation.ignoresZeros && !isAllTrue(predicate, ssize);
`,
  reals,
  floatUnits,
  floatSources,
  dots,
  fp8Sums,
  { DOT_NATIVES },
);

const outerProduct = byRows(
  js`
  const prepareSource = (isRow, first, members, predicate) => times(members, (member) => {
    const isActive = (e, way) => active(predicate, WAYS * e + way, ssize);
    const sign = isRow && negate && operation.isFloat ? 1 << (ssize - 1) : 0;
    const element = (e, way) => (isActive(e, way) ? z(first + member, WAYS * e + way, ssize) ^ sign : 0);
    const values = times(width / esize, (e) => operation.prepare(times(WAYS, (way) => element(e, way)), isRow));
    times(VALUES, (index) => setZ(spareFor(isRow, member, 1 + index), esize / values[0][index].length, values.flatMap((own) => own[index])));
    if (needsMask(g) || needsMask(a))
      setZ(spareFor(isRow, member, 0), ssize, (e) => (active(predicate, e, ssize) ? -1 : 0));
  });
  prepareSource(true, n, 1 + part, g);
  prepareSource(false, m, 1 + part2, a);
`,
  js`
  const vector = arrayRow(rowIndex() * (esize / 8) + tile);
  const half = lanesOfVector(2 * esize);
  const ofRow = (index, e) => {
    const [left, right] = [0, part].map((member) => elementOf(spareFor(true, member, index), rowIndex(), esize));
    return part && firstLane(esize) + e >= half ? right : left;
  };
  const columns = times(1 + VALUES, (index) => spareFor(false, part2 && rowIndex() >= half ? 1 : 0, index));
  setZ(vector, esize, (e) => {
    const old = z(vector, e, esize);
    const sum = operation.combine(old, times(VALUES, (index) => ofRow(1 + index, e)), times(VALUES, (index) => z(columns[1 + index], e, esize)));
    const isIdle = (needsMask(g) || needsMask(a)) && (ofRow(0, e) & z(columns[0], e, esize)) === 0;
    return isIdle ? old : unsigned(sum, esize);
  });
`,
  operations,
);

export const OUTER_PRODUCT_TEMPLATES: Templates<typeof OUTER_PRODUCT_FORMATS> = { outerProduct };
