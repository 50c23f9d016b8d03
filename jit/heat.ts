import { classOf, isSve } from '../src/isa/classes.js';
import type { Instruction } from '../src/isa/instruction.js';
import type { Entry } from './cache.js';
import type { CodeSource } from './engine.js';

/** Visits after which translating pays. The more lanes an instruction has, the more it costs the interpreter. */
const THRESHOLDS = { scalar: 4000, simd: 400, sve: 24 };
/** A loop that runs on and on is hot sooner: this many visits, each within so many interpreted instructions. */
const STREAK = 200;
const STREAK_GAP = 64;
const MAX_LENGTH = 64;
const MAX_TARGETS = 3;

function thresholdOf({ word }: Instruction): number {
  if (isSve(word)) return THRESHOLDS.sve;
  return (classOf(word) & 7) === 7 ? THRESHOLDS.simd : THRESHOLDS.scalar;
}

/** Watches the code that the interpreter runs: how often each block does, and where its indirect branches go. */
export class Heat {
  private readonly targets: Map<number, number[]> = new Map();
  /** The targets of the branch that the interpreter is about to take. */
  private pending: number[] | undefined;
  /** Roughly how many instructions have been interpreted. */
  private clock = 0;

  constructor(
    private readonly code: CodeSource,
    private readonly isEager: boolean,
  ) {}

  /** Counts a visit to an entry that has no translation, and tells whether it deserves one. */
  visit(entry: Entry): boolean {
    if (entry.length === 0) this.measure(entry);
    entry.streak = this.clock - entry.lastVisit <= STREAK_GAP ? entry.streak + 1 : 0;
    entry.lastVisit = this.clock;
    this.clock += entry.length;
    const isHot = (++entry.visits >= entry.threshold || entry.streak >= STREAK) && !entry.isRefused;
    if (isHot) entry.streak = 0;
    if (!isHot) this.pending = entry.targets;
    return isHot;
  }

  noteArrival(pc: number): void {
    const { pending } = this;
    if (!pending) return;
    if (pending.length < MAX_TARGETS && !pending.includes(pc)) pending.push(pc);
    this.pending = undefined;
  }

  likelyTargets(branch: number): readonly number[] {
    return this.targets.get(branch) ?? [];
  }

  private measure(entry: Entry): void {
    entry.threshold = this.isEager ? 1 : THRESHOLDS.scalar;
    entry.targets = undefined;
    while (entry.length < (entry.isSingle || this.isEager ? 1 : MAX_LENGTH)) {
      const pc = entry.pc + 4 * entry.length++;
      const instruction = this.code.translatable(pc);
      if (!instruction) break;
      entry.threshold = Math.min(entry.threshold, thresholdOf(instruction));
      const { flow } = instruction.encoding;
      if (flow === 'none') continue;
      if (flow === 'indirectJump' || flow === 'indirectCall') {
        entry.targets = this.targets.get(pc) ?? [];
        this.targets.set(pc, entry.targets);
      }
      break;
    }
  }
}
