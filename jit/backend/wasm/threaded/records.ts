// How decoded blocks lie in the memory, where WebAssembly follows them without coming back to JavaScript.
import { ARENA } from '../../../../src/core/arena.js';
import { JUMP_TARGET } from '../../../runtime/scratch.js';
import { type Code, code, getLocal, i32, ifElse, setLocal } from '../module/code.js';
import { loadWord } from '../symbols.js';

/** The record of a block, by word. Everything here is addressed by its offset in the CPU's state. */
export const BLOCK = {
  /** Two words. */
  pc: 0,
  /** How many more visits it gets before the dispatcher wants to see it. */
  countdown: 2,
  length: 3,
  /** Its closures, one after another. Each is a word with its size in bytes and its function, and then its operands. */
  closures: 4,
  /** The blocks that it goes to. If it ends in a branch to a register, the last two that it went to, latest in `next`. */
  taken: 5,
  next: 6,
  /** 0 for a block that does not end so. Otherwise 1, and two more for each time that the target changed. */
  changes: 7,
  /** The function of the batch that it is in, or 0, and its place in that batch. */
  batch: 8,
  place: 9,
  /** The function of the region that starts here, or 0, the budget that this needs, and its exits. */
  region: 10,
  reserve: 11,
  exits: 12,
  /** The dispatcher's own number for it. */
  id: 13,
} as const;
export const BLOCK_WORDS = 16;

/** A region's exit, by word: the block that it goes to or `INDIRECT`, and how often it may yet be taken unseen. */
export const EXIT = { block: 0, countdown: 1 } as const;
export const EXIT_WORDS = 2;
export const INDIRECT = 1;

/** A closure's first word has its function above this many bits. */
export const SIZE_BITS = 8;

/** Why WebAssembly stopped at a block. It gives this added to the block's address. */
export const STOPS = { arrived: 0, lost: 1, failed: 2, exited: 3 } as const;
export const STOP_MASK = 3;

/** With `failed`, the outcome and the index of the closure. With `exited`, the code of the region's exit. */
export const STOP_CODE: number = ARENA.decoded;
export const STOP_INDEX: number = STOP_CODE + 4;
/** How much of the budget regions have used, and how much the closures of whole blocks have. */
export const REGION_TOTAL: number = STOP_INDEX + 4;
export const CLOSURE_TOTAL: number = REGION_TOTAL + 4;
/** The block that the driver last came to, in case something throws. */
export const RUNNING: number = CLOSURE_TOTAL + 4;

/** Blocks that branches to registers have reached, by the low bits of their addresses. */
export const KNOWN_TARGETS: number = ARENA.decoded + 64;
export const TARGET_SLOTS: number = 1 << 14;
export const FIRST_RECORD: number = KNOWN_TARGETS + 4 * TARGET_SLOTS;

export const read = (record: Code, word: number): Code => code('i32.load', [record], 4 * word);
export const write = (record: Code, word: number, value: Code): Code => code('i32.store', [record, value], 4 * word);
export const plus = (value: Code, amount: number): Code => code('i32.add', [value, i32(amount)]);

/** Moves `block` on from one that ends in a branch to a register, by way of `at`. Goes to `lost` if the target is new. */
export function followingBranch(lost: string): Code[] {
  const [from, to] = [getLocal('block'), getLocal('at')];
  const slot = code('i32.and', [loadWord(JUMP_TARGET), i32(4 * TARGET_SLOTS - 4)]);
  const [pc, target] = [code('i64.load', [to], 4 * BLOCK.pc), code('i64.load', [i32(0)], JUMP_TARGET)];
  const noteChange = [
    write(from, BLOCK.taken, read(from, BLOCK.next)),
    write(from, BLOCK.next, to),
    write(from, BLOCK.changes, plus(read(from, BLOCK.changes), 2)),
  ];
  return [
    setLocal('at', code('i32.load', [slot], KNOWN_TARGETS)),
    code('br_if', [code('i64.ne', [pc, target])], lost),
    ifElse(code('i32.ne', [to, read(from, BLOCK.next)]), [ifElse(read(from, BLOCK.changes), noteChange, [])], []),
    setLocal('block', to),
  ];
}
