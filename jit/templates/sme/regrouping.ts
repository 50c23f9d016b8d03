import type { OWN_REGROUPING_FORMATS } from '../../../src/isa/sme/regrouping.js';
import { conversions } from '../convert/conversions.js';
import { counters } from '../memory/counter.js';
import { js, segmentwise, type Templates, template } from '../template.js';
import { anyShift, narrowing } from '../widening/narrow.js';
import { SHAPE_NAMES, shapes } from '../widening/shapes.js';

export const REGROUPING_TEMPLATES: Templates<typeof OWN_REGROUPING_FORMATS> = {
  narrowList: anyShift(template(js`setActive((e) => narrowed(listElement(e)));`, narrowing, shapes)),

  convertList: template(
    js`
    if (variant === HALVES) setActive((e) => convert(listElement(e)));
    else setZ(d, ssize, (e) => join(times(2, (member) => convert(z(n + member, e, ssize))), esize));
  `,
    conversions,
    shapes,
    SHAPE_NAMES,
  ),

  interleaveFour: template(js`
    const lanes = VL / esize;
    const zipped = (at) => z(n + (at % 4), at / 4, esize);
    const inOrder = (at) => z(n + at / lanes, at % lanes, esize);
    if (lanes < 4) interpret();
    else setActive((e) => (op === 'zip' ? zipped(part * lanes + e) : inOrder(4 * e + part)));
  `),

  selectCounted: segmentwise(
    js`
    const mask = counterPredicate(g, part);
    setZ(d, esize, (e) => (bit(mask, (e * esize) / 8) ? z(n, e, esize) : z(m, e, esize)));
  `,
    counters,
  ),
};
