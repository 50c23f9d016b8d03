import { Cpu } from '../core/cpu.js';
import { ZR } from '../core/layout.js';
import { Memory } from '../core/memory/memory.js';
import type { Block } from './calls/arrays.js';
import { Calls } from './calls/calls.js';
import { Executor } from './executor.js';
import { Linker } from './load/linker.js';
import type { Settings } from './options.js';
import { Runner } from './run/runner.js';
import { Snapshots } from './state/snapshots.js';

/** All of a machine that leads to its buffer, and so all that it lets go of when it is closed. */
export class Parts {
  readonly cpu: Cpu;
  readonly generalRegisters: BigUint64Array;
  readonly runner: Runner;
  readonly calls: Calls;
  readonly linker: Linker;
  readonly snapshots: Snapshots;
  readonly executor: Executor;
  readonly allocations: WeakMap<ArrayBufferView, Block> = new WeakMap();

  constructor(settings: Settings) {
    const memory = new Memory(
      settings.memoryLimit,
      settings.wasm && settings.engine !== 'interp',
      settings.sharedBuffer,
    );
    this.cpu = new Cpu(memory, settings.vl, settings.features, settings.identity, settings.svl);
    this.generalRegisters = this.cpu.x.subarray(0, ZR);
    this.runner = new Runner(this.cpu, settings);
    this.calls = new Calls(this.runner, settings.stackSize);
    this.linker = new Linker(this.runner, this.calls, settings.onWarning);
    this.snapshots = new Snapshots(this.runner, this.calls, this.linker);
    this.executor = new Executor(this.runner, this.calls, this.linker, this.snapshots, settings.onWarning);
  }

  /** The embedder's functions may still lead here, and must find out. */
  close(): void {
    const { runner, calls } = this;
    calls.resident?.close();
    calls.resident = undefined;
    calls.losses++;
    runner.isClosed = true;
    runner.request = undefined;
    runner.engine = undefined;
  }
}
