import { BANKS, type MOVE_FORMATS } from '../../../src/isa/permute/moves.js';
import { js, library, segmentwise, type Templates, template } from '../template.js';

const insertion = library(
  js`const inserted = () => (mode === BANKS.GENERAL ? unsigned(x(n), esize) : z(n, imm, esize));`,
  {
    BANKS,
  },
);

export const MOVE_TEMPLATES: Templates<typeof MOVE_FORMATS> = {
  copy: segmentwise(js`setActive((e) => z(n, e, esize));`),
  selectLanes: segmentwise(js`setZ(d, esize, (e) => (active(g, e, esize) ? z(n, e, esize) : z(m, e, esize)));`),
  broadcastGeneral: segmentwise(js`setActive(() => x(n));`),
  broadcastElement: template(js`setActive(() => (index < VL / esize ? z(n, index, esize) : 0));`),
  broadcastInSegments: segmentwise(js`setActive((e) => z(n, e - (e % (128 / esize)) + index, esize));`),
  insertElement: template(js`setZ(d, esize, (e) => (e === index ? inserted() : z(d, e, esize)));`, insertion),
  shiftElementIn: template(js`setActive((e) => (e === 0 ? inserted() : z(d, e - 1, esize)));`, insertion),

  extractElement: template(js`setX(d, extended(z(n, index, esize), esize, signed), ssize);`),
};
