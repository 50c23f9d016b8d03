import type { PREDICATE_FORMATS } from '../../../src/isa/predicate/index.js';
import type { Templates } from '../template.js';
import { COMPARE_TEMPLATES } from './compare.js';
import { COUNT_TEMPLATES } from './counts.js';
import { LOGIC_TEMPLATES } from './logic.js';
import { LOOP_TEMPLATES } from './loops.js';
import { MOVE_TEMPLATES } from './moves.js';

export const PREDICATE_TEMPLATES: Templates<typeof PREDICATE_FORMATS> = {
  ...LOGIC_TEMPLATES,
  ...LOOP_TEMPLATES,
  ...COUNT_TEMPLATES,
  ...COMPARE_TEMPLATES,
  ...MOVE_TEMPLATES,
};
