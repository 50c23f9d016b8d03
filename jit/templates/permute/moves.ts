import { BANKS, type MOVE_FORMATS } from '../../../src/isa/permute/moves.js';
import { js, library, segmentwise, type Templates, template } from '../template.js';
import { words } from './words.js';

const insertion = library(
  js`const inserted = () => (mode === BANKS.GENERAL ? unsigned(x(n), esize) : z(n, imm, esize));`,
  {
    BANKS,
  },
);

export const MOVE_TEMPLATES: Templates<typeof MOVE_FORMATS> = {
  copy: segmentwise(
    js`
    if (goesByWords()) setZ(d, 32, (word) => z(n, word, 32));
    else setActive((e) => z(n, e, esize));
  `,
    words,
  ),

  selectLanes: segmentwise(
    js`
    if (goesByWords()) setZ(d, 32, (word) => z(n, word, 32));
    else setZ(d, esize, (e) => (active(g, e, esize) ? z(n, e, esize) : z(m, e, esize)));
  `,
    words,
  ),

  broadcastGeneral: segmentwise(js`broadcast(x(n));`, words),

  broadcastElement: template(js`broadcast(index < VL / esize ? z(n, index, esize) : 0);`, words),

  broadcastInSegments: segmentwise(
    js`
    if (width <= 128) broadcast(z(n, index, esize));
    else setActive((e) => z(n, e - (e % (128 / esize)) + index, esize));
  `,
    words,
  ),

  insertElement: template(
    js`
    const size = max(esize, 32);
    const at = (index * esize) % size;
    const replace = (old) => (esize === size ? inserted() : (old & ~(ones(esize) << at)) | (inserted() << at));
    setZ(d, size, (e) => (e === (index * esize) / size ? replace(z(d, e, size)) : z(d, e, size)));
  `,
    insertion,
  ),

  shiftElementIn: template(js`setActive((e) => (e === 0 ? inserted() : z(d, e - 1, esize)));`, insertion),

  extractElement: template(js`setX(d, extended(z(n, index, esize), esize, signed), ssize);`),
};
