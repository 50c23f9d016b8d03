import { type CONSTANT_FORMATS, SEQUENCE } from '../../../src/isa/permute/constants.js';
import { js, opening, segmentwise, type Templates } from '../template.js';

export const CONSTANT_TEMPLATES: Templates<typeof CONSTANT_FORMATS> = {
  broadcastConstant: opening(['constant', 'imm', 'shift'], segmentwise(js`setActive(() => constant);`)),
  sequence: opening(
    ['imm'],
    segmentwise(
      js`
    const step = mode & SEQUENCE.STEP_IN_REGISTER ? x(m) : imm2;
    const start = (mode & SEQUENCE.START_IN_REGISTER ? x(n) : imm) + firstLane(esize) * step;
    setActive((e) => start + e * step);
  `,
      { SEQUENCE },
    ),
  ),
};
