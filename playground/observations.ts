import type { Stop } from '../src/index.js';
import { type ArrayTest, arrayWriteOf } from './array-use.js';
import type { Execution } from './execution.js';
import { isBitSet, range, rowNumber } from './lanes.js';
import { usedBy, vectorWriteOf } from './operands.js';
import { STREAMING, ZA_ON } from './state.js';

/** What a change of mode clears. */
const VECTORS = [...range(32).map((n) => `z${n}`), ...range(16).map((n) => `p${n}`)];
const EVERYWHERE: ArrayTest = () => true;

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
  /** The last load and the last store at each address, the newest at the end. */
  readonly accesses = { read: new Map<number, Access>(), write: new Map<number, Access>() };
  latest: Write | undefined;
  /** The last instruction to write each register. */
  readonly #writes = new Map<string, Write>();
  /** An instruction writes only a part of ZA, so all of those are kept, the newest at the end. */
  #arrayWrites: { write: Write; covers: ArrayTest; isActive: ArrayTest }[] = [];
  readonly #times = new Map<string, number>();

  /** `from` is how many instructions ran before the watching began. */
  constructor(readonly from: number = 0) {}

  /** The last instruction to write a byte of a register. */
  writeAt(register: string, offset: number): Write | undefined {
    const row = rowNumber(register);
    if (row === undefined) return this.#writes.get(register);
    const found = this.#arrayWrites.findLast(({ covers }) => covers(row, offset));
    return found && { ...found.write, isActive: (at) => found.isActive(row, at) };
  }

  step(execution: Execution): Stop {
    const { machine, program, count } = execution;
    const { pc: address, svcr } = machine.cpu;
    const instruction = program.instructions.get(address) ?? '';
    const { governor } = vectorWriteOf(instruction);
    const bits = governor && machine.cpu.p(governor.predicate).slice();
    const isActive = (offset: number): boolean => !bits || isBitSet(bits, offset - (offset % governor.elementBytes));
    const arrayWrite = arrayWriteOf(instruction, machine);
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
    const write = { address, count, times, isActive };
    this.latest = write;
    const switched = svcr ^ machine.cpu.svcr;
    const cleared = [...(switched & STREAMING ? VECTORS : []), ...(switched & ZA_ON ? ['zt0'] : [])];
    for (const register of [...usedBy(instruction).results, ...cleared]) this.#writes.set(register, write);
    if (switched & ZA_ON) this.#arrayWrites = [{ write, covers: EVERYWHERE, isActive: EVERYWHERE }];
    if (arrayWrite) this.#arrayWrites.push({ write, ...arrayWrite });
    return stop;
  }

  /** Watches until the count is `goal`, unless the program faults or ends first. */
  follow(execution: Execution, goal: number): this {
    while (execution.count < goal && !execution.isFinished && this.step(execution).executed > 0);
    return this;
  }
}
