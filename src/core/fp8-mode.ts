// FPMR, the register that gives the formats and scales of 8-bit floating point.

/** The values of a format's field. An operand in any other is a signalling NaN. */
export const E5M2 = 0;
export const E4M3 = 1;

/** Where the 3-bit formats of the two sources and of a narrowed result start. */
export const SOURCE_FORMATS = [0, 3] as const;
export const RESULT_FORMAT = 6;

/** The bits that make an overflow give the largest number, in products and in conversions. */
export const SATURATES_PRODUCTS: number = 1 << 14;
export const SATURATES_CONVERSIONS: number = 1 << 15;

/** Where the powers of two start that scale down products and the first source, and the second source. */
export const SOURCE_SCALES = [16, 32] as const;
/** The same for the signed power that scales a value up before it is narrowed. */
export const RESULT_SCALE = 24;

/** How many bits of those scales count, by the other format of the operation. */
export const SOURCE_SCALE_BITS = { half: 4, bfloat: 6, single: 7 } as const;
export const RESULT_SCALE_BITS = { half: 5, bfloat: 8, single: 8 } as const;

export type WideFormat = keyof typeof SOURCE_SCALE_BITS;
