import { type COUNT_FORMATS, COUNTED } from '../../../src/isa/predicate/counts.js';
import { PATTERNS } from '../../../src/isa/predicate/spellers.js';
import { counters } from '../memory/counter.js';
import { js, library, opening, type Templates, template } from '../template.js';
import { masks } from './masks.js';

const counts = library(
  js`
  const patternCount = () => {
    const elements = VL / esize;
    if (pattern === PATTERNS.ALL) return elements;
    if (pattern === PATTERNS.MUL3) return (elements / 3) * 3;
    if (pattern === PATTERNS.MUL4) return elements & ~3;
    if (pattern === PATTERNS.POW2) return 1 << (31 - countLeadingZeros(elements, 32));
    const wanted = pattern <= 8 ? pattern : 1 << (pattern - 5);
    return wanted <= elements ? wanted : 0;
  };

  const counted = () => {
    if (mode === COUNTED.PATTERN) return patternCount();
    if (mode === COUNTED.PREDICATE) return countOnes(governing() & p(m), VL / 8);
    return countOfCounter(m, count);
  };

  // Limiting the value first keeps the sum within its own size.
  const plusCount = (value, bits) => {
    const amount = counted() * imm;
    if (op === 'add') return negate ? value - amount : value + amount;
    const [lowest, highest] = [-1, 1].map((sign) => saturate(sign << bits, bits, signed));
    const own = extended(value, bits, signed);
    const limit = extended(negate ? lowest + amount : highest - amount, bits, signed);
    return negate ? max(own, limit) - amount : min(own, limit) + amount;
  };
`,
  masks,
  counters,
  { PATTERNS, COUNTED },
);

export const COUNT_TEMPLATES: Templates<typeof COUNT_FORMATS> = {
  predicateFromPattern: template(
    js`
    const length = patternCount();
    setP(d, firstElements(length));
    if (setsFlags) setFlags(length !== 0, length === 0, length === 0, false);
  `,
    masks,
    counts,
  ),

  fullCounter: template(js`setP(d, 0x8000 | (esize / 8));`),

  addCount: opening(['imm'], template(js`setX(d, plusCount(x(n, ssize), ssize));`, counts)),

  addCountToLanes: opening(['imm'], template(js`setActive((e) => plusCount(z(n, e, esize), esize));`, counts)),
};
