import type { BASE_FORMATS } from '../../../src/isa/base/index.js';
import type { Templates } from '../template.js';
import { ARITHMETIC_TEMPLATES } from './arithmetic.js';
import { ATOMIC_TEMPLATES } from './atomics.js';
import { BITS_TEMPLATES } from './bits.js';
import { BRANCH_TEMPLATES } from './branches.js';
import { MEMORY_OPERATION_TEMPLATES } from './memory-operations.js';
import { ORDERED_TEMPLATES } from './ordered.js';
import { POINTER_AUTHENTICATION_TEMPLATES } from './pointer-authentication.js';
import { SHORT_SEQUENCE_TEMPLATES } from './short-sequences.js';
import { SYSTEM_TEMPLATES } from './system.js';
import { TRANSFER_TEMPLATES } from './transfers.js';

export const BASE_TEMPLATES: Templates<typeof BASE_FORMATS> = {
  ...ARITHMETIC_TEMPLATES,
  ...BITS_TEMPLATES,
  ...BRANCH_TEMPLATES,
  ...TRANSFER_TEMPLATES,
  ...ATOMIC_TEMPLATES,
  ...MEMORY_OPERATION_TEMPLATES,
  ...ORDERED_TEMPLATES,
  ...POINTER_AUTHENTICATION_TEMPLATES,
  ...SHORT_SEQUENCE_TEMPLATES,
  ...SYSTEM_TEMPLATES,
};
