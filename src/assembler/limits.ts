// docs/assembler.md states each of these.

/** All sections together. */
export const MAX_BYTES: number = 2 ** 28;
/** Macros, repeats and includes within each other. */
export const MAX_NESTING = 100;
/** All that macros, repeats and includes add to a source. */
export const MAX_EXPANDED_STATEMENTS = 500_000;
export const MAX_EXPANDED_CHARACTERS: number = 2 ** 23;
/** How often a source may be read again, for the sizes of its LEB128 numbers to settle. */
export const MAX_PASSES = 10;
