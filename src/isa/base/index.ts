import { ARITHMETIC_FORMATS } from './arithmetic.js';
import { ATOMIC_FORMATS } from './atomics.js';
import { BITS_FORMATS } from './bits.js';
import { BRANCH_FORMATS } from './branches.js';
import { MEMORY_OPERATION_FORMATS } from './memory-operations.js';
import { ORDERED_FORMATS } from './ordered.js';
import { POINTER_AUTHENTICATION_FORMATS } from './pointer-authentication.js';
import { SHORT_SEQUENCE_FORMATS } from './short-sequences.js';
import { SYSTEM_FORMATS } from './system.js';
import { TRANSFER_FORMATS } from './transfers.js';

export const BASE_FORMATS = [
  ...ARITHMETIC_FORMATS,
  ...BITS_FORMATS,
  ...BRANCH_FORMATS,
  ...TRANSFER_FORMATS,
  ...ATOMIC_FORMATS,
  ...MEMORY_OPERATION_FORMATS,
  ...ORDERED_FORMATS,
  ...POINTER_AUTHENTICATION_FORMATS,
  ...SHORT_SEQUENCE_FORMATS,
  ...SYSTEM_FORMATS,
] as const;
