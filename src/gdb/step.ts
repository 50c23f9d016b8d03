import type { Span } from '../core/addresses.js';
import type { Memory } from '../core/memory/memory.js';
import { isDirect } from '../isa/classes.js';
import { decode } from '../isa/decode.js';
import type { Executor } from '../machine/executor.js';
import type { Remove } from '../machine/run/hook-list.js';
import { holds } from '../machine/run/hooks.js';

/** A longer range is not searched for its exits. */
const MAX_RANGE_BYTES = 1 << 16;

/** Where code can leave a range: its end, the targets outside it, and the branches whose targets are not known. */
function exitsOf(memory: Memory, range: Span): number[] {
  const size = range.end - range.start;
  if (size <= 0 || size > MAX_RANGE_BYTES || range.start % 4 !== 0 || size % 4 !== 0) return [];
  if (!memory.space.allows(range.start, size, 0)) return [];
  const words = [...new Uint32Array(memory.space.read(range.start, size).buffer)];
  const exits = words.flatMap((word, index) => {
    const [pc, instruction] = [range.start + 4 * index, decode(word)];
    if (!instruction || instruction.encoding.flow === 'none') return [];
    if (!isDirect(instruction.encoding.flow)) return [pc];
    return holds(range, pc + instruction.imm) ? [] : [pc + instruction.imm];
  });
  return [range.end, ...exits];
}

/**
 * One thread's step: an instruction, and then all that stay within a range, which is a source line. Breakpoints at the
 * range's exits let a loop on that line run at full speed.
 */
export class Step {
  private hasRun = false;
  private hasLeft = false;
  private readonly exits: readonly number[];
  private readonly fence: Remove[];

  constructor(
    executor: Executor,
    private readonly range: Span = { start: 0, end: 0 },
  ) {
    this.exits = exitsOf(executor.cpu.memory, range);
    this.fence = this.exits.map((pc) => executor.addBreakpoint(pc));
  }

  isFencedAt(pc: number): boolean {
    return this.fence.length > 0 && this.exits.includes(pc);
  }

  /** The most instructions for the thread's next slice. */
  get limit(): number {
    return this.hasLeft ? 0 : this.fence.length > 0 ? Infinity : 1;
  }

  /** Takes note of a slice, and says whether the step has run its last instruction. */
  endsWith(executed: number, pc: number): boolean {
    this.hasRun ||= executed > 0;
    this.hasLeft ||= this.hasRun && !holds(this.range, pc);
    return this.hasLeft;
  }

  /** From now on it goes an instruction at a time. */
  openFence(): void {
    for (const remove of this.fence.splice(0)) remove();
  }
}
