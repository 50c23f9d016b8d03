import type { PRODUCT_FORMATS } from '../../../src/isa/convert/products.js';
import { DOT_NATIVES } from '../../runtime/floats/dots.js';
import { reals } from '../float/reals.js';
import { speculative } from '../float/speculative.js';
import { floatUnits } from '../float/unit.js';
import { js, type Library, library, segmentwise, type Templates } from '../template.js';
import { shapes } from '../widening/shapes.js';
import { fallback } from './fallback.js';

const floatLong = segmentwise(
  js`
  const fp = floatUnit(SINGLE);

  // A single holds every half, signalling NaNs too, and none as a subnormal.
  const asSingle = (bits) => {
    if (op === 'bfloat') return bits << 16;
    const nan = ((bits & signBit(HALF)) << 16) | infinityBits(SINGLE) | (unsigned(bits, 10) << 13);
    return isNaNBits(bits, HALF) ? nan : encodeReal(readReal(bits, HALF), SINGLE);
  };

  // The product of two halves is a single, so it needs only adding.
  const addProduct = (addend, x, y) =>
    fp.add(addend, encodeReal(readReal(x, HALF) * readReal(y, HALF), SINGLE));
  setZ(d, 32, (e) => {
    const first = z(n, narrowIndex(e, part), 16);
    const [addend, x, y] = [z(d, e, 32), negate ? first ^ signBit(HALF) : first, z(m, secondNarrowIndex(e), 16)];
    const fused = () => fp.multiplyAdd(addend, asSingle(x), asSingle(y));
    return op === 'half' ? orElse(() => addProduct(addend, x, y), fused) : fused();
  });
`,
  reals,
  floatUnits,
  shapes,
);

export const dots: Library = library(
  js`
  const pairProducts = (first, second, read) =>
    times(2, (i) => read(split(first, 16, 2)[i]) * read(split(second, 16, 2)[i]));

  const halfDot = (addend, first, second) => {
    const fp = floatUnit(SINGLE);
    const products = pairProducts(first, second, (bits) => readReal(bits, HALF));
    const total = () => fp.add(addend, fp.add(...products.map((product) => encodeReal(product, SINGLE))));
    return orElse(total, () => invoke(DOT_NATIVES.half, addend, first, second));
  };

  // BFloat16 arithmetic flushes subnormals and rounds to odd, whatever FPCR says.
  const isZeroOrNormal = (value) => (abs(value) >= SINGLE.smallest || value === 0.0) && abs(value) <= SINGLE.largest;

  const sumToOdd = (x, y) => {
    const total = x + y;
    const nearest = fround(total);
    const excess = nearest - total + sumExcess(total, x, y);
    return unsigned((realBits(nearest, 32) - (excess * nearest > 0.0)) | (excess !== 0.0), 32);
  };

  const bfloatDot = (addend, first, second) => {
    const [x, y] = pairProducts(first, second, (bits) => flushed(decodeReal(bits, BFLOAT), BFLOAT));
    const [start, term] = [addend, sumToOdd(x, y)].map((bits) => real(bits, 32));
    const isOrdinary = [x, y, x + y, start, start + term].every(isZeroOrNormal);
    return settle({ result: sumToOdd(start, term), isOrdinary }, () => invoke(DOT_NATIVES.bfloat, addend, first, second));
  };
`,
  reals,
  speculative,
  floatUnits,
  fallback,
  { DOT_NATIVES },
);

const floatDot = segmentwise(
  js`
  const dot = op === 'half' ? halfDot : bfloatDot;
  setZ(d, 32, (e) => dot(z(d, e, 32), z(n, e, 32), z(m, secondGroup(e, 32), 32)));
`,
  dots,
  shapes,
);

const bfloatMatrix = segmentwise(
  js`
  setZ(d, 32, (e) => {
    const step = (addend, i) => bfloatDot(addend, z(n, (e & ~1) + i, 32), z(m, (e & ~3) + 2 * (e & 1) + i, 32));
    return step(step(z(d, e, 32), 0), 1);
  });
`,
  dots,
);

export const PRODUCT_TEMPLATES: Templates<typeof PRODUCT_FORMATS> = { floatLong, floatDot, bfloatMatrix };
