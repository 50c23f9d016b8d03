import type { Site } from '../../interp/interpreter.js';
import type { Span } from '../core/addresses.js';
import type { Cpu } from '../core/cpu.js';
import type { Instruction } from '../isa/instruction.js';
import type { Calls } from './calls/calls.js';
import type { Linker } from './load/linker.js';
import type { Symbols } from './load/symbols.js';
import type { Remove } from './run/hook-list.js';
import type { Observer } from './run/observer.js';
import { NOWHERE, type Runner, STOPPED } from './run/runner.js';
import type { Stop } from './run/stop.js';
import type { Snapshots } from './state/snapshots.js';

/** What the libraries' process needs for its functions to be called. */
export type CallSupport = Pick<Calls, 'guestFunction' | 'requireThere' | 'resident' | 'stack' | 'stackSize' | 'isBusy'>;

/** All that `linux`, `library`, `profile` and `gdb` know of a machine. Nothing here checks its arguments. */
export class Executor {
  readonly cpu: Cpu;
  readonly symbols: Symbols;

  constructor(
    private readonly runner: Runner,
    readonly calls: CallSupport,
    private readonly linker: Linker,
    private readonly snapshots: Snapshots,
    readonly warn: (message: string) => void,
  ) {
    this.cpu = runner.cpu;
    this.symbols = runner.symbols;
  }

  // Running

  /** Of all runs. */
  get instructions(): number {
    return this.runner.instructions;
  }

  /** With `slack`, a run may end that many instructions early, where that saves stopping in the middle of a loop. */
  run(budget: number, slack = 0): Stop {
    return this.runner.run(budget, NOWHERE, slack);
  }

  /** Ends the run before its next instruction. */
  stop(): void {
    this.runner.request = STOPPED;
  }

  /** What runs next belongs to a thread, which is any object that stands for it. */
  switchTo(thread: object): void {
    this.runner.switchTo(thread);
  }

  /** The next instruction has nothing to do with the last one. */
  startAfresh(): void {
    this.runner.startAfresh();
  }

  onSvc(hook: () => void): Remove {
    return this.runner.hooks.svc.add({ hook });
  }

  /** The hook comes before the instruction at an address, and may set the pc to go elsewhere. */
  onInstruction(pc: number, hook: () => void): Remove {
    return this.runner.hooks.instructions.add({ start: pc, end: pc + 4, hook });
  }

  addBreakpoint(pc: number): Remove {
    return this.runner.hooks.addBreakpoint(pc);
  }

  addWatch(span: Span, rights: number): Remove {
    return this.runner.hooks.addWatch(span, rights);
  }

  // Errors

  /** Such as `pc 0x400123 <main+0x1c>: ldr x0, [x1]`. */
  place(pc: number): string {
    return this.runner.describer.place(pc);
  }

  /** What to throw for an error: itself, unless it is a fault in svejit. */
  blame(error: unknown): unknown {
    return this.runner.blame(error);
  }

  /** Does something, and takes it back if it throws. */
  attempt<Result>(action: () => Result): Result {
    return this.snapshots.attempt(action);
  }

  // Looking on

  get observer(): Observer | undefined {
    return this.runner.observer;
  }

  observe(observer: Observer | undefined): void {
    this.runner.observe(observer);
  }

  get thread(): object {
    return this.runner.thread;
  }

  /** False if all code runs on the interpreter. */
  get isTranslating(): boolean {
    return this.runner.engine !== undefined;
  }

  /** Nothing if the word is undefined on this CPU. */
  decode(word: number): Instruction | undefined {
    return this.runner.decode(word);
  }

  siteAt(pc: number): Site | undefined {
    return this.runner.interpreter.siteAt(pc);
  }

  /** The address of each JavaScript function that has a name. */
  get definitions(): [name: string, address: number][] {
    return this.linker.defined;
  }
}
