// Where each register stands in a CPU's one buffer, in bytes. Generated code indexes it directly.

export const MAX_VL = 2048;
export const Z_STRIDE = MAX_VL / 8;
export const P_STRIDE = MAX_VL / 64;

/** Register numbers past x30. The decoder tells the two meanings of an encoded 31 apart. */
export const ZR = 31;
export const SP = 32;
/** TPIDR_EL0 is kept as one more general register. */
export const THREAD_POINTER = 33;
/** So is the exclusive monitor: the marked address with the access's size in its top byte, or zero for no mark. */
export const EXCLUSIVE_MONITOR = 34;
/** FFR is kept as one more predicate. */
export const FFR = 16;

export const X_OFFSET = 0;
export const NZCV_OFFSET = 280;
export const FPCR_OFFSET = 284;
export const FPSR_OFFSET = 288;
/** PSTATE's DIT and SSBS, as bits 0 and 1 of a byte. They change nothing, and only the interpreter sees them. */
export const MODE_BITS_OFFSET = 292;
export const P_OFFSET = 320;
export const Z_OFFSET = 1024;
/** The architectural state ends here. What follows is the translator's scratch space. */
export const STATE_BYTES = Z_OFFSET + 32 * Z_STRIDE;
export const SCRATCH_BYTES = 2 * STATE_BYTES;

/** The low half of SP, as an index of the state's words. */
export const SP_WORD: number = X_OFFSET / 4 + 2 * SP;
