import { FPMR } from '../../../src/core/layout.js';
import type { FP8_PRODUCT_FORMATS } from '../../../src/isa/fp8/products.js';
import { FP8_PRODUCTS } from '../../runtime/floats/fp8.js';
import { js, type Library, library, segmentwise, type Templates } from '../template.js';
import { SHAPE_NAMES, shapes } from '../widening/shapes.js';

export const fp8Sums: Library = library(
  js`
  const addProducts = (addend, xs, ys) => {
    const words = times((xs.length + 3) / 4, (i) => [xs, ys].map((bytes) => join(bytes.slice(4 * i, 4 * i + 4), 8)));
    return unsigned(invoke(FP8_PRODUCTS[esize === 16 ? 'half' : 'single'][xs.length], addend, x(FPMR, 32), ...words.flatMap((pair) => pair)), esize);
  };

  const fp8OuterProduct = {
    prepare: (bytes) => [bytes],
    combine: (old, [row], [column]) => addProducts(old, split(row, 8, esize / 8), split(column, 8, esize / 8)),
  };
`,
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
