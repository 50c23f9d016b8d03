// The build compiles `take` to WebAssembly too, so all that it uses is in the buffer.
import type { Cpu } from '../../src/core/cpu.js';
import { type Native, native } from '../runtime/links.js';
import {
  BUCKET_BITS,
  COUNTERS,
  FRAME,
  FRAME_BUCKETS,
  FRAME_ROOM,
  FRAME_WORDS,
  FRAMES,
  MAX_OPEN_CALLS,
  NOTE,
  NOTE_BITS,
  PROFILE,
  STATE,
} from '../runtime/profile-records.js';
import { IS_COUNTING } from '../runtime/scratch.js';

/** Past these, a call is charged to its caller's frame, so that no program makes the tree grow for ever. */
const MAX_TREE_DEPTH = 128;
const MAX_NESTED_FRAMES = 100_000;
const OUTSIDE = -1;

// V8 folds a module's own constants, but loads and divides an imported one each time.
const AT = PROFILE / 4;
const ROOT = FRAMES / 4;
const BUCKETS = FRAME_BUCKETS / 4;
const COUNTING = IS_COUNTING / 4;

export interface Frame {
  readonly owner: number;
  /** The index of its caller's frame, which comes before it, or -1. */
  readonly parent: number;
  readonly instructions: number;
}

/**
 * Charges instructions to call stacks, by how far the budget has fallen since the last note, and knows whether they count.
 * A call is over when SP rises above where it was at the call, so exceptions and `longjmp` need no help. Only the low word
 * of SP is kept, so SPs are compared by their difference.
 */
export class CallTree {
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;
  /** The open calls of the threads that do not have the CPU. */
  private readonly stacks: WeakMap<object, Int32Array> = new WeakMap();
  private thread: object | undefined = undefined;

  constructor(cpu: Cpu) {
    this.words = cpu.elements(Int32Array, 0, COUNTERS / 4);
    this.doubles = cpu.elements(Float64Array, 0, COUNTERS / 8);
  }

  get isCounting(): boolean {
    return this.words[COUNTING] !== 0;
  }

  /** In the order of their first calls. */
  get frames(): Frame[] {
    const { words, doubles } = this;
    return Array.from({ length: words[AT + STATE.frames] }, (_, index) => {
      const frame = ROOT + FRAME_WORDS * (index + 1);
      const parent = (words[frame + FRAME.parent] - ROOT) / FRAME_WORDS - 1;
      return { owner: words[frame + FRAME.owner], parent, instructions: doubles[frame >> 1] };
    });
  }

  limit(needsFunction: boolean, needsMarkers: boolean): void {
    this.words[AT + STATE.needsFunction] = Number(needsFunction);
    this.words[AT + STATE.awaitsMarker] = Number(needsMarkers);
  }

  switchTo(thread: object): void {
    const { words, stacks } = this;
    const [start, end] = [AT + STATE.entryDepth, AT + STATE.calls + 2 * words[AT + STATE.depth]];
    if (thread === this.thread) return;
    if (this.thread) stacks.set(this.thread, words.slice(start, end));
    this.thread = thread;
    this.forgetCallers();
    words.set(stacks.get(thread) ?? [], start);
    this.decide();
  }

  forgetCallers(): void {
    this.words[AT + STATE.depth] = 0;
    this.words[AT + STATE.frame] = ROOT;
    this.leaveChosenFunction();
  }

  /** Comes before a run. */
  setBudget(budget: number): void {
    this.words[AT + STATE.mark] = budget;
    this.keepBack(0);
  }

  /** Comes before some code is given only a part of the budget. */
  keepBack(reserve: number): void {
    this.words[AT + STATE.reserve] = reserve;
  }

  /** Whether any instructions have run since the last note. */
  owes(left: number): boolean {
    return left + this.words[AT + STATE.reserve] !== this.words[AT + STATE.mark];
  }

  take(note: number, left: number, sp: number): void {
    const { words } = this;
    const owner = note >> NOTE_BITS;
    const kind = note & ((1 << NOTE_BITS) - 1);
    const budget = (left + words[AT + STATE.reserve]) | 0;
    if (words[COUNTING] !== 0 && budget !== words[AT + STATE.mark]) {
      let frame = words[AT + STATE.frame];
      if (words[frame + FRAME.owner] !== owner) frame = this.frameOf(owner);
      this.doubles[frame >> 1] += (words[AT + STATE.mark] - budget) | 0;
    }
    words[AT + STATE.mark] = budget;
    if (kind === NOTE.leave) return;
    if (kind <= NOTE.jump) {
      while (((sp - words[AT + STATE.calls - 1 + 2 * words[AT + STATE.depth]]) | 0) > 0 && words[AT + STATE.depth] > 0)
        this.pop();
      if (kind === NOTE.call) this.call(owner, sp);
      else if (kind === NOTE.return) this.return(sp);
    } else if (kind === NOTE.enter) this.enter(sp);
    else {
      words[AT + STATE.awaitsMarker] = kind === NOTE.end ? 1 : 0;
      this.decide();
    }
  }

