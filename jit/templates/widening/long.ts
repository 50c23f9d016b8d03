import type { LONG_FORMATS } from '../../../src/isa/widening/long.js';
import { js, library, opening, segmentwise, type Templates } from '../template.js';
import { SHAPE_NAMES, shapes } from './shapes.js';

const polynomials = library(js`
  // With every third bit alone, no column of an ordinary product sums to enough to carry into the next one.
  const EVERY_THIRD = [0x49249249, 0x92492492, 0x24924924];
  const spacedProduct = (x, y) => {
    let product = 0;
    for (let column = 0; column < 3; column++) {
      const terms = times(3, (i) => (x & EVERY_THIRD[i]) * (y & EVERY_THIRD[(column + 3 - i) % 3]));
      product |= (terms[0] ^ terms[1] ^ terms[2]) & EVERY_THIRD[column];
    }
    return product;
  };

  // The low and the high word, from Karatsuba's three products of halves.
  const productOfWords = (x, y) => {
    const [xLow, xHigh, yLow, yHigh] = [...split(x, 16, 2), ...split(y, 16, 2)];
    const [low, high] = [spacedProduct(xLow, yLow), spacedProduct(xHigh, yHigh)];
    const middle = spacedProduct(xLow ^ xHigh, yLow ^ yHigh) ^ low ^ high;
    return [unsigned(low ^ (middle << 16), 32), high ^ (middle >> 16)];
  };

  const carrylessProduct = (x, y, size) => {
    if (size <= 16) return spacedProduct(x, y);
    if (size === 32) return join(productOfWords(x, y), 32);
    const products = times(4, (k) => productOfWords(split(x, 32, 2)[k >> 1], split(y, 32, 2)[k & 1]));
    const [low, high] = times(2, (word) => sideBySide(32, products.map((words) => words[word])));
    return join(sideBySide(32, [low[0], high[0] ^ low[1] ^ low[2], low[3] ^ high[1] ^ high[2], high[3]]), 32);
  };
`);

export const LONG_TEMPLATES: Templates<typeof LONG_FORMATS> = {
  long: opening(
    ['imm', 'shift'],
    segmentwise(
      js`
    const doubled = (x, y) => saturateResult((x * y) << 1, true);
    const OPS = {
      add: (x, y) => x + y,
      sub: (x, y) => x - y,
      abd: (x, y) => abs(x - y),
      aba: (x, y, total) => total + abs(x - y),
      mul: (x, y) => x * y,
      mla: (x, y, total) => total + x * y,
      mls: (x, y, total) => total - x * y,
      sqdmul: doubled,
      sqdmla: (x, y, total) => saturateResult(extended(total, esize, true) + doubled(x, y), true),
      sqdmls: (x, y, total) => saturateResult(extended(total, esize, true) - doubled(x, y), true),
      pmul: (x, y) => carrylessProduct(x, y, ssize),
      shl: (x) => x << shift,
    };
    const source = (register, at, isSigned) => extended(z(register, at, ssize), ssize, isSigned);
    setZ(d, esize, (e) => {
      const first = mode === WIDE ? z(n, e, esize) : source(n, narrowIndex(e, part), signed);
      return OPS[op](first, source(m, secondNarrowIndex(e), signed2), z(d, e, esize));
    });
  `,
      shapes,
      polynomials,
      SHAPE_NAMES,
    ),
  ),

  longPairwise: segmentwise(js`
    const source = (at) => extended(z(n, at, ssize), ssize, signed);
    setActive((e) => (op === 'ada' ? z(d, e, esize) : 0) + (source(2 * e) + source(2 * e + 1)));
  `),

  longCarry: segmentwise(js`
    setZ(d, 2 * esize, (pair) => {
      const y = z(n, 2 * pair + part, esize);
      return z(d, 2 * pair, esize) + (op === 'sbcl' ? y ^ ones(esize) : y) + (z(m, 2 * pair + 1, esize) & 1);
    });
  `),
};
