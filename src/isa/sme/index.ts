import type { Format } from '../format.js';
import { OUTER_PRODUCT_FORMATS } from './outer-products.js';
import { SLICE_FORMATS } from './slices.js';
import { STATE_FORMATS } from './state.js';

/** The formats whose families are SME's own. */
export const OWN_SME_FORMATS = [...STATE_FORMATS, ...OUTER_PRODUCT_FORMATS] as const;

export const SME_FORMATS: readonly Format[] = [...OWN_SME_FORMATS, ...SLICE_FORMATS];
