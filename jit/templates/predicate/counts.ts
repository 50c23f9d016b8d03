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
    return sum(times(count, (vector) => countOnes(counterPredicate(m, vector) & elementBits(esize), VL / 8)));
  };

  const addend = () => counted() * (negate ? -imm : imm);

  const plus = (value, amount, bits) =>
    op === 'add' ? value + amount : saturate(extended(value, bits, signed) + amount, bits, signed);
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

  addCount: opening(['imm'], template(js`setX(d, plus(x(n, ssize), addend(), ssize));`, counts)),

  addCountToLanes: opening(
    ['imm'],
    template(
      js`
    const amount = addend();
    setActive((e) => plus(z(n, e, esize), amount, esize));
  `,
      counts,
    ),
  ),
};
