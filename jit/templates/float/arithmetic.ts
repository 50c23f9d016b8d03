import type { ARITHMETIC_FORMATS } from '../../../src/isa/float/arithmetic.js';
import { SERIES_COEFFICIENTS } from '../../../src/isa/float/coefficients.js';
import { js, type Library, library, segmentwise, type Templates } from '../template.js';
import { reals } from './reals.js';
import { floatResults } from './results.js';
import { floatSources, floatUnits } from './unit.js';

/** Operations on two values of a unit. */
export const binaryOperations: Library = library(js`
  const BINARY_OPERATIONS = {
    fadd: (fp, x, y) => fp.add(x, y),
    fsub: (fp, x, y) => fp.subtract(x, y),
    fmul: (fp, x, y) => fp.multiply(x, y),
    fmulx: (fp, x, y) => fp.multiplyExtended(x, y),
    fdiv: (fp, x, y) => fp.divide(x, y),
    fmax: (fp, x, y) => fp.maximum(x, y),
    fmin: (fp, x, y) => fp.minimum(x, y),
    fmaxnm: (fp, x, y) => fp.maximumNumber(x, y),
    fminnm: (fp, x, y) => fp.minimumNumber(x, y),
    fnmul: (fp, x, y) => fp.negate(fp.multiply(x, y)),
    fabd: (fp, x, y) => fp.absolute(fp.subtract(x, y)),
    frecps: (fp, x, y) => fp.reciprocalStep(fp.negate(x), y),
    frsqrts: (fp, x, y) => fp.reciprocalRootStep(fp.negate(x), y),
  };
`);

/** Magnitudes sort as their bits do. Of FPCR only DN applies. */
const magnitudes = library(
  js`
  const ofMagnitudes = (choose, x, y, format) => {
    const sizes = [x, y].map((bits) => unsigned(bits, format.bits - 1));
    const areNumbers = max(...sizes) <= infinityBits(format);
    const signals = (bits) => isNaNBits(bits, format) && (bits & quietBit(format)) === 0;
    const ordinary = () => {
      speculate(areNumbers);
      return choose(...sizes);
    };
    return orElse(ordinary, () => {
      if (signals(x) || signals(y)) raise(IOC);
      const chosen = signals(x) || (isNaNBits(x, format) && !signals(y)) ? x : y;
      return (fpcr & DN ? infinityBits(format) : chosen) | quietBit(format);
    });
  };
`,
  reals,
);

const floatLanewise = segmentwise(
  js`
  const format = elementFormat();
  const fp = floatUnit(format);
  const coefficient = (series) => (imm < series.length ? series[imm] : 0);

  const compute = (x, y) => {
    if (op === 'fscale') return fp.scale(x, signed(y, esize));
    if (op === 'famax' || op === 'famin') return ofMagnitudes(op === 'famax' ? max : min, x, y, format);
    if (op === 'ftsmul') {
      const square = fp.multiply(x, x);
      return bit(y, 0) && !fp.isNaN(square) ? fp.negate(square) : square;
    }
    if (op === 'ftmad') {
      const [sine, cosine] = SERIES_COEFFICIENTS[esize].map(coefficient);
      return fp.multiplyAdd(bit(y, esize - 1) ? cosine : sine, x, fp.absolute(y));
    }
    return BINARY_OPERATIONS[op](fp, x, y);
  };

  const seriesFactor = (x, y) => {
    const factor = bit(y, 0) ? encodeReal(1.0, format) : x;
    return sparingNaN(factor, factor ^ (bit(y, 1) ? signBit(format) : 0), format);
  };

  setFloats(n, (e) => (op === 'ftssel' ? seriesFactor(...sourcePair(e)) : compute(...sourcePair(e))));
`,
  reals,
  floatUnits,
  floatSources,
  floatResults,
  binaryOperations,
  magnitudes,
  { SERIES_COEFFICIENTS },
);

// A change of sign keeps to bits, since a signalling NaN would turn quiet as a real.
const floatUnary = segmentwise(
  js`
  const format = floatFormat(esize);
  const OPERATIONS = {
    fabs: (x) => sparingNaN(x, unsigned(x, esize - 1), format),
    fneg: (x) => sparingNaN(x, x ^ signBit(format), format),
    fsqrt: (x) => floatUnit(format).squareRoot(x),
  };
  setFloats(d, (e) => OPERATIONS[op](z(n, e, esize)));
`,
  floatResults,
  reals,
  floatUnits,
);

const floatClamp = segmentwise(
  js`
  const fp = floatUnit(elementFormat());
  setActive((e) => {
    const [low, x, high] = [n, d, m].map((register) => z(register, e, esize));
    return fp.minimumNumber(fp.maximumNumber(low, x), high);
  });
`,
  floatUnits,
  floatSources,
);

export const ARITHMETIC_TEMPLATES: Templates<typeof ARITHMETIC_FORMATS> = { floatLanewise, floatUnary, floatClamp };
