import type { MOVE_FORMATS } from '../../../src/isa/predicate/moves.js';
import { counters } from '../memory/counter.js';
import { js, library, type Templates, template } from '../template.js';

const groups = library(js`
  /** The even-numbered groups of a size among some bits. */
  const evenGroups = (group, bits = 32) => ones(bits) / ((1 << group) + 1);
  const stepsFor = (sizes, group) => sizes.filter((size) => size >= group);

  /** Moves the groups in one half of a predicate to the even-numbered places. */
  const spreadHalf = (register, group) => {
    const half = unsigned(p(register) >> ((part * VL) / 16), VL / 16);
    const spread = (bits) =>
      stepsFor([8, 4, 2, 1], group).reduce((value, step) => (value | (value << step)) & evenGroups(step), bits);
    return join(split(half, 16, (VL + 128) / 256).map(spread), 32);
  };

  /** Packs the even-numbered groups of a word into 16 bits. */
  const pack = (word, group) =>
    stepsFor([1, 2, 4, 8], group).reduce(
      (value, step) => (value | (value >> step)) & evenGroups(2 * step),
      word & evenGroups(group),
    );
`);

export const MOVE_TEMPLATES: Templates<typeof MOVE_FORMATS> = {
  interleavePredicates: template(
    js`
    const group = esize / 8;
    const chosen = (register) => (p(register) >> (part * group)) & evenGroups(group, VL / 8);
    const INTERLEAVINGS = {
      zip: () => spreadHalf(n, group) | (spreadHalf(m, group) << group),
      uzp: () => join(split(join([n, m].map(chosen), VL / 8), 32, VL / 128).map((word) => pack(word, group)), 16),
      trn: () => chosen(n) | (chosen(m) << group),
    };
    setP(d, INTERLEAVINGS[op]());
  `,
    groups,
  ),

  reversePredicate: template(js`
    const count = (VL + 511) / 512;
    const words = split(p(n), 64, count).reverse().map((word) => reverseWithin(word, 64, esize / 8, 64));
    setP(d, join(words, 64) >> (64 * count - VL / 8));
  `),

  unpackPredicate: template(js`setP(d, spreadHalf(n, 1));`, groups),

  predicateFromCounter: template(
    js`for (let i = 0; i < count; i++) setP((d + i) % 16, counterPredicate(n, index * count + i) & elementBits(esize));`,
    counters,
  ),

  selectPredicate: template(js`
    const elements = VL / esize;
    const position = x(a, 32) + index;
    const isPowerOfTwo = (elements & (elements - 1)) === 0;
    const e = isPowerOfTwo ? position & (elements - 1) : position - quotient(position, elements, 64, false) * elements;
    setP(d, bit(p(m), unsigned(e * (esize / 8), 8)) ? p(n) : 0);
  `),

  predicateFromVector: template(js`
    const start = (index * VL) / esize;
    if (esize === 8) setP(d, join(times((VL + 511) / 512, (i) => z(n, i, 64)), 64));
    else setPredicate(d, esize, (e) => bit(z(n, (start + e) / 32, 32), (start + e) % 32));
  `),

  predicateToVector: template(
    js`
    const elements = VL / esize;
    const start = index * elements;
    let bits = p(n);
    for (let length = VL / 8; length > elements; length /= 2)
      bits = join(split(bits, 32, (length + 31) / 32).map((word) => pack(word, 1)), 16);
    const field = bits << start;
    const kept = index === 0 ? 0 : ~(ones(elements) << start);
    setZ(d, 64, (word) => (z(d, word, 64) & (kept >> (64 * word))) | (field >> (64 * word)));
  `,
    groups,
  ),
};
