import type { COMPARE_FORMATS } from '../../../src/isa/float/compare.js';
import { FLOAT_SOURCE } from '../../../src/isa/float/shapes.js';
import { js, library, opening, segmentwise, type Templates, template } from '../template.js';
import { reals } from './reals.js';
import { floatResults } from './results.js';
import { floatSources } from './unit.js';

// Reals compare as Arm's numbers do in every mode, so only the flags need care.
const comparisons = library(
  js`
  const isSignalling = (bits, format) => isNaNBits(bits, format) && (bits & quietBit(format)) === 0;

  const comparands = (e, signals) => {
    const format = floatFormat(esize);
    const [first, second] = sourcePair(e);
    const [x, y] = [readReal(first, format), readReal(second, format)];
    const isOrdered = x === x && y === y;
    if (!careful) speculate(isOrdered);
    else if (!isOrdered && (signals || isSignalling(first, format) || isSignalling(second, format))) raise(IOC);
    if (careful && isAlternate() && subnormalsOf(format).areReported && isOrdered && (isSubnormal(x, format) || isSubnormal(y, format))) raise(IDC);
    return { x, y, isUnordered: careful && !isOrdered };
  };

  const TESTS = {
    fcmeq: ({ x, y }) => x === y,
    fcmne: ({ x, y }) => x !== y,
    fcmuo: ({ isUnordered }) => isUnordered,
    fcmge: ({ x, y }) => x >= y,
    fcmgt: ({ x, y }) => x > y,
    facge: ({ x, y }) => abs(x) >= abs(y),
    facgt: ({ x, y }) => abs(x) > abs(y),
  };

  const passes = (e) => TESTS[op](comparands(e, !['fcmeq', 'fcmne', 'fcmuo'].includes(op)));
`,
  reals,
  floatSources,
);

const floatCompareToFlags = template(
  js`
  let [negative, zero, carry, overflow] = [3, 2, 1, 0].map((place) => bit(imm, place));
  if (holds(cond)) {
    const { x, y, isUnordered } = comparands(0, op === 'fcmpe');
    negative = x < y;
    zero = x === y;
    carry = !negative;
    overflow = isUnordered;
  }
  setFlags(negative, zero, carry, overflow);
`,
  comparisons,
);

const floatCompareToMask = segmentwise(
  js`
  const mask = (e) => (passes(e) ? ones(esize) : 0);
  if (mode === FLOAT_SOURCE.constant) setActive(mask);
  else setFloats(m, mask);
`,
  comparisons,
  floatResults,
  { FLOAT_SOURCE },
);

export const COMPARE_TEMPLATES: Templates<typeof COMPARE_FORMATS> = {
  floatCompareToFlags,
  floatSelect: opening(['cond'], template(js`setZ(d, esize, [holds(cond) ? z(n, 0, esize) : z(m, 0, esize)]);`)),
  floatCompareToMask,
  floatCompareToPredicate: segmentwise(
    js`setPredicate(d, esize, (e) => active(g, e, esize) && passes(e));`,
    comparisons,
  ),
};
