import type { COMPLEX_FORMATS } from '../../../src/isa/float/complex.js';
import { js, library, segmentwise, type Templates } from '../template.js';
import { floatSources, floatUnits } from './unit.js';

const rotation = library(
  js`
  // A quarter turn takes (real, imaginary) to (-imaginary, real).
  const rotated = (fp, e, turns = rot) => {
    if (turns === 0) return secondSource(e, 2);
    const other = rotated(fp, e ^ 1, turns - 1);
    return e % 2 === 0 ? fp.negate(other) : other;
  };
`,
  floatSources,
);

const floatComplexAdd = segmentwise(
  js`
  const fp = floatUnit(elementFormat());
  setActive((e) => fp.add(z(n, e, esize), rotated(fp, e)));
`,
  floatUnits,
  floatSources,
  rotation,
);

const floatComplexMultiplyAdd = segmentwise(
  js`
  const fp = floatUnit(elementFormat());
  setActive((e) => {
    const factor = z(n, (e & ~1) + (rot & 1), esize);
    return fp.multiplyAdd(z(a, e, esize), factor, rotated(fp, e));
  });
`,
  floatUnits,
  floatSources,
  rotation,
);

export const COMPLEX_TEMPLATES: Templates<typeof COMPLEX_FORMATS> = { floatComplexAdd, floatComplexMultiplyAdd };
