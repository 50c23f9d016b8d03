import type { NARROW_FORMATS } from '../../../src/isa/widening/narrow.js';
import { js, type Library, library, opening, segmentwise, type Template, type Templates } from '../template.js';
import { SHAPE_NAMES, shapes } from './shapes.js';

export const narrowing: Library = library(
  js`
  const narrowed = (first, second = 0) => {
    let value = extended(first, ssize, signed);
    if (op === 'add') value += second;
    if (op === 'sub') value -= second;
    // Adding the last bit shifted out needs no wider value, as adding a half before the shift would.
    value = (value >> shift) + (rounding ? (value >> max(shift - 1, 0)) & 1 : 0);
    return op === 'saturate' ? saturateResult(value, signed2) : value;
  };
`,
  shapes,
);

/** All shifts share a form, but for one by a whole doubleword. */
export const anyShift = (closed: Template): Template => opening(['imm', 'shift'], closed, { shift: [64] });

export const NARROW_TEMPLATES: Templates<typeof NARROW_FORMATS> = {
  narrow: anyShift(
    segmentwise(
      js`
    const result = (e, register = n) => narrowed(z(register, e, ssize), z(m, e, ssize));
    if (count > 1) setZ(d, ssize, (e) => join(times(count, (member) => result(e, n + member)), esize));
    else if (variant === HALVES) setHalf(result);
    else setInterleaved(result);
  `,
      narrowing,
      shapes,
      SHAPE_NAMES,
    ),
  ),
};
