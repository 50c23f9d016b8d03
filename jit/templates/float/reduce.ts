import type { REDUCE_FORMATS } from '../../../src/isa/float/reduce.js';
import { js, segmentwise, type Templates, template } from '../template.js';
import { binaryOperations } from './arithmetic.js';
import { reals } from './reals.js';
import { floatUnits } from './unit.js';

const floatPairwise = segmentwise(
  js`
  const fp = floatUnit(floatFormat(esize));
  const lanes = width / esize;
  setActive((e) => {
    const [source, at] = scalable ? [e % 2 ? m : n, e & ~1] : [2 * e < lanes ? n : m, (2 * e) % lanes];
    return BINARY_OPERATIONS[op](fp, z(source, at, esize), z(source, at + 1, esize));
  });
`,
  reals,
  floatUnits,
  binaryOperations,
);

const floatReduce = template(
  js`
  const format = floatFormat(esize);
  const fp = floatUnit(format);
  const infinity = infinityBits(format);
  const loser = op === 'fadd' ? 0 : op === 'fmin' || op === 'fminnm' ? infinity : infinity | signBit(format);
  const identity = op === 'fmaxnm' || op === 'fminnm' ? defaultNaN(format) : loser;
  const leaves = width / esize / count;
  const isActive = (e) => e < width / esize && active(g, e, esize);

  // Among numbers, an infinity does as well as a NaN for an inactive element.
  const tree = (first, size) => {
    if (size === 1) return isActive(first) ? z(n, first, esize) : careful ? identity : loser;
    return BINARY_OPERATIONS[op](fp, tree(first, size / 2), tree(first + (size / 2) * count, size / 2));
  };

  const reduce = (e) => {
    if (leaves === 1) return isActive(e) ? z(n, e, esize) : identity;
    const result = tree(e, 1 << (32 - countLeadingZeros(leaves - 1, 32)));
    if (identity === loser || careful) return result;
    return times(leaves, (leaf) => isActive(e + leaf * count)).some((is) => is) ? result : identity;
  };

  setZ(d, esize, times(count, reduce));
`,
  reals,
  floatUnits,
  binaryOperations,
);

// With nothing to add, the start keeps its bits, be it a NaN or a subnormal.
const floatOrderedSum = template(
  js`
  const fp = floatUnit(floatFormat(esize));
  let result = z(n, 0, esize);
  if ((p(g) & elementBits(esize)) !== 0) {
    let total = result;
    for (let e = 0; e < width / esize; e++) {
      if (active(g, e, esize)) total = fp.add(total, z(m, e, esize));
    }
    result = total;
  }
  setZ(d, esize, [result]);
`,
  reals,
  floatUnits,
);

export const REDUCE_TEMPLATES: Templates<typeof REDUCE_FORMATS> = { floatPairwise, floatReduce, floatOrderedSum };
