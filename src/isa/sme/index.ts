import type { Format } from '../format.js';
import { FP8_GROUP_FORMATS } from '../fp8/groups.js';
import { GROUP_ARITHMETIC_FORMATS } from './group-arithmetic.js';
import { LOOKUP_FORMATS } from './lookups.js';
import { CLEARING_FORMATS, MOVE_FORMATS } from './moves.js';
import { OUTER_PRODUCT_FORMATS } from './outer-products.js';
import { OWN_REGROUPING_FORMATS, REGROUPING_FORMATS } from './regrouping.js';
import { SLICE_FORMATS } from './slices.js';
import { STATE_FORMATS } from './state.js';
import { VECTOR_FORMATS } from './vectors.js';

/** The formats whose families are SME's own. */
export const OWN_SME_FORMATS = [
  ...STATE_FORMATS,
  ...OUTER_PRODUCT_FORMATS,
  ...CLEARING_FORMATS,
  ...LOOKUP_FORMATS,
  ...OWN_REGROUPING_FORMATS,
] as const;

export const SME_FORMATS: readonly Format[] = [
  ...OWN_SME_FORMATS,
  ...SLICE_FORMATS,
  ...MOVE_FORMATS,
  ...GROUP_ARITHMETIC_FORMATS,
  ...FP8_GROUP_FORMATS,
  ...VECTOR_FORMATS,
  ...REGROUPING_FORMATS,
];
