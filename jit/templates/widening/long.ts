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

  // Karatsuba's three products of halves.
  const carrylessProduct = (x, y, size) => {
    if (size <= 16) return spacedProduct(x, y);
    const half = size / 2;
    const [xLow, xHigh] = split(x, half, 2);
    const [yLow, yHigh] = split(y, half, 2);
    const low = carrylessProduct(xLow, yLow, half);
    const high = carrylessProduct(xHigh, yHigh, half);
    const middle = carrylessProduct(xLow ^ xHigh, yLow ^ yHigh, half) ^ low ^ high;
    return low ^ (middle << half) ^ (high << size);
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
    const source = (register, at) => extended(z(register, at, ssize), ssize, signed);
    setZ(d, esize, (e) => {
      const first = mode === WIDE ? z(n, e, esize) : source(n, narrowIndex(e, part));
      return OPS[op](first, source(m, secondNarrowIndex(e)), z(d, e, esize));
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
