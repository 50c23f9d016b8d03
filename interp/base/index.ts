import type { BASE_FORMATS } from '../../src/isa/base/index.js';
import type { Semantics } from '../semantics.js';
import { ARITHMETIC_SEMANTICS } from './arithmetic.js';
import { ATOMIC_SEMANTICS } from './atomics.js';
import { BITS_SEMANTICS } from './bits.js';
import { BRANCH_SEMANTICS } from './branches.js';
import { MEMORY_OPERATION_SEMANTICS } from './memory-operations.js';
import { ORDERED_SEMANTICS } from './ordered.js';
import { POINTER_AUTHENTICATION_SEMANTICS } from './pointer-authentication.js';
import { SHORT_SEQUENCE_SEMANTICS } from './short-sequences.js';
import { SYSTEM_SEMANTICS } from './system.js';
import { transfer } from './transfers.js';

export const BASE_SEMANTICS: Semantics<typeof BASE_FORMATS> = {
  ...ARITHMETIC_SEMANTICS,
  ...BITS_SEMANTICS,
  ...BRANCH_SEMANTICS,
  transfer,
  scalarPrefetch() {},
  hint() {},
  ...ATOMIC_SEMANTICS,
  ...MEMORY_OPERATION_SEMANTICS,
  ...ORDERED_SEMANTICS,
  ...POINTER_AUTHENTICATION_SEMANTICS,
  ...SHORT_SEQUENCE_SEMANTICS,
  ...SYSTEM_SEMANTICS,
};
