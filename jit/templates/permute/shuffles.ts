import type { SHUFFLE_FORMATS } from '../../../src/isa/permute/shuffles.js';
import { js, library, segmentwise, type Templates, template } from '../template.js';
import { shapes } from '../widening/shapes.js';

const shuffles = library(js`
  /** Fills each span of the result from the same span of the sources, whose elements are numbered n's then m's. */
  const shuffle = (span, size, route) => {
    const length = min(span, width) / size;
    setZ(d, size, (e) => {
      const base = e - (e % length);
      const source = (at) => (at < length ? z(n, base + at, size) : z(m, base + at - length, size));
      return route(source, e - base, length);
    });
  };

  const ROUTES = {
    zip: (e, pairs) => [e % 2, part * pairs + e / 2],
    uzp: (e, pairs) => [e / pairs, 2 * (e % pairs) + part],
    trn: (e) => [e % 2, (e & ~1) + part],
  };

  /** The last of an odd number of quadwords belongs to no pair, and becomes zero. */
  const interleave = (span) =>
    shuffle(span, esize, (source, e, length) => {
      const [register, at] = ROUTES[op](e, length / 2);
      return (e | 1) < length ? source(register * length + at) : 0;
    });

  const slide = (span) => shuffle(span, 8, (source, e) => source(e + (imm < span / 8 ? imm : 0)));
`);

export const SHUFFLE_TEMPLATES: Templates<typeof SHUFFLE_FORMATS> = {
  interleave: template(
    js`
    if (VL < 2 * esize) interpret();
    else interleave(VL);
  `,
    shuffles,
  ),
  interleaveInSegments: segmentwise(js`interleave(128);`, shuffles),
  slide: template(js`slide(VL);`, shuffles),
  slideInSegments: segmentwise(js`slide(128);`, shuffles),

  reverseElements: template(js`setActive((e) => z(n, VL / esize - 1 - e, esize));`),

  swapDoublewords: segmentwise(js`setActive((e) => join([z(n, 2 * e + 1, 64), z(n, 2 * e, 64)], 64));`),

  unpack: template(js`setActive((e) => extended(listElement(e), ssize, signed));`, shapes),
};
