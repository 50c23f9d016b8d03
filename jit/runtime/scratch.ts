// What generated code keeps beside the registers. Offsets are in bytes, from the start of the CPU's state.
import { ARENA } from '../../src/core/arena.js';
import type { Cpu } from '../../src/core/cpu.js';
import { P_OFFSET, P_STRIDE, STATE_BYTES, Z_OFFSET, Z_STRIDE } from '../../src/core/layout.js';

export const zOffset = (n: number): number => Z_OFFSET + n * Z_STRIDE;
export const pOffset = (n: number): number => P_OFFSET + n * P_STRIDE;
export const isVectorOffset = (offset: number): boolean => offset >= Z_OFFSET && offset < STATE_BYTES;

/** How far above a vector or predicate register its old value is saved, so that a failed loop can be undone. */
export const SHADOW: number = STATE_BYTES;

// These stand where the general registers' shadow would be.
/** The operands of the predicate test that last set the flags. */
export const TESTED_MASK: number = SHADOW;
export const TESTED_RESULT: number = TESTED_MASK + P_STRIDE;
/** The two operands of the addition or subtraction that last set them. */
export const FLAG_OPERANDS: number = TESTED_RESULT + P_STRIDE;
export const FLAG_KIND: number = FLAG_OPERANDS + 16;
/** A bit for each Z register that may be non-zero above bit 127. */
export const WIDE_REGISTERS: number = FLAG_KIND + 4;
export const JUMP_TARGET: number = WIDE_REGISTERS + 4;
/** Where a closure's write to the zero register goes. */
export const DISCARDED: number = JUMP_TARGET + 8;
export const BUDGET_LEFT: number = DISCARDED + 8;
/** A region's first loop returns once the budget is below this. */
export const BUDGET_FLOOR: number = BUDGET_LEFT + 4;
/** How many bytes of each vector the current loop over pieces has finished. */
export const BYTES_DONE: number = BUDGET_FLOOR + 4;
/** Where a native function leaves bits 32 to 63 of its result. */
export const HIGH_WORD: number = BYTES_DONE + 4;
/** 1 while a profiler counts instructions, and otherwise 0. */
export const IS_COUNTING: number = HIGH_WORD + 4;
/** How many segments of 128 bits a vector has. */
export const SEGMENTS: number = IS_COUNTING + 4;
export const vectorBytes = (words: Int32Array): number => 16 * words[SEGMENTS >> 2];
/** The address at which WebAssembly has missed in the TLB. */
export const MISSED_ADDRESS: number = SEGMENTS + 4;
/** The bytes in a vector of ZA, and the row that a loop over a tile has come to. */
export const STREAMING_BYTES: number = MISSED_ADDRESS + 8;
export const TILE_ROW: number = STREAMING_BYTES + 4;
/** A profiler's counts of active lanes, from before a transaction until it commits. */
export const LANE_COUNTS: number = SHADOW + P_OFFSET + 17 * P_STRIDE;

/** What WebAssembly passes to a native function: a vector for each argument. */
export const CALL_ARGUMENTS: number = 2 * SHADOW + 2 * P_STRIDE;
/** Eight-byte slots through which JavaScript converts between reals and their bits. */
export const CONVERSION_SLOTS: number = CALL_ARGUMENTS + 256;
export const CONVERSION_SLOT_COUNT = 512;

/** The arguments of what compiled code asks of JavaScript, as doubles. */
export const QUESTION_ARGUMENTS: number = CONVERSION_SLOTS + 8 * CONVERSION_SLOT_COUNT;

/** Copies of the tables and the constants that WebAssembly reads. */
export const TABLES: number = ARENA.translator;
export const TABLES_END: number = TABLES + (1 << 21);

/** Puts back the pieces of some vectors and predicates that a loop had finished when a guard failed. */
export function undoPieces({ bytes, words }: Cpu, offsets: readonly number[]): void {
  const done = words[BYTES_DONE / 4];
  for (const offset of offsets)
    bytes.copyWithin(offset, offset + SHADOW, offset + SHADOW + (isVectorOffset(offset) ? done : done / 8));
}