  private call(owner: number, sp: number): void {
    const { words } = this;
    // Nothing recurses without moving SP, so this function's last call was left by a jump.
    if (this.isOpenAt(sp) && words[this.caller() + FRAME.owner] === owner) this.pop();
    const depth = words[AT + STATE.depth];
    if (depth === MAX_OPEN_CALLS) return;
    const known = words[AT + STATE.frame];
    words[AT + STATE.calls + 2 * depth] = words[known + FRAME.owner] === owner ? known : this.frameOf(owner);
    words[AT + STATE.calls + 2 * depth + 1] = sp;
    words[AT + STATE.depth] = depth + 1;
  }

  private return(sp: number): void {
    const { words } = this;
    if (this.isOpenAt(sp)) this.pop();
    else if (
      words[AT + STATE.depth] === words[AT + STATE.entryDepth] &&
      ((sp - words[AT + STATE.entryPointer]) | 0) >= 0
    )
      this.leaveChosenFunction();
  }

  /** The chosen function's first instruction is next. */
  private enter(sp: number): void {
    const { words } = this;
    if (words[AT + STATE.entryDepth] !== OUTSIDE) return;
    words[AT + STATE.entryDepth] = words[AT + STATE.depth];
    words[AT + STATE.entryPointer] = sp;
    this.decide();
  }

  private isOpenAt(sp: number): boolean {
    const depth = this.words[AT + STATE.depth];
    return depth > 0 && this.words[AT + STATE.calls + 2 * depth - 1] === sp;
  }

  private caller(): number {
    const depth = this.words[AT + STATE.depth];
    return depth > 0 ? this.words[AT + STATE.calls + 2 * depth - 2] : ROOT;
  }

  private pop(): void {
    const { words } = this;
    const depth = (words[AT + STATE.depth] - 1) | 0;
    words[AT + STATE.depth] = depth;
    words[AT + STATE.frame] = words[AT + STATE.calls + 2 * depth];
    if (depth < words[AT + STATE.entryDepth]) this.leaveChosenFunction();
  }

  private leaveChosenFunction(): void {
    this.words[AT + STATE.entryDepth] = OUTSIDE;
    this.decide();
  }

  private decide(): void {
    const { words } = this;
    const isInFunction = words[AT + STATE.needsFunction] === 0 || words[AT + STATE.entryDepth] !== OUTSIDE;
    words[COUNTING] = isInFunction && words[AT + STATE.awaitsMarker] === 0 ? 1 : 0;
  }

  /** Finds or makes the frame of a function under the open calls. A function that calls itself keeps its frame. */
  private frameOf(owner: number): number {
    const { words } = this;
    const parent = this.caller();
    let frame = parent;
    if (words[parent + FRAME.owner] !== owner) {
      const bucket = BUCKETS + (Math.imul((parent << 13) ^ owner, 0x9e3779b1 | 0) >>> (32 - BUCKET_BITS));
      frame = words[bucket];
      while (frame !== 0 && (words[frame + FRAME.parent] !== parent || words[frame + FRAME.owner] !== owner))
        frame = words[frame + FRAME.next];
      if (frame === 0) frame = this.addFrame(parent, owner, bucket);
    }
    words[AT + STATE.frame] = frame;
    return frame;
  }

  private addFrame(parent: number, owner: number, bucket: number): number {
    const { words } = this;
    const count = words[AT + STATE.frames] + 1;
    if (count >= (parent === ROOT ? FRAME_ROOM : MAX_NESTED_FRAMES) || words[parent + FRAME.depth] === MAX_TREE_DEPTH)
      return parent;
    const frame = (ROOT + FRAME_WORDS * count) | 0;
    words[AT + STATE.frames] = count;
    words[frame + FRAME.owner] = owner;
    words[frame + FRAME.parent] = parent;
    words[frame + FRAME.depth] = words[parent + FRAME.depth] + 1;
    words[frame + FRAME.next] = words[bucket];
    words[bucket] = frame;
    return frame;
  }
}

/** How a region takes a note. */
export const TAKE_NOTE: Native = native('takeNote', [32, 32, 32], 32, (cpu) => {
  const tree = new CallTree(cpu);
  return (note, left, sp) => {
    tree.take(note, left, sp);
    return 0;
  };
});
