import type { INTEGER_FORMATS } from '../../../src/isa/integer/index.js';
import type { Templates } from '../template.js';
import { pairwise, reduction } from './across.js';
import { interleavedEor, lanewise } from './lanewise.js';

export const INTEGER_TEMPLATES: Templates<typeof INTEGER_FORMATS> = { lanewise, interleavedEor, pairwise, reduction };
