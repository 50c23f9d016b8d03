import type { FLOAT_FORMATS } from '../../../src/isa/float/index.js';
import type { Templates } from '../template.js';
import { ARITHMETIC_TEMPLATES } from './arithmetic.js';
import { COMPARE_TEMPLATES } from './compare.js';
import { COMPLEX_TEMPLATES } from './complex.js';
import { MULTIPLY_ADD_TEMPLATES } from './multiply-add.js';
import { REDUCE_TEMPLATES } from './reduce.js';

export const FLOAT_TEMPLATES: Templates<typeof FLOAT_FORMATS> = {
  ...ARITHMETIC_TEMPLATES,
  ...MULTIPLY_ADD_TEMPLATES,
  ...COMPLEX_TEMPLATES,
  ...COMPARE_TEMPLATES,
  ...REDUCE_TEMPLATES,
};
