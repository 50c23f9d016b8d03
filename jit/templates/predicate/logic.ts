import type { LOGIC_FORMATS } from '../../../src/isa/predicate/logic.js';
import { js, library, segmentwise, type Templates, template } from '../template.js';
import { masks } from './masks.js';

const breaks = library(js`
  /** Subtracting one changes every bit up to the first hit, and all bits if there is none. */
  const untilBreak = (mask, condition) => {
    const hits = mask & condition;
    return mask & (op === 'after' ? (hits - 1) ^ hits : (hits - 1) & ~hits);
  };

  /** Of two disjoint masks, the greater has the highest bit. */
  const isLastTrue = (mask, value) => (mask & value) > (mask & ~value);
`);

export const LOGIC_TEMPLATES: Templates<typeof LOGIC_FORMATS> = {
  predicateLogic: segmentwise(
    js`
    const mask = governing();
    const LOGIC = {
      and: () => mask & p(n) & p(m),
      bic: () => mask & p(n) & ~p(m),
      eor: () => mask & (p(n) ^ p(m)),
      orr: () => mask & (p(n) | p(m)),
      orn: () => mask & (p(n) | ~p(m)),
      nor: () => mask & ~(p(n) | p(m)),
      nand: () => mask & ~(p(n) & p(m)),
      mov: () => mask & p(n),
      sel: () => (mask & p(n)) | (~mask & p(m)),
      pfalse: () => 0,
    };
    setResult(mask, LOGIC[op]());
  `,
    masks,
  ),

  predicateTest: template(js`setPredicateFlags(p(g), p(n));`),

  predicateBreak: template(js`setResult(p(g), untilBreak(p(g), p(n)) | (zeroing ? 0 : p(d) & ~p(g)));`, masks, breaks),

  propagatedBreak: template(js`setResult(p(g), isLastTrue(p(g), p(n)) ? untilBreak(p(g), p(m)) : 0);`, masks, breaks),

  nextPartition: template(js`setResult(elementBits(8), isLastTrue(p(g), p(n)) ? p(d) : 0);`, masks, breaks),

  firstActive: template(
    js`
    const result = p(d) | (p(g) & -p(g));
    setP(d, result);
    setPredicateFlags(p(g), result);
  `,
  ),

  nextActive: template(
    js`
    const later = governing() & ~ones(bitLength(p(d) & elementBits(esize)));
    setResult(governing(), later & -later);
  `,
    masks,
  ),
};
