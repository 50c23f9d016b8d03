import type { Machine, MachineOptions, Snapshot, Stop } from '../src/index.js';
import { fits, give, type Input } from './inputs.js';
import type { Program } from './program.js';

const NO_BREAKPOINTS: ReadonlySet<number> = new Set();

/** A state to replay from. */
export interface Checkpoint {
  readonly snapshot: Snapshot;
  readonly count: number;
  readonly times: ReadonlyMap<string, number>;
  readonly given: ReadonlyMap<Input, number | undefined>;
}

/** A machine that runs a program, and gives it each input at its moment. */
export class Execution {
  readonly machine: Machine;
  /** How many instructions have run. */
  count = 0;
  /** The inputs whose moment has come, each with the address of the instruction that it followed. */
  given = new Map<Input, number | undefined>();
  /** Those whose register did not have their lane at that moment. */
  readonly unfit = new Set<Input>();
  readonly #inputs: readonly Input[];
  /** How often each instruction has run, for as long as an input has waited for it. */
  #times = new Map<string, number>();
  /** The machine's breakpoints: the user's, and those on the instructions that inputs wait for. */
  readonly #traps = new Map<number, () => void>();

  constructor(
    readonly program: Program,
    inputs: readonly Input[],
    options: MachineOptions,
  ) {
    this.machine = program.boot({ onWarning: () => {}, ...options });
    this.#inputs = inputs;
    this.#giveInputs();
  }

  get isFinished(): boolean {
    return this.machine.cpu.pc === this.program.end;
  }

  get #waiting(): Input[] {
    return this.#inputs.filter((input) => !this.given.has(input));
  }

  step(): Stop {
    const { pc } = this.machine.cpu;
    const stop = this.machine.step();
    if (stop.executed === 0) return stop;
    const name = this.program.nameAt(pc);
    this.count++;
    this.#times.set(name, (this.#times.get(name) ?? 0) + 1);
    this.#giveInputs(pc);
    return stop;
  }

  /** Runs until the count is `goal`, or to a breakpoint, an SVC, a fault or the end. */
  run(goal: number, breakpoints: ReadonlySet<number> = NO_BREAKPOINTS): Stop {
    for (const start = this.count; ; ) {
      const { pc } = this.machine.cpu;
      const reason = this.isFinished ? 'until' : breakpoints.has(pc) ? 'breakpoint' : this.count >= goal && 'budget';
      if (reason) return { reason, pc, executed: this.count - start };
      const moments = this.#waiting.map(({ after }) => after);
      const awaited = [...new Set(moments.flatMap(({ instruction }) => instruction ?? []))];
      this.#trap(new Set([...breakpoints, ...awaited.flatMap((name) => this.program.addressesOf(name))]));
      const counts = moments.flatMap(({ instruction, times }) => (instruction === undefined ? times : []));
      const stop = this.#traps.has(pc) ? this.step() : this.#runFreely(Math.min(goal, ...counts));
      if (!['budget', 'breakpoint', 'until'].includes(stop.reason)) return stop;
    }
  }

  /** Goes to a count from a checkpoint before it, past any SVCs. */
  seek({ snapshot, count, times, given }: Checkpoint, goal: number = count): void {
    this.machine.restore(snapshot);
    [this.count, this.#times, this.given] = [count, new Map(times), new Map(given)];
    while (this.run(goal).reason === 'svc');
  }

  checkpoint(): Checkpoint {
    const { machine, count } = this;
    return { snapshot: machine.snapshot(), count, times: new Map(this.#times), given: new Map(this.given) };
  }

  #runFreely(goal: number): Stop {
    const stop = this.machine.run({ budget: goal - this.count, until: this.program.end });
    this.count += stop.executed;
    this.#giveInputs();
    return stop;
  }

  #giveInputs(address?: number): void {
    for (const input of this.#waiting) {
      const { instruction, times } = input.after;
      if (times !== (instruction === undefined ? this.count : this.#times.get(instruction))) continue;
      if (fits(this.machine.cpu, input)) give(this.machine.cpu, input);
      else this.unfit.add(input);
      this.given.set(input, address);
    }
  }

  #trap(addresses: ReadonlySet<number>): void {
    for (const [address, remove] of this.#traps) if (!addresses.has(address) && this.#traps.delete(address)) remove();
    for (const address of addresses)
      if (!this.#traps.has(address)) this.#traps.set(address, this.machine.breakpoint(address));
  }
}
