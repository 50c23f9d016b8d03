import { SOURCE_FORMATS, SOURCE_SCALE_BITS, SOURCE_SCALES } from '../../../src/core/fp8-mode.js';
import { FPMR } from '../../../src/core/layout.js';
import type { FP8_CONVERSION_FORMATS } from '../../../src/isa/fp8/conversions.js';
import { FP8_NARROWINGS, FP8_WIDENINGS } from '../../runtime/floats/fp8.js';
import { js, library, segmentwise, type Templates, template } from '../template.js';
import { SHAPE_NAMES, shapes } from '../widening/shapes.js';

const conversions = library(
  js`
  const widen = () => {
    const format = unsigned(x(FPMR) >> SOURCE_FORMATS[mode], 3);
    const power = unsigned(x(FPMR) >> SOURCE_SCALES[mode], SOURCE_SCALE_BITS[op]);
    for (let member = 0; member < count; member++)
      setZ((d + member) % 32, 16, (e) => invoke(FP8_WIDENINGS[op][imm], z(n, narrowIndex(e, part + member), 8), format, power));
  };

  const narrowed = (member, e) =>
    unsigned(invoke(FP8_NARROWINGS[op][imm], z(scalable ? (n + member) % 32 : [n, m][member], e, ssize), x(FPMR, 32)), 8);

  const narrow = () => {
    const share = (width - 64 * part) / 8 / count;
    if (variant === HALVES) return setHalf((e) => narrowed(e / share, e % share));
    // A source's byte may share a halfword with one that is zeroed or kept.
    const placed = (member, e) => (part ? join([z(d, 4 * e + 2 * member, 8), narrowed(member, e)], 8) : narrowed(member, e));
    setZ(d, ssize, (e) => join(times(count, (member) => placed(member, e)), ssize / count));
  };
`,
  shapes,
  SHAPE_NAMES,
  { FPMR, FP8_NARROWINGS, FP8_WIDENINGS, SOURCE_FORMATS, SOURCE_SCALES, SOURCE_SCALE_BITS },
);

export const FP8_CONVERSION_TEMPLATES: Templates<typeof FP8_CONVERSION_FORMATS> = {
  fp8Widen: segmentwise(js`widen();`, conversions),
  fp8WidenAcross: template(js`widen();`, conversions),
  fp8Narrow: segmentwise(js`narrow();`, conversions),
  fp8NarrowAcross: template(js`narrow();`, conversions),
};
