import { E4M3, E5M2, SOURCE_FORMATS, SOURCE_SCALE_BITS, SOURCE_SCALES } from '../../../src/core/fp8-mode.js';
import { FPMR } from '../../../src/core/layout.js';
import { js, type Library, library } from '../template.js';

/**
 * The bytes of the first or the second source as reals. E5M2 is the upper byte of a half. E4M3's fields are moved to a
 * half's, which makes each value 256 times too small, and `scaleOf` makes up for that.
 */
export const fp8Values: Library = library(
  js`
  const formatOf = (source) => unsigned(x(FPMR) >> SOURCE_FORMATS[source], 3);
  const powerOf = (source, wide) => unsigned(x(FPMR) >> SOURCE_SCALES[source], SOURCE_SCALE_BITS[wide]);
  const hasFormat = (source) => formatOf(source) <= E4M3;

  const valueOf = (bits, source) => {
    const moved = ((bits & 0x80) << 8) | ((bits & 0x7f) === 0x7f ? 0x7e00 : (bits & 0x7f) << 7);
    return real(formatOf(source) === E5M2 ? bits << 8 : moved, 16);
  };

  const byteOf = (value, source) => {
    const half = realBits(value, 16);
    return value !== value ? 0x7f : formatOf(source) === E5M2 ? half >> 8 : ((half >> 8) & 0x80) | ((half >> 7) & 0x7f);
  };

  // For the product of a value from each of some sources. FPMR has the power for the first of them.
  const scaleOf = (sources, wide) => real((1023 + 8 * sum(sources.map(formatOf)) - powerOf(sources[0], wide)) << 52, 64);
`,
  { E4M3, E5M2, FPMR, SOURCE_FORMATS, SOURCE_SCALES, SOURCE_SCALE_BITS },
);
