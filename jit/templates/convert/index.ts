import type { CONVERT_FORMATS } from '../../../src/isa/convert/index.js';
import type { Templates } from '../template.js';
import { CONVERSION_TEMPLATES } from './conversions.js';
import { PRODUCT_TEMPLATES } from './products.js';

export const CONVERT_TEMPLATES: Templates<typeof CONVERT_FORMATS> = { ...CONVERSION_TEMPLATES, ...PRODUCT_TEMPLATES };
