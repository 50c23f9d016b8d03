import type { PERMUTE_FORMATS } from '../../../src/isa/permute/index.js';
import type { Templates } from '../template.js';
import { CONSTANT_TEMPLATES } from './constants.js';
import { LOOKUP_TEMPLATES } from './lookups.js';
import { MOVE_TEMPLATES } from './moves.js';
import { SHUFFLE_TEMPLATES } from './shuffles.js';

export const PERMUTE_TEMPLATES: Templates<typeof PERMUTE_FORMATS> = {
  ...CONSTANT_TEMPLATES,
  ...MOVE_TEMPLATES,
  ...SHUFFLE_TEMPLATES,
  ...LOOKUP_TEMPLATES,
};
