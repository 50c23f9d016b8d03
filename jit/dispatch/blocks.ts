import { PAGE_SIZE } from '../../src/core/memory.js';
import { isDirect } from '../../src/isa/format.js';
import type { Closure } from '../backend/backend.js';
import type { Probe } from '../profiling/probe.js';
import type { CodeCache, Entry } from './cache.js';
import type { Closures } from './closures.js';
import type { Lessons } from './lessons.js';

const MAX_BLOCK_LENGTH = 128;
const MAX_TARGETS = 3;

/** Gives entries their closures, and follows the branches that end them. */
export class Blocks {
  private readonly targets: Map<number, number[]> = new Map();

  constructor(
    private readonly cache: CodeCache,
    private readonly closures: Closures,
    private readonly lessons: Lessons,
    private readonly probe: Probe | undefined,
  ) {}

  closureAt(pc: number): Closure | undefined {
    const closure = this.closures.at(pc, this.lessons.at(pc));
    return closure && this.probe ? this.probe.counted(closure, pc) : closure;
  }

  decode(entry: Entry): void {
    const closures: Closure[] = [];
    let { pc } = entry;
    let flow = 'none';
    do {
      const closure = this.closureAt(pc);
      if (!closure) break;
      closures.push(closure);
      flow = closure.instruction.encoding.flow;
      pc += 4;
    } while (flow === 'none' && closures.length < MAX_BLOCK_LENGTH && pc % PAGE_SIZE !== 0);
    entry.closures = closures;
    entry.isDecoded = true;
    entry.taken = entry.next = entry.targets = undefined;
    if (flow === 'none' || isDirect(closures[closures.length - 1].instruction.encoding.flow)) return;
    entry.targets = this.targets.get(pc - 4) ?? [];
    this.targets.set(pc - 4, entry.targets);
  }

  /** Finds where a block with no indirect branch goes, the first time that it goes there. */
  link(entry: Entry, isTaken: boolean): Entry {
    const { closures, pc } = entry;
    const { encoding, imm } = closures[closures.length - 1].instruction;
    const last = pc + 4 * closures.length - 4;
    const jumps = isTaken || (encoding.flow !== 'none' && encoding.flow !== 'conditionalJump');
    const destination = this.cache.entryAt(last + (jumps ? imm : 4));
    entry[isTaken ? 'taken' : 'next'] = destination;
    return destination;
  }

  /** Notes where a block's indirect branch went, if that is not where it went last time. */
  redirect(entry: Entry, targets: number[], pc: number): Entry {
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
