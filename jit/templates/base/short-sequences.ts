import type { SHORT_SEQUENCE_FORMATS } from '../../../src/isa/base/short-sequences.js';
import { js, type Templates, template } from '../template.js';
import { operands } from './operands.js';

export const SHORT_SEQUENCE_TEMPLATES: Templates<typeof SHORT_SEQUENCE_FORMATS> = {
  generalMeasure: template(js`
    const MEASURES = {
      abs: (value) => abs(signed(value, esize)),
      cnt: (value) => countOnes(value, esize),
      ctz: (value) => esize - countLeadingZeros(unsigned(~value & (value - 1), esize), esize),
    };
    setX(d, MEASURES[op](x(n, esize)), esize);
  `),

  generalExtreme: template(
    js`
    const [choose, isSigned] = { smax: [max, true], smin: [min, true], umax: [max, false], umin: [min, false] }[op];
    setX(d, choose(extended(x(n), esize, isSigned), extended(secondOperand(), esize, isSigned)), esize);
  `,
    operands,
  ),
};
