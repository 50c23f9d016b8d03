import type { CLEARING_FORMATS } from '../../../src/isa/sme/moves.js';
import { js, segmentwise, type Templates } from '../template.js';

export const MOVE_TEMPLATES: Templates<typeof CLEARING_FORMATS> = {
  moveAndClear: segmentwise(js`
    setActive((e) => z(n, e, esize));
    setZ(n, esize, () => 0);
  `),
};
