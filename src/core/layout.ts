// Where each register stands in a CPU's one buffer, in bytes. Generated code indexes it directly.

export const MAX_VL = 2048;
/** The streaming lengths, which are the powers of two. */
export const STREAMING_LENGTHS: readonly number[] = [128, 256, 512, 1024, MAX_VL];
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
/** SME's control register, whose bits say whether streaming mode and ZA are on. */
export const SVCR_OFFSET = 296;
export const STREAMING = 1;
export const ZA_ON = 2;
export const FPMR_OFFSET = 304;
export const TPIDR2_OFFSET = 312;
/** To generated code those two are more general registers. */
export const [FPMR, TPIDR2] = [FPMR_OFFSET, TPIDR2_OFFSET].map((offset) => (offset - X_OFFSET) / 8);
export const P_OFFSET = 320;
export const Z_OFFSET = 1024;
/** The architectural state ends here. What follows is the translator's scratch space. */
export const STATE_BYTES = Z_OFFSET + 32 * Z_STRIDE;

/**
 * SME's table ZT0 and the rows of its array ZA lie further on, each in the room of one vector, and so they have the numbers
 * of vector registers. The spare vectors after them are scratch space.
 */
export const ZT0_OFFSET: number = 1 << 16;
export const ZT0_BYTES = 64;
export const ZA_OFFSET: number = ZT0_OFFSET + Z_STRIDE;
export const SPARE_OFFSET: number = ZA_OFFSET + (MAX_VL / 8) * Z_STRIDE;
export const SPARE_END: number = SPARE_OFFSET + 15 * Z_STRIDE;
export const [ZT0, ZA, SPARE] = [ZT0_OFFSET, ZA_OFFSET, SPARE_OFFSET].map((offset) => (offset - Z_OFFSET) / Z_STRIDE);

/** The low half of SP, as an index of the state's words. */
export const SP_WORD: number = X_OFFSET / 4 + 2 * SP;
