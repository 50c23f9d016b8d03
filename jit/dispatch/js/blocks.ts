import { isDirect } from '../../../src/isa/format.js';
import type { Closure } from '../../backend/js/closure.js';
import type { Probe } from '../../profiling/probe.js';
import type { BlockDecoder } from '../block-decoder.js';
import { type CodeCache, Entry } from '../cache.js';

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
    private readonly decoder: BlockDecoder<Closure>,
    private readonly probe: Probe | undefined,
  ) {}

  /** What would be made for an index of a block now. */
  closureAt({ pc, closures }: ClosureEntry, index: number): Closure | undefined {
    const closure = this.decoder.at(pc + 4 * index, closures, index);
    return closure && this.probe ? this.probe.counted(closure, pc + 4 * index) : closure;
  }

  decode(entry: ClosureEntry): void {
    const { probe } = this;
    const block = this.decoder.blockAt(entry.pc);
    entry.holds(block);
    entry.closures = probe
      ? block.map((closure, index) => probe.counted(closure, entry.pc + 4 * index))
      : block.slice();
    entry.taken = entry.next = entry.targets = undefined;
    const flow = block.length > 0 ? block[block.length - 1].flow : 'none';
    if (flow === 'none' || isDirect(flow)) return;
    const branch = entry.pc + 4 * block.length - 4;
    entry.targets = this.targets.get(branch) ?? [];
    this.targets.set(branch, entry.targets);
  }

  /** Finds where a block with no indirect branch goes, the first time that it goes there. */
  link(entry: ClosureEntry, isTaken: boolean): ClosureEntry {
    const { closures, pc } = entry;
    const { flow, distance } = closures[closures.length - 1];
    const last = pc + 4 * closures.length - 4;
    const jumps = isTaken || (flow !== 'none' && flow !== 'conditionalJump');
    const destination = this.cache.entryAt(last + (jumps ? distance : 4));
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
