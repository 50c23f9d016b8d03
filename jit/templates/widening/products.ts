import type { PRODUCT_FORMATS } from '../../../src/isa/widening/products.js';
import { js, library, segmentwise, type Templates } from '../template.js';
import { shapes } from './shapes.js';

const products = library(
  js`
  const element = (register, at, size, isSigned = true) => extended(z(register, at, size), size, isSigned);
  const accumulate = (addend) => setZ(d, esize, (e) => z(d, e, esize) + addend(e));

  const dot = (first, second, length) =>
    sum(times(length, (i) => extended(groupElement(first, i, length), ssize, signed) * element(m, second * length + i, ssize, signed2)));

  // A quarter turn swaps the parts of a pair. These say which part lands on element e, and whether it changes sign.
  const turnedPart = (e) => (e ^ rot) & 1;
  const turnNegates = (e) => (e & 1 ? rot >= 2 : rot === 1 || rot === 2);
`,
  shapes,
);

export const PRODUCT_TEMPLATES: Templates<typeof PRODUCT_FORMATS> = {
  integerDot: segmentwise(js`accumulate((e) => dot(e, secondGroup(e, esize), esize / ssize));`, products, shapes),

  integerMatrix: segmentwise(js`accumulate((e) => dot(e >> 1, 2 * (e >> 2) + (e & 1), 8));`, products),

  integerComplexDot: segmentwise(
    js`
    accumulate((e) => {
      const product = (i) => element(n, 4 * e + i, ssize) * element(m, 4 * secondGroup(e, esize) + (i ^ (rot & 1)), ssize);
      const ofReal = product(0) + product(2);
      const ofImaginary = product(1) + product(3);
      return rot === 0 || rot === 3 ? ofReal - ofImaginary : ofReal + ofImaginary;
    });
  `,
    products,
    shapes,
  ),

  integerComplexProduct: segmentwise(
    js`
    setZ(d, esize, (e) => {
      const y = element(m, 2 * secondGroup(e >> 1, 2 * esize) + turnedPart(e), esize);
      const product = element(n, (e & ~1) + (rot & 1), esize) * y;
      const plusProduct = (value) => (turnNegates(e) ? value - product : value + product);
      if (op === 'cmla') return plusProduct(z(d, e, esize));
      // Halving the whole sum keeps it within twice the element size.
      return saturate(element(d, e, esize) + (plusProduct(1 << (esize - 2)) >> (esize - 1)), esize, true);
    });
  `,
    products,
    shapes,
  ),

  integerComplexSum: segmentwise(
    js`
    setZ(d, esize, (e) => {
      const y = element(m, e ^ 1, esize);
      const total = turnNegates(e) ? element(d, e, esize) - y : element(d, e, esize) + y;
      return op === 'sqcadd' ? saturate(total, esize, true) : total;
    });
  `,
    products,
  ),
};
