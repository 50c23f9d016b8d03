import type { MEMORY_FORMATS } from '../../../src/isa/memory/index.js';
import { segmentwise, type Templates } from '../template.js';
import { BROADCAST_TEMPLATES } from './broadcast.js';
import { CONTIGUOUS_TEMPLATES } from './contiguous.js';
import { GATHER_TEMPLATES } from './gather.js';
import { STRUCTURE_TEMPLATES } from './structures.js';

export const MEMORY_TEMPLATES: Templates<typeof MEMORY_FORMATS> = {
  ...CONTIGUOUS_TEMPLATES,
  ...BROADCAST_TEMPLATES,
  ...GATHER_TEMPLATES,
  ...STRUCTURE_TEMPLATES,
  vectorPrefetch: segmentwise(''),
};
