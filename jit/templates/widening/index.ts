import type { WIDENING_FORMATS } from '../../../src/isa/widening/index.js';
import type { Templates } from '../template.js';
import { LONG_TEMPLATES } from './long.js';
import { NARROW_TEMPLATES } from './narrow.js';
import { PRODUCT_TEMPLATES } from './products.js';

export const WIDENING_TEMPLATES: Templates<typeof WIDENING_FORMATS> = {
  ...LONG_TEMPLATES,
  ...NARROW_TEMPLATES,
  ...PRODUCT_TEMPLATES,
};
