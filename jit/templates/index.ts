import { BASE_TEMPLATES } from './base/index.js';
import { CONVERT_TEMPLATES } from './convert/index.js';
import { CRYPTO_TEMPLATES } from './crypto/index.js';
import { FLOAT_TEMPLATES } from './float/index.js';
import { FP8_TEMPLATES } from './fp8/index.js';
import { INTEGER_TEMPLATES } from './integer/index.js';
import { MEMORY_TEMPLATES } from './memory/index.js';
import { PERMUTE_TEMPLATES } from './permute/index.js';
import { PREDICATE_TEMPLATES } from './predicate/index.js';
import { SME_TEMPLATES } from './sme/index.js';
import type { Template } from './template.js';
import { WIDENING_TEMPLATES } from './widening/index.js';

/** How each family is translated. */
export const TEMPLATES: Readonly<Record<string, Template>> = {
  ...BASE_TEMPLATES,
  ...INTEGER_TEMPLATES,
  ...WIDENING_TEMPLATES,
  ...FLOAT_TEMPLATES,
  ...CONVERT_TEMPLATES,
  ...MEMORY_TEMPLATES,
  ...PREDICATE_TEMPLATES,
  ...PERMUTE_TEMPLATES,
  ...CRYPTO_TEMPLATES,
  ...FP8_TEMPLATES,
  ...SME_TEMPLATES,
};
