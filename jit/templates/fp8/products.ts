import { FPMR } from '../../../src/core/layout.js';
import type { FP8_PRODUCT_FORMATS } from '../../../src/isa/fp8/products.js';
import { FP8_PRODUCTS } from '../../runtime/floats/fp8.js';
import { reals } from '../float/reals.js';
import { speculative } from '../float/speculative.js';
import { js, type Library, library, segmentwise, type Templates } from '../template.js';
import { SHAPE_NAMES, shapes } from '../widening/shapes.js';
import { fp8Values } from './values.js';

/** Nearly always a double holds the whole sum exactly, so that it needs only rounding. A native does the rest. */
export const fp8Sums: Library = library(
  js`
  const wideFormat = () => floatFormat(esize);

  const exactly = (addend, xs, ys) => {
    const words = times((xs.length + 3) / 4, (i) => [xs, ys].map((bytes) => join(bytes.slice(4 * i, 4 * i + 4), 8)));
    return unsigned(invoke(FP8_PRODUCTS[wideFormat().name][xs.length], addend, x(FPMR, 32), ...words.flatMap((pair) => pair)), esize);
  };

  const nearestHalf = (value) => {
    speculate(abs(value) < HALF.limit);
    const tiny = nearestSubnormal(value, HALF);
    return abs(value) < HALF.smallest ? (tiny === 0.0 ? value * 0.0 : tiny) : nearestNormal(value, HALF);
  };

  const onDoubles = (addend, xs, ys) => {
    const products = xs.map((value, i) => fround(value * ys[i]));
    // Products that may be large are multiples of 2 ** -33, so up to this bound their sum is exact.
    if (products.length > 1) speculate(products.map((product) => abs(product)).reduce((one, other) => fround(one + other)) < 2.0 ** 20);
    const [start, term] = [real(addend, esize), products.reduce((one, other) => one + other) * scaleOf([0, 1], wideFormat().name)];
    const total = start + term;
    speculate(isExactSum(total, start, term) && hasFormat(0) && hasFormat(1));
    return realBits(esize === 16 ? nearestHalf(total) : fround(total), esize);
  };

  const addProducts = (addend, ...sources) =>
    orElse(
      () => onDoubles(addend, ...sources.map((bytes, source) => bytes.map((bits) => valueOf(bits, source)))),
      () => exactly(addend, ...sources),
    );

  // BFloat16 holds every value, and is the quickest to unpack for each row.
  const fp8OuterProduct = {
    prepare: (bytes, isRow) => {
      const values = bytes.map((bits) => valueOf(bits, isRow ? 0 : 1));
      const brains = values.map((value) => (value === value ? encodeReal(value, BFLOAT) : ones(15)));
      return [brains.slice(0, esize / 16), brains.slice(esize / 16)];
    },
    combine: (old, ...sources) => {
      const values = sources.map((own) => own.flatMap((pair) => split(pair, 16, esize / 16)).map((bits) => decodeReal(bits, BFLOAT)));
      return orElse(
        () => onDoubles(old, ...values),
        () => exactly(old, ...values.map((own, source) => own.map((value) => byteOf(value, source)))),
      );
    },
  };
`,
  reals,
  speculative,
  fp8Values,
  { FPMR, FP8_PRODUCTS },
);

const fp8Products = segmentwise(
  js`
  const ways = esize / 8;
  const bytes = (register, e) => split(z(register, e, esize), 8, ways);
  const twoOf = (register, e) => [...bytes(register, e), ...bytes(register, e + 1)];
  const FACTORS = {
    long: (e) => [[bytes(n, e)[part]], [mode === INDEXED ? z(m, ((ways * e) & ~15) + index, 8) : bytes(m, e)[part]]],
    dot: (e) => [bytes(n, e), bytes(m, secondGroup(e, esize))],
    matrix: (e) => [twoOf(n, e & ~1), twoOf(m, (e & ~3) + 2 * (e & 1))],
    vertical: (e) => [times(2, (i) => bytes((n + i) % 32, e)[part]), bytes(m, secondGroup(e, esize)).slice(2 * imm, 2 * imm + 2)],
  };
  setZ(d, esize, (e) => addProducts(z(d, e, esize), ...FACTORS[op](e)));
`,
  fp8Sums,
  shapes,
  SHAPE_NAMES,
);

export const FP8_PRODUCT_TEMPLATES: Templates<typeof FP8_PRODUCT_FORMATS> = { fp8Products };
