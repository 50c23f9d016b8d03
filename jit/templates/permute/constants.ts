import { type CONSTANT_FORMATS, SEQUENCE } from '../../../src/isa/permute/constants.js';
import { js, segmentwise, type Templates } from '../template.js';
import { words } from './words.js';

export const CONSTANT_TEMPLATES: Templates<typeof CONSTANT_FORMATS> = {
  broadcastConstant: segmentwise(js`broadcast(constant);`, words),

  sequence: segmentwise(
    js`
    const step = mode & SEQUENCE.STEP_IN_REGISTER ? x(m) : imm2;
    const start = (mode & SEQUENCE.START_IN_REGISTER ? x(n) : imm) + firstLane(esize) * step;
    setActive((e) => start + e * step);
  `,
    { SEQUENCE },
  ),
};
