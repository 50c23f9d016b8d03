import type { OWN_SME_FORMATS } from '../../../src/isa/sme/index.js';
import type { Templates } from '../template.js';
import { OUTER_PRODUCT_TEMPLATES } from './outer-products.js';
import { STATE_TEMPLATES } from './state.js';

export const SME_TEMPLATES: Templates<typeof OWN_SME_FORMATS> = { ...STATE_TEMPLATES, ...OUTER_PRODUCT_TEMPLATES };
