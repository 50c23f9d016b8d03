import { type COMPARE_FORMATS, COMPARED } from '../../../src/isa/predicate/compare.js';
import { js, library, segmentwise, type Templates } from '../template.js';
import { masks } from './masks.js';

const tests = library(
  js`
  const testActive = (test) =>
    setResult(governing(), join(times(width / esize, (e) => active(g, e, esize) & test(e)), esize / 8));
`,
  masks,
);

/** Compares all the bytes or halfwords of a word at once. Each one's answer is its top bit. */
const packed = library(js`
  const lowest = ones(32) / ones(esize);
  const tops = lowest << (esize - 1);
  const rest = ones(32) ^ tops;

  const differ = (u, v) => (((u ^ v) & rest) + rest) | (u ^ v);
  // Where the top bits agree, the borrow from the rest decides.
  const below = (u, v) => ((u ^ v) & (signed ? u : v)) | ~((u ^ v) | ((u | tops) - (v & rest)));
  const PACKED_RELATIONS = {
    eq: (u, v) => ~differ(u, v),
    ne: differ,
    lt: below,
    le: (u, v) => ~below(v, u),
    gt: (u, v) => below(v, u),
    ge: (u, v) => ~below(u, v),
  };

  /** A word's four predicate bits. The product moves each top bit to its place among the highest four. */
  const gatherTops = (answers) => unsigned(((answers & tops) >> (esize - 1)) * (esize === 8 ? 0x10204080 : 0x10004000), 32) >> 28;
`);

export const COMPARE_TEMPLATES: Templates<typeof COMPARE_FORMATS> = {
  compareToPredicate: segmentwise(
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
    if (esize < 32 && mode !== COMPARED.WIDE) {
      const other = (word) => (mode === COMPARED.IMMEDIATE ? unsigned(imm, esize) * lowest : z(m, word, 32));
      const nibbles = times(width / 32, (word) => gatherTops(PACKED_RELATIONS[op](z(n, word, 32), other(word))));
      const mask = times(width / esize, (e) => active(g, e, esize)).every((it) => isConstant(it) && it) ? elementBits(esize) : governing();
      setResult(governing(), join(nibbles, 4) & mask);
    } else testActive((e) => RELATIONS[op](element(n, e, esize), second(e)));
  `,
    packed,
    tests,
    masks,
    { COMPARED },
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
