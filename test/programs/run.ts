// Runs a program on one machine, and notes all that can be seen of it.
import { createHash } from 'node:crypto';
import { ZA_ON } from '../../src/core/layout.js';
import { Machine, type MachineOptions, runLinux, startProfile } from '../../src/index.js';
import { PAGE, registersOf } from '../support/machine.js';
import { arenaOf } from './arena.js';
import { ARENA_BYTES } from './conventions.js';
import type { Stage } from './phase.js';
import type { Program } from './program.js';

export interface Note {
  readonly phase: number;
  readonly what: string;
  readonly value: string;
}

const STACK = 2 * PAGE;
const ROW_BYTES = 64;
const EXPECTED_STOPS = ['budget', 'svc', 'breakpoint', 'watchpoint'];
/** No kernel comes near this, so a run that does has gone astray. */
const MAX_INSTRUCTIONS_PER_PASS = 1000;

export class Run implements Stage {
  readonly machine: Machine;
  readonly notes: Note[] = [];
  /** Warnings, and what was thrown. There should be none, even in the interpreter. */
  readonly troubles: string[] = [];
  phase = 0;
  readonly #budget: number;
  #slices = 0;
  #undo: (() => void) | undefined;

  constructor(
    private readonly program: Program,
    overrides: MachineOptions,
  ) {
    const onWarning = (message: string) => this.troubles.push(`a warning: ${message}`);
    this.machine = new Machine({ ...program.options.machine, ...overrides, onWarning });
    this.#budget = MAX_INSTRUCTIONS_PER_PASS * program.options.passes * program.phases.length;
  }

  readonly address = (label: string): number => this.program.symbols.get(label) ?? Number.NaN;

  readonly note = (what: string, value: unknown): void => {
    this.notes.push({ phase: this.phase, what, value: String(value) });
  };

  async toEnd(): Promise<this> {
    const { isLinux, isProfiled } = this.program.options;
    try {
      const profiler = isProfiled ? startProfile(this.machine) : undefined;
      if (isLinux) await this.#underLinux();
      else this.#bare();
      if (profiler) {
        const { instructions, activeLanes, flops, bytesLoaded, bytesStored } = profiler.stop();
        this.note('the profile', JSON.stringify({ instructions, activeLanes, flops, bytesLoaded, bytesStored }));
      }
    } catch (error) {
      this.troubles.push((error as Error).stack ?? String(error));
    }
    return this;
  }

  async #underLinux(): Promise<void> {
    const { machine, program } = this;
    let pauses = 0;
    const pause = { start: this.address('pause'), end: this.address('pause') + 4 };
    machine.onInstruction(() => (pauses++ % 2 === 0 ? this.#change() : this.#endPhase()), pause);
    const { reason, status, message, warnings } = await runLinux(machine, program.bytes, { budget: this.#budget });
    this.troubles.push(...warnings);
    if (reason !== 'exit' || status !== 0) throw new Error(`it ended by ${reason}, with status ${status}: ${message}`);
  }

  #bare(): void {
    const { cpu, memory } = this.machine;
    const { address, bytes, phases } = this.program;
    memory.map(address, bytes.length, 'rwx');
    memory.write(address, bytes);
    memory.map(STACK, PAGE, 'rw');
    cpu.pc = address;
    cpu.sp = STACK + PAGE;
    for (const { delay = 0 } of phases) {
      this.#toPause();
      this.#noteStop(delay);
      this.#change();
      this.#toPause();
      this.#endPhase();
    }
  }

  #toPause(): void {
    const { slices } = this.program.options;
    while (this.#noteStop(slices[this.#slices++ % slices.length]) !== 'svc') {
      if (this.machine.stats.instructions > this.#budget) throw new Error('it does not end');
    }
  }

  /** Runs once, and gives the reason that it stopped for. */
  #noteStop(budget: number): string {
    const { cpu, memory } = this.machine;
    const stop = this.machine.run({ budget });
    const { reason, cause, address = 0 } = stop;
    this.note('a stop, with x10 and NZCV', [...Object.values(stop), cpu.x[10], cpu.nzcv]);
    if (reason === 'fault' && cause === 'protected') {
      this.#noteState();
      memory.protect(address - (address % PAGE), PAGE, stop.access === 'execute' ? 'rwx' : 'rw');
    } else if (!EXPECTED_STOPS.includes(reason)) throw new Error(stop.message ?? `it stopped for ${reason}`);
    return reason;
  }

  #change(): void {
    this.#undo = this.program.phases[this.phase].host?.(this);
  }

  #endPhase(): void {
    this.#noteState();
    this.#undo?.();
    this.phase++;
  }

  #noteState(): void {
    const { machine } = this;
    for (const [name, value] of Object.entries(registersOf(machine))) {
      if (Array.isArray(value)) for (const [n, each] of value.entries()) this.note(name + n, each);
      else this.note(name, value);
    }
    const { svcr, array } = machine.core;
    this.note('svcr', svcr);
    if (svcr & ZA_ON) this.note('a hash of ZT0 and ZA', createHash('sha256').update(array).digest('hex'));
    this.note('the mappings', JSON.stringify(machine.memory.mappings));
    this.#noteMemory(arenaOf(machine), ARENA_BYTES);
    this.#noteMemory(Number(machine.cpu.sp) - ROW_BYTES, ROW_BYTES);
    this.#noteMemory(this.address('kernel'), this.address('spares') - this.address('kernel'));
  }

  #noteMemory(address: number, size: number): void {
    const bytes = Buffer.from(this.machine.memory.read(address, size));
    for (let at = 0; at < size; at += ROW_BYTES) {
      this.note(`memory at 0x${(address + at).toString(16)}`, bytes.toString('hex', at, at + ROW_BYTES));
    }
  }
}
