import type { Machine, MachineOptions, Stop } from '../src/index.js';
import { type Checkpoint, Execution } from './execution.js';
import { GeneratedCode } from './generated-code.js';
import { holds, type Input, laneOf, type Moment } from './inputs.js';
import { type Lane, overlap } from './lanes.js';
import { Observations, type Write } from './observations.js';
import type { Program } from './program.js';
import { type Course, FIRST_SLICE, inTurns } from './slices.js';
import { registerBytes, type State, stateOf } from './state.js';

/** A run goes at full speed. Then this many of its last instructions are replayed one at a time, to see what they did. */
const WATCHED_INSTRUCTIONS = 1000;
/** A replay starts from a checkpoint. A long run makes them this often, and keeps only so many beside the start. */
const [CHECKPOINT_MS, KEPT_CHECKPOINTS] = [100, 8];

/** One execution of a program with its inputs, under the user's control. */
export class Session {
  readonly machine: Machine;
  /** The state before the latest step, run or edit. */
  before: State;
  /** Why the latest step or run ended. */
  stop: Stop | undefined;
  warning: string | undefined;
  seen = new Observations();
  readonly #lengths: MachineOptions;
  readonly #execution: Execution;
  readonly #code: GeneratedCode;
  #preview: GeneratedCode | undefined;
  #hasRun = false;
  #isAbandoned = false;
  #checkpoints: Checkpoint[];
  #scratch: Execution | undefined;
  #run: AbortController | undefined;
  /** The line of each, by its address. */
  #breakpoints = new Map<number, number>();

  constructor(
    readonly program: Program,
    vl: number,
    readonly inputs: readonly Input[] = [],
    svl?: number,
  ) {
    const onWarning = (warning: string): void => {
      this.warning = warning;
    };
    this.#lengths = { vl, svl };
    this.#execution = new Execution(program, inputs, { ...this.#lengths, engine: 'jit', onWarning });
    this.machine = this.#execution.machine;
    this.#code = new GeneratedCode(this.machine);
    this.before = stateOf(this.machine);
    this.#checkpoints = [this.#execution.checkpoint()];
  }

  /** How many instructions have run. */
  get count(): number {
    return this.#execution.count;
  }

  get canStepBack(): boolean {
    return !this.isRunning && this.count > 0;
  }

  get isRunning(): boolean {
    return this.#run !== undefined;
  }

  get isFinished(): boolean {
    return this.#execution.isFinished;
  }

  /** The source line of the next instruction. */
  get line(): number | undefined {
    const { pc } = this.machine.cpu;
    return this.#breakpoints.get(pc) ?? this.program.lineAt(pc);
  }

  /** The inputs whose moment has come, each with the address of the instruction that it followed. */
  get given(): ReadonlyMap<Input, number | undefined> {
    return this.#execution.given;
  }

  /** Those whose register did not have their lane at that moment. */
  get unfit(): ReadonlySet<Input> {
    return this.#execution.unfit;
  }

