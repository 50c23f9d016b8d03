import type { ORDERED_FORMATS } from '../../../src/isa/base/ordered.js';
import { js, type Templates } from '../template.js';
import { atomic } from './atomics.js';

export const ORDERED_TEMPLATES: Omit<Templates<typeof ORDERED_FORMATS>, 'orderedTransfer'> = {
  orderedLane: atomic(js`
    if (op === 'load') {
      const [value] = loadValues(readable(atomicAddress(), 8));
      setZ(d, 64, times(2, (e) => (e === index ? value : z(d, e, 64))));
    } else store(writable(atomicAddress(), 8), 0, 8, z(d, index, 64));
  `),
};
