import type { OWN_SME_FORMATS } from '../../src/isa/sme/index.js';
import type { Semantics } from '../semantics.js';
import { LOOKUP_SEMANTICS } from './lookups.js';
import { MOVE_SEMANTICS } from './moves.js';
import { OUTER_PRODUCT_SEMANTICS } from './outer-products.js';
import { REGROUPING_SEMANTICS } from './regrouping.js';
import { STATE_SEMANTICS } from './state.js';

export const SME_SEMANTICS: Semantics<typeof OWN_SME_FORMATS> = {
  ...STATE_SEMANTICS,
  ...OUTER_PRODUCT_SEMANTICS,
  ...MOVE_SEMANTICS,
  ...LOOKUP_SEMANTICS,
  ...REGROUPING_SEMANTICS,
};
