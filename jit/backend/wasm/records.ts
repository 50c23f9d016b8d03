// How WebAssembly reads the records of blocks.
import { BLOCK, FIRST_RECORD, KNOWN_TARGETS, TARGET_SLOTS } from '../../runtime/records.js';
import { JUMP_TARGET } from '../../runtime/scratch.js';
import { type Code, code, getLocal, go, i32, plus, setLocal } from './module/code.js';
import { loadWord } from './symbols.js';

export const read = (record: Code, word: number): Code => code('i32.load', [record], 4 * word);
export const write = (record: Code, word: number, value: Code): Code => code('i32.store', [record, value], 4 * word);

/** Whether the latest branch to a register goes to a block. */
export const isJumpTarget = (block: Code): Code =>
  code('i64.eq', [code('i64.load', [block], 4 * BLOCK.pc), code('i64.load', [i32(0)], JUMP_TARGET)]);

/** Puts the block that it goes to in a local, or goes to the label `lost` if that is not among the known targets. */
export function findingTarget(local: string, lost: string): Code[] {
  const slot = code('i32.and', [loadWord(JUMP_TARGET), i32(4 * TARGET_SLOTS - 4)]);
  return [
    setLocal(local, plus(code('i32.load', [slot], KNOWN_TARGETS), FIRST_RECORD)),
    go(lost, code('i32.eqz', [isJumpTarget(getLocal(local))])),
  ];
}
