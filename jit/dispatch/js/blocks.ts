import { PAGE_SIZE } from '../../../src/core/memory.js';
import { isDirect } from '../../../src/isa/format.js';
import type { Closure } from '../../backend/backend.js';
import type { Probe } from '../../profiling/probe.js';
import { type CodeCache, Entry, MAX_BLOCK_LENGTH } from '../cache.js';
import type { Lessons } from '../lessons.js';
import type { Closures } from './closures.js';

const MAX_TARGETS = 3;
const NO_CLOSURES: Closure[] = [];

export class ClosureEntry extends Entry {
  closures: Closure[] = NO_CLOSURES;
  /** Where the block goes if its last closure says that a branch is taken, and where otherwise. */
  taken: ClosureEntry | undefined = undefined;
  next: ClosureEntry | undefined = undefined;
  /** If the block ends in a branch to a register, where that has gone. `next` is then the latest. */
  targets: number[] | undefined = undefined;
}

/** Gives entries their closures, and follows the branches that end them. */
export class Blocks {
  private readonly targets: Map<number, number[]> = new Map();

  constructor(
    private readonly cache: CodeCache<ClosureEntry>,
    private readonly closures: Closures,
    private readonly lessons: Lessons,
    private readonly probe: Probe | undefined,
  ) {}

  closureAt(pc: number): Closure | undefined {
    const closure = this.closures.at(pc, this.lessons.at(pc));
    return closure && this.probe ? this.probe.counted(closure, pc) : closure;
  }

  decode(entry: ClosureEntry): void {
    const closures: Closure[] = [];
    let { pc } = entry;
    let flow = 'none';
    entry.size = entry.work = 0;
    do {
      const closure = this.closureAt(pc);
      if (!closure) break;
      closures.push(closure);
      entry.size += closure.size;
      entry.work += closure.work;
      flow = closure.instruction.encoding.flow;
      pc += 4;
    } while (flow === 'none' && closures.length < MAX_BLOCK_LENGTH && pc % PAGE_SIZE !== 0);
    entry.closures = closures;
    entry.length = closures.length;
    entry.isDecoded = true;
    entry.taken = entry.next = entry.targets = undefined;
    if (flow === 'none' || isDirect(closures[closures.length - 1].instruction.encoding.flow)) return;
    entry.targets = this.targets.get(pc - 4) ?? [];
    this.targets.set(pc - 4, entry.targets);
  }

  /** Finds where a block with no indirect branch goes, the first time that it goes there. */
  link(entry: ClosureEntry, isTaken: boolean): ClosureEntry {
    const { closures, pc } = entry;
    const { encoding, imm } = closures[closures.length - 1].instruction;
    const last = pc + 4 * closures.length - 4;
    const jumps = isTaken || (encoding.flow !== 'none' && encoding.flow !== 'conditionalJump');
    const destination = this.cache.entryAt(last + (jumps ? imm : 4));
    entry[isTaken ? 'taken' : 'next'] = destination;
    return destination;
  }

  /** Notes where a block's indirect branch went, if that is not where it went last time. */
  redirect(entry: ClosureEntry, targets: number[], pc: number): ClosureEntry {
    if (targets.length <= MAX_TARGETS && !targets.includes(pc)) targets.push(pc);
    entry.next = this.cache.entryAt(pc);
    return entry.next;
  }

  /** None for a branch that goes to many places, since a few tests would seldom find the right one. */
  likelyTargets(branch: number): readonly number[] {
    const targets = this.targets.get(branch) ?? [];
    return targets.length > MAX_TARGETS ? [] : targets;
  }
}
