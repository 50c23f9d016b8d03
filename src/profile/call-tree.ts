import type { Follower, Note } from '../../jit/profiling/recorder.js';

/** Past these, a call is charged to its caller's frame, so that no program makes the tree grow for ever. */
const MAX_TREE_DEPTH = 128;
const MAX_FRAMES = 100_000;
const MAX_OPEN_CALLS = 65_536;
const OUTSIDE = -1;

/** Frames that were wanted lately are found by their callers' numbers and their functions'. */
const RECENT_BITS = 14;

export class GuestFunction {
  constructor(
    readonly name: string,
    readonly address: number,
    readonly number: number,
  ) {}
}

/** A function with one chain of callers. */
export class Frame {
  instructions = 0;
  children: Map<GuestFunction, Frame> | undefined = undefined;
  readonly depth: number;

  constructor(
    readonly owner: GuestFunction | undefined,
    readonly parent: Frame | undefined,
    readonly number: number,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

/** One thread's open calls. Only the low word of SP is kept, so SPs are compared by their difference. */
class Stack {
  depth = 0;
  readonly callers: Frame[] = [];
  readonly pointers: number[] = [];
  /** The depth and SP with which it entered the chosen function, while it is in there. */
  entryDepth: number = OUTSIDE;
  entryPointer = 0;
}

/**
 * Charges instructions to call stacks, and knows whether they count. A call is over when SP rises above where it was
 * at the call, so exceptions and `longjmp` need no help.
 */
export class CallTree implements Follower<GuestFunction> {
  readonly root: Frame = new Frame(undefined, undefined, 0);
  isCounting = false;
  mark = 0;
  private frames = 0;
  private readonly recent: Frame[] = new Array(1 << RECENT_BITS).fill(this.root);
  private stack = new Stack();
  private readonly stacks = new WeakMap<object, Stack>();
  private isBetweenMarkers = false;

  constructor(
    private readonly needsFunction: boolean,
    private readonly needsMarkers: boolean,
  ) {
    this.decide();
  }

  switchTo(thread: object): void {
    this.stack = this.stacks.get(thread) ?? new Stack();
    this.stacks.set(thread, this.stack);
    this.decide();
  }

  forgetCallers(): void {
    this.stack.depth = 0;
    this.leaveChosenFunction();
  }

  /** Outside the chosen function, only its entry can start the counting, and that never waits. */
  get needsEachNote(): boolean {
    return this.stack.entryDepth !== OUTSIDE;
  }

  take(note: Note, owner: GuestFunction, budget: number, sp: number): void {
    const frame = this.isCounting && budget !== this.mark ? this.frameOf(owner) : undefined;
    if (frame) frame.instructions += this.mark - budget;
    this.mark = budget;
    if (note === 'call') this.call(owner, sp, frame);
    else if (note === 'return') this.return(sp);
    else if (note === 'jump') this.unwind(sp);
    else if (note === 'enter') this.enter(sp);
    else if (note !== 'leave') {
      this.isBetweenMarkers = note === 'start';
      this.decide();
    }
  }

  private call(owner: GuestFunction, sp: number, frame: Frame | undefined): void {
    const { stack } = this;
    const { depth } = stack;
    this.unwind(sp);
    // Nothing recurses without moving SP, so this function's last call was left by a jump.
    if (this.isOpenAt(sp) && stack.callers[stack.depth - 1].owner === owner) this.pop();
    if (stack.depth === MAX_OPEN_CALLS) return;
    stack.callers[stack.depth] = frame && stack.depth === depth ? frame : this.frameOf(owner);
    stack.pointers[stack.depth++] = sp;
  }

  private return(sp: number): void {
    const { stack } = this;
    this.unwind(sp);
    if (this.isOpenAt(sp)) this.pop();
    else if (stack.depth === stack.entryDepth && ((sp - stack.entryPointer) | 0) >= 0) this.leaveChosenFunction();
  }

  private unwind(sp: number): void {
    const { stack } = this;
    while (stack.depth > 0 && ((sp - stack.pointers[stack.depth - 1]) | 0) > 0) this.pop();
  }

  /** The chosen function's first instruction is next. */
  private enter(sp: number): void {
    const { stack } = this;
    if (stack.entryDepth !== OUTSIDE) return;
    stack.entryDepth = stack.depth;
    stack.entryPointer = sp;
    this.decide();
  }

  private isOpenAt(sp: number): boolean {
    const { depth, pointers } = this.stack;
    return depth > 0 && pointers[depth - 1] === sp;
  }

  private pop(): void {
    if (--this.stack.depth < this.stack.entryDepth) this.leaveChosenFunction();
  }

  private leaveChosenFunction(): void {
    this.stack.entryDepth = OUTSIDE;
    this.decide();
  }

  private decide(): void {
    const isInFunction = !this.needsFunction || this.stack.entryDepth !== OUTSIDE;
    this.isCounting = isInFunction && (!this.needsMarkers || this.isBetweenMarkers);
  }

  private frameOf(owner: GuestFunction): Frame {
    const { depth, callers } = this.stack;
    const parent = depth > 0 ? callers[depth - 1] : this.root;
    if (parent.owner === owner) return parent;
    const slot = Math.imul((parent.number << 14) ^ owner.number, 0x9e3779b1) >>> (32 - RECENT_BITS);
    const known = this.recent[slot];
    if (known.parent === parent && known.owner === owner) return known;
    this.recent[slot] = parent.children?.get(owner) ?? this.addFrame(parent, owner);
    return this.recent[slot];
  }

  private addFrame(parent: Frame, owner: GuestFunction): Frame {
    if (parent !== this.root && (parent.depth === MAX_TREE_DEPTH || this.frames >= MAX_FRAMES)) return parent;
    const frame = new Frame(owner, parent, ++this.frames);
    parent.children ??= new Map();
    parent.children.set(owner, frame);
    return frame;
  }
}
