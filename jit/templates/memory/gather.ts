import type { GATHER_FORMATS } from '../../../src/isa/memory/gather.js';
import { VECTOR_BASE } from '../../../src/isa/memory/shared.js';
import { js, library, segmentwise, type Templates } from '../template.js';
import { transfers } from './transfer.js';

const scattered = library(
  js`
    const addressOf = (e) =>
      unsigned(
        mode === VECTOR_BASE ? z(n, e, esize) + x(m) + imm : smallX(n) + (extended(z(m, e, esize), ssize, signed2) << shift),
        64,
      );
  `,
  { VECTOR_BASE },
);

export const GATHER_TEMPLATES: Templates<typeof GATHER_FORMATS> = {
  gather: segmentwise(
    js`setZ(d, esize, (e) => (active(g, e, esize) ? loadElement(readable(addressOf(e), msize / 8), 0) : 0));`,
    transfers,
    scattered,
  ),

  scatter: segmentwise(
    js`
      for (let e = 0; e < width / esize; e++) {
        if (active(g, e, esize)) store(writable(addressOf(e), msize / 8), 0, msize / 8, z(d, e, esize));
      }
    `,
    scattered,
  ),
};
