import { type COMPARE_FORMATS, COMPARED } from '../../../src/isa/predicate/compare.js';
import { js, library, opening, segmentwise, type Templates } from '../template.js';
import { masks } from './masks.js';

const tests = library(
  js`
  const testActive = (test) =>
    setResult(governing(), join(times(width / esize, (e) => active(g, e, esize) && test(e)), esize / 8));
`,
  masks,
);

export const COMPARE_TEMPLATES: Templates<typeof COMPARE_FORMATS> = {
  compareToPredicate: opening(
    ['imm'],
    segmentwise(
      js`
    const RELATIONS = {
      eq: (u, v) => u === v,
      ne: (u, v) => u !== v,
      lt: (u, v) => u < v,
      le: (u, v) => u <= v,
      gt: (u, v) => u > v,
      ge: (u, v) => u >= v,
    };
    const element = (register, e, size) => extended(z(register, e, size), size, signed);
    const second = (e) => {
      if (mode === COMPARED.IMMEDIATE) return imm;
      return mode === COMPARED.WIDE ? element(m, (e * esize) / 64, 64) : element(m, e, esize);
    };
    testActive((e) => RELATIONS[op](element(n, e, esize), second(e)));
  `,
      tests,
      { COMPARED },
    ),
  ),

  // A word at a time: subtracting one from every element borrows into a clear top bit only if one of them is zero.
  matchInSegment: segmentwise(
    js`
    const lowBits = ones(32) / ones(esize);
    testActive((e) => {
      const key = z(n, e, esize) * lowBits;
      const differences = times(4, (word) => key ^ z(m, 4 * ((e * esize) / 128) + word, 32));
      const borrows = differences.reduce((bits, word) => bits | ((word - lowBits) & ~word), 0);
      const hits = borrows & (lowBits << (esize - 1));
      return negate ? hits === 0 : hits !== 0;
    });
  `,
    tests,
  ),
};
