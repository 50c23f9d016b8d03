// docs/assembler.md states each of these.

/** All sections together. */
export const MAX_BYTES: number = 2 ** 28;
/** Macros, repeats and includes within each other. */
export const MAX_NESTING = 100;
/** All that macros, repeats and includes add to a source. */
export const MAX_EXPANDED_STATEMENTS = 500_000;
export const MAX_EXPANDED_CHARACTERS: number = 2 ** 23;
/** How often a source may be read again, for the sizes that depend on later lines to settle. */
export const MAX_PASSES = 10;
/** A source's own text, in characters or bytes. */
export const MAX_SOURCE_LENGTH: number = 2 ** 27;
/** Instructions, and whatever else is kept until all addresses are known. Plain numbers and strings are not. */
export const MAX_PENDING: number = 2 ** 20;
/** An integer in an expression. */
export const MAX_BITS = 128;
/** Brackets and signs within each other. */
export const MAX_EXPRESSION_DEPTH = 50;
/** Symbols that are each defined by one that comes later. */
export const MAX_SYMBOL_CHAIN = 21;
