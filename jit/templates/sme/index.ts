import type { OWN_SME_FORMATS } from '../../../src/isa/sme/index.js';
import type { Templates } from '../template.js';
import { LOOKUP_TEMPLATES } from './lookups.js';
import { MOVE_TEMPLATES } from './moves.js';
import { OUTER_PRODUCT_TEMPLATES } from './outer-products.js';
import { REGROUPING_TEMPLATES } from './regrouping.js';
import { STATE_TEMPLATES } from './state.js';

export const SME_TEMPLATES: Templates<typeof OWN_SME_FORMATS> = {
  ...STATE_TEMPLATES,
  ...OUTER_PRODUCT_TEMPLATES,
  ...MOVE_TEMPLATES,
  ...LOOKUP_TEMPLATES,
  ...REGROUPING_TEMPLATES,
};
