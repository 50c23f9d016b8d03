import { HALVES, INDEXED, INTERLEAVED, WIDE } from '../../../src/isa/widening/shapes.js';
import { js, type Library, library } from '../template.js';

export const SHAPE_NAMES = { HALVES, INDEXED, INTERLEAVED, WIDE } as const;

/** Where the narrow elements that go with a wide one are found, and where they are put. */
export const shapes: Library = library(
  js`
  const narrowIndex = (e, which) => (variant === INTERLEAVED ? (esize / ssize) * e + which : (which * width) / esize + e);
  const secondNarrowIndex = (e) => (mode === INDEXED ? (esize / ssize) * (e - (e % (128 / esize))) + index : narrowIndex(e, part2));
  const secondGroup = (e, bits) => (mode === INDEXED ? e - (e % (128 / bits)) + index : e);

  // In a vertical product, each register of a list gives one element of a group.
  const groupElement = (e, i, length) => (count > 1 ? z(n + i, e * length + part, ssize) : z(n, e * length + i, ssize));

  // The registers from n on are one long vector.
  const listElement = (e) => {
    const [at, lanes] = [(part * VL) / esize + e, VL / ssize];
    return z(n + at / lanes, at % lanes, ssize);
  };

  const setHalf = (compute) => {
    const kept = (64 * part) / esize;
    setZ(d, esize, (e) => (e < kept ? z(d, e, esize) : compute(e - kept)));
  };

  const setInterleaved = (compute) =>
    setZ(d, 2 * esize, (pair) => (part ? join([z(d, 2 * pair, esize), compute(pair)], esize) : unsigned(compute(pair), esize)));

  // Only AdvSIMD records saturation.
  const saturateResult = (value, isSigned) => {
    const result = saturate(value, esize, isSigned);
    if (!scalable && result !== value) raise(QC);
    return result;
  };
`,
  SHAPE_NAMES,
);
