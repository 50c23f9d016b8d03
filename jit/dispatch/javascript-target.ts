import type { Cpu } from '../../src/core/cpu.js';
import { JavaScriptCompiler } from '../backend/js/compiler.js';
import type { Run } from '../backend/wasm/instantiate.js';
import type { Blocks } from '../cache/blocks.js';
import type { JavaScriptForm } from '../forms/form.js';
import type { Link } from '../runtime/links.js';
import * as records from '../runtime/records.js';
import { BUDGET_LEFT } from '../runtime/scratch.js';
import type { Target } from './target.js';

// V8 folds a module's own constants, but loads an imported one each time.
const { BEFORE, COUNTING_SLOT, COUNTING_WORDS, MODE_FIELD_MASK, SIZE_BITS, SIZE_MASK, AS_CLOSURES } = records;
const { countdown: COUNTDOWN, length: LENGTH, closures: CLOSURES, ending: ENDING, key: KEY } = records.BLOCK;
const { taken: TAKEN, next: NEXT, changes: CHANGES, otherMode: OTHER_MODE } = records.BLOCK;
const { lost: LOST, failed: FAILED } = records.STOPS;
const { done: DONE, taken: IS_TAKEN } = records.OUTCOMES;
const FIRST_INDIRECT = records.ENDINGS.indirectCall;
const [BUDGET, TOTAL, RUNNING, KEYS, STOP_CODE, STOP_INDEX] = [
  BUDGET_LEFT,
  records.CLOSURE_TOTAL,
  records.RUNNING,
  records.MODE_KEYS,
  records.STOP_CODE,
  records.STOP_INDEX,
].map((offset) => offset >> 2);

/** The host swaps in optimized code only between calls. */
const MAX_BLOCKS_PER_CALL = 200;

/** Closures whose forms are JavaScript functions. The dispatcher calls regions itself. */
export class JavaScriptTarget implements Target {
  readonly language = 'js';
  readonly compiler: JavaScriptCompiler;
  private readonly words: Int32Array;
  /** The function in each slot. */
  private readonly runs: Run[];

  constructor(
    cpu: Cpu,
    private readonly blocks: Blocks,
    linkNamed: (name: string) => Link,
    count: (report: number) => void,
  ) {
    const { words } = blocks;
    const counting = (at: number): number => {
      count((words[at] << 3) | BEFORE);
      const outcome = this.runs[words[at + 1] >> SIZE_BITS](at + COUNTING_WORDS);
      count((words[at] << 3) | outcome);
      return outcome;
    };
    this.words = words;
    this.compiler = new JavaScriptCompiler(cpu, linkNamed);
    this.runs = Array.from({ length: COUNTING_SLOT + 1 }, () => counting);
  }

  hostFuses(): boolean {
    return false;
  }

  fixesLength(): boolean {
    return false;
  }

  load(form: JavaScriptForm): number {
    return this.runs.push(this.compiler.compile<Run>(form, '', 'form')) - 1;
  }

  /** Each function is compiled as it is loaded. */
  flush(): void {}

  drive(start: number): number {
    const { words } = this;
    const granted = words[BUDGET];
    let left = granted;
    let block = start & ~AS_CLOSURES;
    let isForced = block !== start;
    for (let count = 0; count < MAX_BLOCKS_PER_CALL && (block & LOST) === 0; count++) {
      const record = block >> 2;
      const length = words[record + LENGTH];
      if (!isForced) {
        const key = words[record + KEY];
        if (key !== 0 && key !== words[KEYS + (key & MODE_FIELD_MASK)]) {
          if (words[record + OTHER_MODE] === 0) break;
          block = words[record + OTHER_MODE];
          continue;
        }
        if (words[record + COUNTDOWN] === 0 || length > left) break;
        words[record + COUNTDOWN]--;
      }
      isForced = false;
      words[RUNNING] = block;
      const outcome = this.runClosures(words[record + CLOSURES] >> 2, length, left);
      if (outcome > IS_TAKEN) {
        block += FAILED;
        break;
      }
      left = (left - length) | 0;
      if (words[record + ENDING] >= FIRST_INDIRECT) block = this.followBranch(block);
      else block = words[record + (outcome === IS_TAKEN ? TAKEN : NEXT)];
    }
    words[BUDGET] = left;
    words[TOTAL] = granted - left;
    return block;
  }

  /** Gives the last outcome. If that is a failure, or the budget ends first, it notes the stop and gives `FAILED`. */
  private runClosures(first: number, length: number, budget: number): number {
    const { words, runs } = this;
    for (let at = first, index = 0; ; ) {
      const header = words[at];
      const outcome = index === budget ? DONE : runs[header >> SIZE_BITS](at + 1) | 0;
      if (outcome > IS_TAKEN || index === budget) {
        words[STOP_CODE] = outcome;
        words[STOP_INDEX] = index;
        return FAILED;
      }
      if (++index === length) return outcome;
      at += (header & SIZE_MASK) >> 2;
    }
  }

  private followBranch(block: number): number {
    const { words } = this;
    const record = block >> 2;
    const target = this.blocks.knownTarget();
    if (target === 0) return block + LOST;
    if (target !== words[record + NEXT]) {
      words[record + TAKEN] = words[record + NEXT];
      words[record + NEXT] = target;
      words[record + CHANGES]++;
    }
    return target;
  }
}
