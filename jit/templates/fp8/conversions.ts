import { E4M3, E5M2, RESULT_FORMAT, RESULT_SCALE, RESULT_SCALE_BITS } from '../../../src/core/fp8-mode.js';
import { FPMR } from '../../../src/core/layout.js';
import { type FP8_CONVERSION_FORMATS, SILENT } from '../../../src/isa/fp8/conversions.js';
import { FP8_NARROWINGS, FP8_WIDENINGS } from '../../runtime/floats/fp8.js';
import { reals } from '../float/reals.js';
import { js, library, segmentwise, type Templates, template } from '../template.js';
import { SHAPE_NAMES, shapes } from '../widening/shapes.js';
import { fp8Values } from './values.js';

const conversions = library(
  js`
  // Only a half can be too coarse for the scaled value.
  const widened = (bits) => {
    const ordinary = () => {
      const value = fround(valueOf(bits, mode) * fround(scaleOf([mode], op)));
      speculate((op === 'half' ? nearestSubnormal(value, HALF) : value) === value && hasFormat(mode));
      return encodeReal(value, op === 'half' ? HALF : BFLOAT);
    };
    return orElse(ordinary, () => unsigned(invoke(FP8_WIDENINGS[op][imm], bits, formatOf(mode), powerOf(mode, op)), 16));
  };

  const widen = () => times(count, (member) => setZ((d + member) % 32, 16, (e) => widened(z(n, narrowIndex(e, part + member), 8))));

  // Adding a single whose last place is the result's rounds to that place, and leaves the result's digits in its low bits.
  const nearestByte = (bits) => {
    const from = { half: HALF, bfloat: BFLOAT, single: SINGLE }[op];
    const format = unsigned(x(FPMR) >> RESULT_FORMAT, 3);
    const either = (choose) => (format === E5M2 ? choose(2, 15, 0x7b) : choose(3, 7, 0x7e));
    const scale = real((1023 + signed(x(FPMR) >> RESULT_SCALE, RESULT_SCALE_BITS[op])) << 52, 64);
    const value = decodeReal(bits, from);
    const size = fround(abs(value) * fround(scale));
    const smallest = either((_, bias) => (128 - bias) << 23);
    const binade = max(realBits(size, 32) & infinityBits(SINGLE), smallest);
    const shifter = unsigned(binade + either((digits) => (23 - digits) << 23), 32);
    const shifted = fround(size + real(shifter, 32));
    const byte = either((digits) => unsigned(binade - smallest, 31) >> (23 - digits)) + unsigned(realBits(shifted, 32), 5);
    // Under AH a number is tiny only if it would be after rounding to the full precision.
    const isTiny = size < real(smallest - (fpcr & AH ? either((digits) => 1 << (22 - digits)) : 0), 32);
    const isInRange = size < 2.0 ** 16 && byte <= either((_, __, largest) => largest);
    const isOrdinary = isInRange && (size > SINGLE.smallest || value === 0.0) && format <= E4M3;
    speculate(isOrdinary);
    if (imm !== SILENT && isOrdinary && fround(shifted - real(shifter, 32)) !== size) {
      raise(IXC);
      if (isTiny) raise(UFC);
    }
    return ((bits >> (ssize - 8)) & 0x80) | byte;
  };

  const narrowed = (member, e) => {
    const bits = z(scalable ? (n + member) % 32 : [n, m][member], e, ssize);
    return unsigned(orElse(() => nearestByte(bits), () => invoke(FP8_NARROWINGS[op][imm], bits, x(FPMR, 32))), 8);
  };

  const narrow = () => {
    const share = (width - 64 * part) / 8 / count;
    if (variant === HALVES) return setHalf((e) => narrowed(e / share, e % share));
    // A source's byte may share a halfword with one that is zeroed or kept.
    const placed = (member, e) => (part ? join([z(d, 4 * e + 2 * member, 8), narrowed(member, e)], 8) : narrowed(member, e));
    setZ(d, ssize, (e) => join(times(count, (member) => placed(member, e)), ssize / count));
  };
`,
  reals,
  fp8Values,
  shapes,
  SHAPE_NAMES,
  { E4M3, E5M2, RESULT_FORMAT, RESULT_SCALE, RESULT_SCALE_BITS, SILENT },
  { FPMR, FP8_NARROWINGS, FP8_WIDENINGS },
);

export const FP8_CONVERSION_TEMPLATES: Templates<typeof FP8_CONVERSION_FORMATS> = {
  fp8Widen: segmentwise(js`widen();`, conversions),
  fp8WidenAcross: template(js`widen();`, conversions),
  fp8Narrow: segmentwise(js`narrow();`, conversions),
  fp8NarrowAcross: template(js`narrow();`, conversions),
};
