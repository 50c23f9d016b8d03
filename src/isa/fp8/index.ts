import { FP8_CONVERSION_FORMATS } from './conversions.js';
import { FP8_PRODUCT_FORMATS } from './products.js';

export const FP8_FORMATS = [...FP8_CONVERSION_FORMATS, ...FP8_PRODUCT_FORMATS] as const;
