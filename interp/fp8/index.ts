import type { FP8_FORMATS } from '../../src/isa/fp8/index.js';
import type { Semantics } from '../semantics.js';
import { FP8_CONVERSION_SEMANTICS } from './conversions.js';
import { FP8_PRODUCT_SEMANTICS } from './products.js';

export const FP8_SEMANTICS: Semantics<typeof FP8_FORMATS> = { ...FP8_CONVERSION_SEMANTICS, ...FP8_PRODUCT_SEMANTICS };
