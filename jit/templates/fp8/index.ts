import type { FP8_FORMATS } from '../../../src/isa/fp8/index.js';
import type { Templates } from '../template.js';
import { FP8_CONVERSION_TEMPLATES } from './conversions.js';
import { FP8_PRODUCT_TEMPLATES } from './products.js';

export const FP8_TEMPLATES: Templates<typeof FP8_FORMATS> = { ...FP8_CONVERSION_TEMPLATES, ...FP8_PRODUCT_TEMPLATES };
