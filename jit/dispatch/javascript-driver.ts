// The loop that goes from block to block in JavaScript, and runs each as closures.
import { SP_WORD } from '../../src/core/layout.js';
import type { Run } from '../backend/wasm/instantiate.js';
import type { Blocks } from '../cache/blocks.js';
import type { Probe } from '../profiling/probe.js';
import {
  AS_CLOSURES,
  BLOCK,
  CLOSURE_TOTAL,
  ENDINGS,
  MODE_FIELD_MASK,
  MODE_KEYS,
  OUTCOMES,
  RUNNING,
  SIZE_BITS,
  SIZE_MASK,
  STOP_CODE,
  STOP_INDEX,
  STOPS,
} from '../runtime/records.js';
import { BUDGET_LEFT, IS_COUNTING } from '../runtime/scratch.js';

/** The host swaps in optimized code only between calls. */
const MAX_BLOCKS_PER_CALL = 200;

/** `runs` has the function in each slot. V8 takes what a closure has captured for constants, unlike an object's fields. */
export function javaScriptDriver(blocks: Blocks, runs: readonly Run[], probe: Probe | undefined): Run {
  const { words } = blocks;
  const [budgetWord, totalWord, runningWord, keysWord] = [BUDGET_LEFT, CLOSURE_TOTAL, RUNNING, MODE_KEYS].map(
    (place) => place >> 2,
  );
  const [slotShift, sizeMask] = [SIZE_BITS, SIZE_MASK];

  /** Gives the last outcome. If that is a failure, or the budget ends first, it notes the stop and gives a failure. */
  const runClosures = (first: number, length: number, budget: number): number => {
    for (let at = first, index = 0; ; ) {
      const header = words[at];
      const outcome = index === budget ? OUTCOMES.done : runs[header >> slotShift]((at + 1) | 0) | 0;
      if (outcome > OUTCOMES.taken || index === budget) {
        words[STOP_CODE >> 2] = outcome;
        words[STOP_INDEX >> 2] = index;
        return OUTCOMES.result;
      }
      index = (index + 1) | 0;
      if (index === length) return outcome;
      at = (at + ((header & sizeMask) >> 2)) | 0;
    }
  };

  const followBranch = (block: number): number => {
    const record = block >> 2;
    const target = blocks.knownTarget() || blocks.newTarget(block);
    if (target === 0) return block + STOPS.lost;
    if (target !== words[record + BLOCK.next]) {
      words[record + BLOCK.taken] = words[record + BLOCK.next];
      words[record + BLOCK.next] = target;
      words[record + BLOCK.changes]++;
    }
    return target;
  };

  return (start) => {
    const granted = words[budgetWord];
    let left = granted;
    let block = start & ~AS_CLOSURES;
    let isForced = block !== start;
    for (let count = 0; count < MAX_BLOCKS_PER_CALL && (block & STOPS.lost) === 0; count++) {
      const record = block >> 2;
      const length = words[record + BLOCK.length];
      if (!isForced) {
        const key = words[record + BLOCK.key];
        if (key !== 0 && key !== words[keysWord + (key & MODE_FIELD_MASK)]) {
          if (words[record + BLOCK.otherMode] === 0) break;
          block = words[record + BLOCK.otherMode];
          continue;
        }
        if (words[record + BLOCK.countdown] === 0 || length > left) break;
        words[record + BLOCK.countdown]--;
      }
      isForced = false;
      words[runningWord] = block;
      if (probe && words[record + BLOCK.noteBefore] !== 0)
        probe.calls.take(words[record + BLOCK.noteBefore], left, words[SP_WORD]);
      const outcome = runClosures(words[record + BLOCK.closures] >> 2, length, left);
      if (outcome > OUTCOMES.taken) {
        block += STOPS.failed;
        break;
      }
      left = (left - length) | 0;
      if (probe) {
        probe.counters.add(words[record + BLOCK.counter], words[IS_COUNTING >> 2]);
        if (words[record + BLOCK.noteAfter] !== 0)
          probe.calls.take(words[record + BLOCK.noteAfter], left, words[SP_WORD]);
      }
      if (words[record + BLOCK.ending] >= ENDINGS.indirectCall) block = followBranch(block);
      else block = words[record + (outcome === OUTCOMES.taken ? BLOCK.taken : BLOCK.next)];
    }
    words[budgetWord] = left;
    words[totalWord] = granted - left;
    return block;
  };
}
