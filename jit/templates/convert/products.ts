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
  const factors = op === 'half' ? HALF : BFLOAT;
  if (op === 'bfloat') silenceUnderAH();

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
    const [addend, x, y] = [z(d, e, 32), negate ? floatUnit(factors).negate(first) : first, z(m, secondNarrowIndex(e), 16)];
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

  const fusedDot = (format, exact) => (addend, first, second) => {
    const fp = floatUnit(SINGLE);
    const products = pairProducts(first, second, (bits) => readReal(bits, format));
    const total = () => {
      // A single holds every product of halves, but only those of BFloat16 values that are in its range.
      if (format.name === 'bfloat') products.forEach((product) => speculate(fround(product) === product && !isSubnormal(product, SINGLE)));
      return fp.add(addend, fp.add(...products.map((product) => encodeReal(product, SINGLE))));
    };
    return orElse(total, () => invoke(exact, addend, first, second));
  };
  const halfDot = fusedDot(HALF, DOT_NATIVES.half);

  // Without EBF, BFloat16 arithmetic flushes subnormals and rounds to odd, whatever FPCR says. Its factors are singles here.
  const flushedSingle = (bits) => ((bits & infinityBits(BFLOAT)) === 0 ? bits & signBit(BFLOAT) : bits) << 16;

  // What the nearest single to x + y lacks is itself a single, after Knuth.
  const sumToOdd = (x, y) => {
    const total = fround(x + y);
    const yPart = fround(total - x);
    const lack = fround(fround(x - fround(total - yPart)) + fround(y - yPart));
    const isTooLarge = (realBits(total, 32) ^ realBits(lack, 32)) >> 31;
    return { total, lack, bits: lack === 0.0 ? realBits(total, 32) : unsigned((realBits(total, 32) - isTooLarge) | 1, 32) };
  };

  const bfloatSum = (addend, firsts, seconds, otherwise) => {
    const [x, y] = firsts.map((bits, i) => fround(real(bits, 32) * real(seconds[i], 32)));
    const term = sumToOdd(x, y);
    const all = sumToOdd(real(addend, 32), real(term.bits, 32));
    // Less one, a zero's magnitude wraps round, so only a subnormal's is small. An overflow anywhere makes a lack NaN.
    const magnitudes = [addend, ...[x, y, term.total, all.total].map((value) => realBits(value, 32))];
    const least = magnitudes.map((bits) => unsigned(2 * bits - 1, 32)).reduce((one, other) => min(one, other));
    const lacks = fround(term.lack + all.lack);
    return settle({ result: all.bits, isOrdinary: least >= ones(24) && lacks === lacks }, otherwise);
  };

  const bfloatDot = (addend, first, second) => {
    if (fpcr & EBF) return forZa(() => fusedDot(BFLOAT, DOT_NATIVES.extendedBfloat)(addend, first, second));
    const factors = [first, second].map((pair) => split(pair, 16, 2).map(flushedSingle));
    return bfloatSum(addend, ...factors, () => invoke(DOT_NATIVES.bfloat, addend, first, second));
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
  const pair = (e) => (count > 1 ? join(times(2, (i) => groupElement(e, i, 2)), 16) : z(n, e, 32));
  setZ(d, 32, (e) => dot(z(d, e, 32), pair(e), z(m, secondGroup(e, 32), 32)));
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
