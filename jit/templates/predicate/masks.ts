import { js, type Library, library } from '../template.js';

/** Predicates as integers, in which an element is the lowest of its `esize / 8` bits. */
export const masks: Library = library(
  js`
  const governing = () => (g === UNPREDICATED ? elementBits(esize) : p(g) & elementBits(esize));

  const firstElements = (howMany) => ones(howMany * (esize / 8)) & elementBits(esize);

  /** One more than the position of the highest set bit. */
  const bitLength = (mask) => VL / 8 - countLeadingZeros(mask, VL / 8);

  const elementsUpToLast = (mask) => (bitLength(mask) + esize / 8 - 1) >> (28 - countLeadingZeros(esize, 32));

  const setResult = (mask, result) => {
    setP(d, result);
    if (setsFlags) setPredicateFlags(mask, result);
  };
`,
);
