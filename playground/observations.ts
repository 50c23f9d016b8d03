import type { Stop } from '../src/index.js';
import type { Execution } from './execution.js';
import { isBitSet } from './lanes.js';
import { usedBy, vectorWriteOf } from './operands.js';

/** An instruction that was seen to run. */
export interface Write {
  readonly address: number;
  /** How many instructions ran before it. */
  readonly count: number;
  /** How often an instruction of its name has been seen, this time included. */
  readonly times: number;
  /** Whether its predicate switched on the lane that holds a byte. */
  readonly isActive: (offset: number) => boolean;
}

export interface Access {
  readonly address: number;
  readonly size: number;
  readonly instruction: string;
}

/** What instructions have written and accessed, as far as they were watched one at a time. */
export class Observations {
  /** The last instruction to write each register. */
  readonly writes = new Map<string, Write>();
  /** The last load and the last store at each address, the newest at the end. */
  readonly accesses = { read: new Map<number, Access>(), write: new Map<number, Access>() };
  latest: Write | undefined;
  readonly #times = new Map<string, number>();

  /** `from` is how many instructions ran before the watching began. */
  constructor(readonly from: number = 0) {}

  step(execution: Execution): Stop {
    const { machine, program, count } = execution;
    const address = machine.cpu.pc;
    const instruction = program.instructions.get(address) ?? '';
    const { governor } = vectorWriteOf(instruction);
    const bits = governor && machine.cpu.p(governor.predicate).slice();
    const isActive = (offset: number): boolean => !bits || isBitSet(bits, offset - (offset % governor.elementBytes));
    const unhook = machine.onMemory(({ access, address, size }) => {
      this.accesses[access].delete(address);
      this.accesses[access].set(address, { address, size, instruction });
    });
    const stop = execution.step();
    unhook();
    if (stop.executed === 0) return stop;
    const name = program.nameAt(address);
    const times = (this.#times.get(name) ?? 0) + 1;
    this.#times.set(name, times);
    this.latest = { address, count, times, isActive };
    for (const register of usedBy(instruction).results) this.writes.set(register, this.latest);
    return stop;
  }

  /** Watches until the count is `goal`, unless the program faults or ends first. */
  follow(execution: Execution, goal: number): this {
    while (execution.count < goal && !execution.isFinished && this.step(execution).executed > 0);
    return this;
  }
}
