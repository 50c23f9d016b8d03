import type { Machine, Stop } from '../src/index.js';
import { isBitSet } from './lanes.js';
import { usedBy, vectorWriteOf } from './operands.js';
import type { Program } from './program.js';
import { type State, stateOf } from './state.js';
import { advance, type Checkpoint, Timeline } from './timeline.js';

/** A run goes one instruction at a time for this long, to see each write, and then at full speed. */
const WATCHED_INSTRUCTIONS = 1000;
/** A step back replays no more than this much of a run. */
const CHECKPOINT_MS = 100;

/** The instruction that last wrote a Z or P register. */
export interface Write {
  readonly address: number;
  /** How many instructions ran before it. */
  readonly count: number;
  /** Whether its predicate switched on the lane that holds a byte. */
  readonly isActive: (offset: number) => boolean;
}

type Writes = Map<string, Write>;

/** One execution of a program, under the user's control. */
export class Session {
  readonly machine: Machine;
  /** The state before the latest step, run or edit. */
  before: State;
  /** Why the latest step or run ended. */
  stop: Stop | undefined;
  warning: string | undefined;
  readonly #timeline = new Timeline<Writes>();
  #writes: Writes = new Map();
  /** The instructions that the machine has counted, and that have been taken back since. */
  #undone = 0;
  #scratch: Machine | undefined;
  #run: AbortController | undefined;
  #breakpoints = new Map<number, () => void>();

  constructor(
    readonly program: Program,
    vl: number,
  ) {
    this.machine = program.boot({ vl, onWarning: (warning) => (this.warning = warning) });
    this.before = stateOf(this.machine);
    this.#checkpoint('start');
  }

  /** How many instructions have run. */
  get count(): number {
    return this.machine.stats.instructions - this.#undone;
  }

  get canStepBack(): boolean {
    return !this.isRunning && (this.count > 0 || this.#timeline.at(0).kind === 'edit');
  }

  get isRunning(): boolean {
    return this.#run !== undefined;
  }

  get isFinished(): boolean {
    return this.machine.cpu.pc === this.program.end;
  }

  /** The source line of the next instruction. */
  get line(): number | undefined {
    return this.program.assembly.lines.get(this.machine.cpu.pc);
  }

  lastWrite(register: string): Write | undefined {
    return this.#writes.get(register);
  }

  /** Another machine, about to run the instruction that made a write. It is good until the next call. */
  machineBefore({ count }: Write): Machine {
    const checkpoint = this.#timeline.at(count);
    this.#scratch ??= this.program.boot({ vl: this.machine.vl, onWarning: () => {} });
    this.#scratch.restore(checkpoint.snapshot);
    advance(this.#scratch, count - checkpoint.count);
    return this.#scratch;
  }

  /** A breakpoint on a line with no instruction stops at the next one. */
  setBreakpoints(lines: readonly number[]): void {
    for (const remove of this.#breakpoints.values()) remove();
    const located = [...this.program.assembly.lines].sort(([, a], [, b]) => a - b);
    const addresses = new Set(lines.flatMap((line) => located.find(([, other]) => other >= line)?.[0] ?? []));
    this.#breakpoints = new Map([...addresses].map((address) => [address, this.machine.breakpoint(address)]));
  }

  step(): void {
    this.before = stateOf(this.machine);
    this.stop = this.#watchStep();
  }

  /** Takes back the last instruction, or an edit that came after it. */
  stepBack(): void {
    const target = this.#timeline.undo(this.count);
    const { snapshot, count, notes } = this.#timeline.at(target);
    const unwatched = Math.max(0, target - count - WATCHED_INSTRUCTIONS);
    this.machine.restore(snapshot);
    advance(this.machine, unwatched);
    this.#undone = this.machine.stats.instructions - count - unwatched;
    this.#writes = new Map(unwatched > 0 ? [] : notes);
    for (let left = target - this.count; left > 1; left--) this.#watchStep();
    this.before = stateOf(this.machine);
    if (this.count < target) this.#watchStep();
    this.stop = target > 0 ? { reason: 'budget', pc: this.machine.cpu.pc, executed: 0 } : undefined;
  }

  /** Changes registers, in a way that a step back undoes. */
  edit(change: (machine: Machine) => void): void {
    this.before = stateOf(this.machine);
    change(this.machine);
    this.#checkpoint('edit');
  }

  /** Edits a register. At the end of a program, the last instruction runs again to show what that would have changed. */
  tryOut(register: string, change: (machine: Machine) => void): void {
    const latest = this.#timeline.at(this.count);
    const canRepeat = this.isFinished && this.count > latest.count && register !== 'nzcv';
    if (canRepeat) this.stepBack();
    const isResult = usedBy(this.program.instructions.get(this.machine.cpu.pc) ?? '').results.includes(register);
    if (canRepeat && isResult) this.step();
    this.edit(change);
    if (canRepeat && !isResult) this.step();
  }

  async run(): Promise<void> {
    this.before = stateOf(this.machine);
    this.stop = this.#watchRun();
    if (this.stop) return;
    this.#writes.clear();
    this.#checkpoint('run');
    const checkpoints = setInterval(() => this.#checkpoint('run'), CHECKPOINT_MS);
    this.#run = new AbortController();
    try {
      this.stop = await this.machine.runAsync({ until: this.program.end, signal: this.#run.signal });
    } finally {
      clearInterval(checkpoints);
      this.#run = undefined;
    }
  }

  interrupt(): void {
    this.#run?.abort();
  }

  #watchRun(): Stop | undefined {
    for (let executed = 0; executed < WATCHED_INSTRUCTIONS; executed++) {
      const { pc } = this.machine.cpu;
      const isResuming = executed === 0 && this.stop !== undefined;
      if (this.isFinished) return { reason: 'until', pc, executed };
      if (this.#breakpoints.has(pc) && !isResuming) return { reason: 'breakpoint', pc, executed };
      const stop = this.#watchStep();
      if (stop.reason !== 'budget' && stop.reason !== 'breakpoint') return stop;
    }
    const { pc } = this.machine.cpu;
    return this.#breakpoints.has(pc) ? { reason: 'breakpoint', pc, executed: WATCHED_INSTRUCTIONS } : undefined;
  }

  #watchStep(): Stop {
    const { cpu } = this.machine;
    const [address, count] = [cpu.pc, this.count];
    const { registers, governor } = vectorWriteOf(this.program.instructions.get(address) ?? '');
    const bits = governor && cpu.p(governor.predicate).slice();
    const isActive = (offset: number): boolean => !bits || isBitSet(bits, offset - (offset % governor.elementBytes));
    const stop = this.machine.step();
    for (const register of stop.executed ? registers : []) this.#writes.set(register, { address, count, isActive });
    return stop;
  }

  #checkpoint(kind: Checkpoint<Writes>['kind']): void {
    this.#timeline.add({ kind, count: this.count, snapshot: this.machine.snapshot(), notes: new Map(this.#writes) });
  }
}
