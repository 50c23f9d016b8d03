import type { Cpu } from '../../src/core/cpu.js';
import { type Factory, JavaScriptCompiler } from '../backend/js/compiler.js';
import type { Run } from '../backend/wasm/instantiate.js';
import type { Blocks } from '../cache/blocks.js';
import type { JavaScriptForm } from '../forms/form.js';
import { scriptName } from '../forms/prebuilt-forms.js';
import { prebuilt } from '../prebuilt.js';
import type { Link } from '../runtime/links.js';
import {
  AS_CLOSURES,
  BEFORE,
  BLOCK,
  CLOSURE_TOTAL,
  COUNTING_SLOT,
  COUNTING_WORDS,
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
import { BUDGET_LEFT } from '../runtime/scratch.js';
import type { Target } from './target.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const BUDGET_WORD = BUDGET_LEFT / 4;
const TOTAL_WORD = CLOSURE_TOTAL / 4;
const RUNNING_WORD = RUNNING / 4;
const KEYS_WORD = MODE_KEYS / 4;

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
    const { compiler } = this;
    const script = form.packed && prebuilt()?.evaluated<Factory<Run>[]>(scriptName(form.packed[0]));
    return (
      this.runs.push(
        script ? compiler.link(script[form.packed[1]], form.links) : compiler.compile<Run>(form, '', 'form'),
      ) - 1
    );
  }

  /** Each function is compiled as it is loaded. */
  flush(): void {}

  drive(start: number): number {
    const { words } = this;
    const granted = words[BUDGET_WORD];
    let left = granted;
    let block = start & ~AS_CLOSURES;
    let isForced = block !== start;
    for (let count = 0; count < MAX_BLOCKS_PER_CALL && (block & STOPS.lost) === 0; count++) {
      const record = block >> 2;
      const length = words[record + BLOCK.length];
      if (!isForced) {
        const key = words[record + BLOCK.key];
        if (key !== 0 && key !== words[KEYS_WORD + (key & MODE_FIELD_MASK)]) {
          if (words[record + BLOCK.otherMode] === 0) break;
          block = words[record + BLOCK.otherMode];
          continue;
        }
        if (words[record + BLOCK.countdown] === 0 || length > left) break;
        words[record + BLOCK.countdown]--;
      }
      isForced = false;
      words[RUNNING_WORD] = block;
      const outcome = this.runClosures(words[record + BLOCK.closures] >> 2, length, left);
      if (outcome > OUTCOMES.taken) {
        block += STOPS.failed;
        break;
      }
      left = (left - length) | 0;
      if (words[record + BLOCK.ending] >= ENDINGS.indirectCall) block = this.followBranch(block);
      else block = words[record + (outcome === OUTCOMES.taken ? BLOCK.taken : BLOCK.next)];
    }
    words[BUDGET_WORD] = left;
    words[TOTAL_WORD] = granted - left;
    return block;
  }

  /** Gives the last outcome. If that is a failure, or the budget ends first, it notes the stop and gives a failure. */
  private runClosures(first: number, length: number, budget: number): number {
    const { words, runs } = this;
    for (let at = first, index = 0; ; ) {
      const header = words[at];
      const outcome = index === budget ? OUTCOMES.done : runs[header >> SIZE_BITS](at + 1) | 0;
      if (outcome > OUTCOMES.taken || index === budget) {
        words[STOP_CODE >> 2] = outcome;
        words[STOP_INDEX >> 2] = index;
        return OUTCOMES.result;
      }
      if (++index === length) return outcome;
      at += (header & SIZE_MASK) >> 2;
    }
  }

  private followBranch(block: number): number {
    const { words } = this;
    const record = block >> 2;
    const target = this.blocks.knownTarget();
    if (target === 0) return block + STOPS.lost;
    if (target !== words[record + BLOCK.next]) {
      words[record + BLOCK.taken] = words[record + BLOCK.next];
      words[record + BLOCK.next] = target;
      words[record + BLOCK.changes]++;
    }
    return target;
  }
}
