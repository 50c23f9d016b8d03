// Many of SME's instructions are an SVE family that runs for each register of a list, or on vectors of ZA.
// Their operands `vectors`, `lists`, `za`, `slicing` and `rows` say so. See docs/adding-an-instruction.md.

/** The vector operands, and their bits in `lists` and `za`. */
export const VECTOR_OPERANDS = ['d', 'n', 'm', 'a'] as const;
export const [D, N, M, A] = VECTOR_OPERANDS.map((_, index) => 1 << index);
/** The bit in `lists` that makes `part` count the members. */
export const PART = 16;

/**
 * Which vectors of ZA the register `s` and the offset `slice` select. A group is spread evenly over the whole array, and
 * slices are neighbouring rows or columns of a `tile`.
 */
export const SLICING = { group: 0, horizontal: 1, vertical: 2 } as const;
