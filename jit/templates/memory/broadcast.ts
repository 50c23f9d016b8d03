import type { BROADCAST_FORMATS } from '../../../src/isa/memory/broadcast.js';
import { js, opening, segmentwise, type Templates, template } from '../template.js';
import { transfers } from './transfer.js';

export const BROADCAST_TEMPLATES: Templates<typeof BROADCAST_FORMATS> = {
  broadcastLoad: opening(
    ['imm'],
    segmentwise(
      js`
      const value = loadElement(readable(scalarAddress(1), msize / 8), 0);
      setZ(d, esize, (e) => (active(g, e, esize) ? value : 0));
    `,
      transfers,
    ),
  ),

  segmentLoad: opening(
    ['imm'],
    template(
      js`
      if (VL < ssize) return interpret();
      const block = readable(scalarAddress(1), ssize / 8);
      const segment = times(ssize / esize, (e) => (active(g, e, esize) ? loadElement(block, (e * msize) / 8) : 0));
      setZ(d, esize, times(VL / ssize, () => segment).flatMap((elements) => elements));
    `,
      transfers,
    ),
  ),
};
