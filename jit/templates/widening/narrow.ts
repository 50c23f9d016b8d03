import type { NARROW_FORMATS } from '../../../src/isa/widening/narrow.js';
import { js, opening, segmentwise, type Templates } from '../template.js';
import { SHAPE_NAMES, shapes } from './shapes.js';

export const NARROW_TEMPLATES: Templates<typeof NARROW_FORMATS> = {
  narrow: opening(
    ['imm', 'shift'],
    segmentwise(
      js`
    const narrowed = (e, register = n) => {
      let value = extended(z(register, e, ssize), ssize, signed);
      if (op === 'add') value += z(m, e, ssize);
      if (op === 'sub') value -= z(m, e, ssize);
      // Adding the last bit shifted out needs no wider value, as adding a half before the shift would.
      value = (value >> shift) + (rounding ? (value >> max(shift - 1, 0)) & 1 : 0);
      return op === 'saturate' ? saturateResult(value, signed2) : value;
    };
    if (count === 2) setZ(d, 2 * esize, (pair) => join([narrowed(pair), narrowed(pair, n + 1)], esize));
    else if (variant === HALVES) setHalf(narrowed);
    else setInterleaved(narrowed);
  `,
      shapes,
      SHAPE_NAMES,
    ),
  ),
};
