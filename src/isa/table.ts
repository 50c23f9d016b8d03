import { BASE_FORMATS } from './base/index.js';
import { CONVERT_FORMATS } from './convert/index.js';
import { CRYPTO_FORMATS } from './crypto/index.js';
import { FLOAT_FORMATS } from './float/index.js';
import type { Format } from './format.js';
import { FP8_FORMATS } from './fp8/index.js';
import { INTEGER_FORMATS } from './integer/index.js';
import { MEMORY_FORMATS } from './memory/index.js';
import { PERMUTE_FORMATS } from './permute/index.js';
import { PREDICATE_FORMATS } from './predicate/index.js';
import { SME_FORMATS } from './sme/index.js';
import { WIDENING_FORMATS } from './widening/index.js';

/** Every instruction that svejit knows. */
export const FORMATS: readonly Format[] = [
  ...BASE_FORMATS,
  ...INTEGER_FORMATS,
  ...WIDENING_FORMATS,
  ...FLOAT_FORMATS,
  ...CONVERT_FORMATS,
  ...MEMORY_FORMATS,
  ...PREDICATE_FORMATS,
  ...PERMUTE_FORMATS,
  ...CRYPTO_FORMATS,
  ...FP8_FORMATS,
  ...SME_FORMATS,
];
