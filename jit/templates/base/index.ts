import type { BASE_FORMATS } from '../../../src/isa/base/index.js';
import type { Templates } from '../template.js';
import { ARITHMETIC_TEMPLATES } from './arithmetic.js';
import { ATOMIC_TEMPLATES } from './atomics.js';
import { BITS_TEMPLATES } from './bits.js';
import { BRANCH_TEMPLATES } from './branches.js';
import { SYSTEM_TEMPLATES } from './system.js';
import { TRANSFER_TEMPLATES } from './transfers.js';

export const BASE_TEMPLATES: Templates<typeof BASE_FORMATS> = {
  ...ARITHMETIC_TEMPLATES,
  ...BITS_TEMPLATES,
  ...BRANCH_TEMPLATES,
  ...TRANSFER_TEMPLATES,
  ...ATOMIC_TEMPLATES,
  ...SYSTEM_TEMPLATES,
};
