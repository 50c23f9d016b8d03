import type { Machine, Snapshot } from '../src/index.js';

/** How many checkpoints of long runs are kept. Stepping back past them all replays from further back. */
const RUN_CHECKPOINTS = 8;

/** A state to replay from. `Notes` is what its owner knows at that time, beside the machine's state. */
export interface Checkpoint<Notes> {
  /** How many instructions had run. */
  readonly count: number;
  readonly snapshot: Snapshot;
  readonly notes: Notes;
  /** An edit cannot be replayed, so its checkpoint stays. */
  readonly kind: 'start' | 'edit' | 'run';
}

/** The past of a run. A program does the same each time, so any moment is a checkpoint and some steps from it. */
export class Timeline<Notes> {
  #checkpoints: Checkpoint<Notes>[] = [];

  add(checkpoint: Checkpoint<Notes>): void {
    const spare = this.#checkpoints.filter(({ kind }) => kind === 'run').at(-RUN_CHECKPOINTS);
    this.#checkpoints = [...this.#checkpoints.filter((it) => it !== spare), checkpoint];
  }

  /** The last checkpoint at or before a count of instructions. */
  at(count: number): Checkpoint<Notes> {
    return this.#checkpoints.findLast((it) => it.count <= count) as Checkpoint<Notes>;
  }

  /** Forgets the last edit made at this count, or else the instruction before it. Gives the count that is left. */
  undo(count: number): number {
    const edit = this.#checkpoints.findLastIndex((it) => it.kind === 'edit' && it.count === count);
    this.#checkpoints = this.#checkpoints.filter((it, index) => (edit < 0 ? it.count < count : index < edit));
    return edit < 0 ? count - 1 : count;
  }
}

/** Runs so many instructions, past any breakpoints and SVCs. */
export function advance(machine: Machine, instructions: number): void {
  for (let left = instructions; left > 0; ) {
    const { executed, reason } = machine.run({ budget: left });
    if (executed === 0 && reason !== 'breakpoint') return;
    left -= executed;
  }
}