  /** The code that runs have made. Until there has been one, it is a preview of the code that one would start with. */
  get generated(): { code: GeneratedCode; isPreview: boolean } {
    if (this.#hasRun || this.isRunning) return { code: this.#code, isPreview: false };
    if (!this.#preview) {
      const execution = new Execution(this.program, this.inputs, { ...this.#lengths, engine: 'jit' });
      this.#preview = new GeneratedCode(execution.machine);
      execution.run(FIRST_SLICE);
    }
    return { code: this.#preview, isPreview: true };
  }

  /** Whether a lane still has the value that an input gave it. */
  hasInput(lane: Lane): boolean {
    return [...this.given.keys()].some(
      (input) => overlap(laneOf(input), lane) && !this.unfit.has(input) && holds(this.machine.cpu, input),
    );
  }

  /** Another machine, about to run the instruction that made a write. It is good until the next call. */
  machineBefore({ count }: Write): Machine {
    return this.#replayTo(count).machine;
  }

  /** When a lane got the value that it has now, which is when an input must come to take that value's place. */
  momentOf(register: string, offset = 0): Moment {
    const { seen, count, program } = this;
    const after = (write: Write | undefined): Moment =>
      write ? { instruction: program.nameAt(write.address), times: write.times } : { times: 0 };
    // The table does not say which instructions write these two, so they are set here and now.
    const write = /^(nzcv|ffr)$/.test(register) ? seen.latest : seen.writeAt(register, offset);
    if (seen.from === 0) return after(write);
    if (write) return { times: write.count + 1 };
    // A long run may have set it at its beginning, and left it alone since.
    const scratch = this.#replayTo(0);
    const early = new Observations().follow(scratch, WATCHED_INSTRUCTIONS);
    const [then, now] = [scratch, this].map(({ machine }) => registerBytes(machine.cpu, register).join());
    return then === now ? after(early.writeAt(register, offset)) : { times: count };
  }

  setBreakpoints(lines: readonly number[]): void {
    this.#breakpoints = this.program.breakpointsAt(lines);
  }

  step(): void {
    this.before = stateOf(this.machine);
    this.stop = this.seen.step(this.#execution);
  }

  stepBack(): void {
    const count = this.count - 1;
    this.#checkpoints = this.#checkpoints.filter((it) => it.count <= count);
    this.before = this.#observeUpTo(count);
    this.#execution.seek((this.#scratch as Execution).checkpoint());
    this.stop = count > 0 ? { reason: 'budget', pc: this.machine.cpu.pc, executed: 0 } : undefined;
  }

  /** Runs to a breakpoint, an SVC, a fault or the end. A short run is over by the time that this returns. */
  run(): Promise<void> {
    this.before = stateOf(this.machine);
    if (this.stop && this.#breakpoints.has(this.machine.cpu.pc)) {
      this.step();
      if (!['budget', 'breakpoint'].includes(this.stop.reason)) return Promise.resolve();
    }
    return this.#take({ goal: Infinity, breakpoints: new Set(this.#breakpoints.keys()) }, this.before);
  }

  /** Runs to a count, a fault or the end. Changes are marked against `before`, or else are the last instruction's. */
  runTo(goal: number, before?: State): Promise<void> {
    this.before = before ?? this.before;
    return goal > 0 ? this.#take({ goal, passesSvcs: true }, before) : Promise.resolve();
  }

  interrupt(): void {
    this.#run?.abort();
  }

  /** Ends any run, and spares the replay that would follow it. */
  abandon(): void {
    this.#isAbandoned = true;
    this.interrupt();
  }

  async #take(course: Course, before: State | undefined): Promise<void> {
    const checkpoints = setInterval(() => this.#checkpoint(), CHECKPOINT_MS);
    [this.#run, this.seen] = [new AbortController(), new Observations(this.count)];
    try {
      const turns = inTurns(this.#execution, course, this.#run.signal);
      let turn = turns.next();
      for (; !turn.done; turn = turns.next()) await turn.value;
      this.stop = turn.value;
      if (this.#isAbandoned) return;
      this.#hasRun ||= this.stop.reason !== 'budget';
      const beforeLast = this.#observeUpTo(this.count);
      this.before = before ?? beforeLast;
    } finally {
      clearInterval(checkpoints);
      this.#run = undefined;
    }
  }

  #checkpoint(): void {
    const [start, ...later] = [...this.#checkpoints, this.#execution.checkpoint()];
    this.#checkpoints = [start, ...later.slice(-KEPT_CHECKPOINTS)];
  }

  /** Watches the last instructions before a count on the scratch machine. Gives the state before the very last. */
  #observeUpTo(count: number): State {
    const from = Math.max(0, count - WATCHED_INSTRUCTIONS);
    const scratch = this.#replayTo(from);
    this.seen = new Observations(from).follow(scratch, count - 1);
    const before = stateOf(scratch.machine);
    this.seen.follow(scratch, count);
    return before;
  }

  /** A program does the same each time, so any moment is a checkpoint and some instructions from it. */
  #replayTo(count: number): Execution {
    this.#scratch ??= new Execution(this.program, this.inputs, this.#lengths);
    this.#scratch.seek(this.#checkpoints.findLast((it) => it.count <= count) as Checkpoint, count);
    return this.#scratch;
  }
}
