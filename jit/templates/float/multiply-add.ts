import type { MULTIPLY_ADD_FORMATS } from '../../../src/isa/float/multiply-add.js';
import { js, segmentwise, type Templates, template } from '../template.js';
import { floatResults } from './results.js';
import { floatSources, floatUnits } from './unit.js';

const floatMultiplyAdd = segmentwise(
  js`
  const fp = floatUnit(elementFormat());
  setFloats(a, (e) => {
    const [addend, x, y] = [z(a, e, esize), ...sourcePair(e)];
    return fp.multiplyAdd(negate2 ? fp.negate(addend) : addend, negate ? fp.negate(x) : x, y);
  });
`,
  floatUnits,
  floatSources,
  floatResults,
);

const floatMatrix = template(
  js`
  const fp = floatUnit(elementFormat());
  const read = (register, e) => z(register, e, esize);
  const element = (e) => {
    const [row, column] = [e & ~1, (e & ~3) + 2 * (e & 1)];
    const [first, second] = times(2, (k) => fp.multiply(read(n, row + k), read(m, column + k)));
    return fp.add(read(a, e), fp.add(first, second));
  };
  const matrices = VL / (4 * esize);
  if (matrices === 0) interpret();
  else setZ(d, esize, times(4 * matrices, element));
`,
  floatUnits,
  floatSources,
);

export const MULTIPLY_ADD_TEMPLATES: Templates<typeof MULTIPLY_ADD_FORMATS> = { floatMultiplyAdd, floatMatrix };
