import type { AssembleOptions } from '../assembler/assemble.js';
import { findAmong } from '../assembler/includes.js';
import { isText } from '../assembler/source.js';
import { hex, READ, rightsBits, WRITE } from '../core/addresses.js';
import type { Cpu } from '../core/cpu.js';
import type { Feature } from '../core/features.js';
import { loadElf } from '../elf/load.js';
import {
  type Address,
  type AddressRange,
  type ArrayType,
  checkAddress,
  checkArrayType,
  checkBudget,
  checkBytes,
  checkChoice,
  checkCodeAddress,
  checkFunction,
  checkInteger,
  checkOptions,
  checkRange,
  closedError,
  mustBe,
  printable,
  show,
  type TypedArray,
} from './arguments.js';
import { arrayWords } from './calls/arrays.js';
import type { AnyFunction } from './calls/calls.js';
import { addressOfView } from './calls/codecs.js';
import type { GuestFunction, GuestSignature, HostFunction, Signature } from './calls/signature.js';
import type { Executor } from './executor.js';
import { loadAssembly } from './load/load-assembly.js';
import { type Program, type ProgramSymbol, published } from './load/program.js';
import { type EngineName, type MachineOptions, settle } from './options.js';
import { Parts } from './parts.js';
import { usableEngine } from './run/engines.js';
import type { Remove } from './run/hook-list.js';
import type { CodeHook, MemoryHook, SvcHook, TranslationHook, UndefinedHook } from './run/hooks.js';
import { runInSlices } from './run/run-async.js';
import { NOWHERE, type Runner } from './run/runner.js';
import type { Stop } from './run/stop.js';
import type { SystemRegister, WaitHook } from './run/system-hooks.js';
import { GuestMemory } from './state/guest-memory.js';
import { Registers } from './state/registers.js';
import { Snapshot } from './state/snapshot.js';

declare global {
  /** As Node's types and TypeScript's later libraries have it, for those who use neither. */
  interface SymbolConstructor {
    readonly dispose: unique symbol;
  }
}

export interface RunOptions {
  /** Run exactly this many instructions, unless something else stops the run first. */
  readonly budget?: number;
  /** Stop when the pc is this address, before the instruction there. */
  readonly until?: Address;
}

export interface AsyncRunOptions extends RunOptions {
  /** Ends the run with the reason `aborted`. */
  readonly signal?: AbortSignal;
}

export interface AllocOptions {
  /**
   * Makes the very byte after the array fault. The array is then aligned only as far as its size is. With `'both'` the
   * byte before it faults too, and the array starts a page.
   */
  readonly guard?: boolean | 'both';
  /** What errors call the array. */
  readonly name?: string;
}

export interface Stats {
  /** How many instructions the machine has run. */
  readonly instructions: number;
  /** How many of them ran as generated code. */
  readonly translated: number;
  /** How many of those ran as WebAssembly. */
  readonly wasm: number;
}

/** One Arm core with SVE and SME, and its memory. */
export class Machine {
  readonly cpu: Registers;
  readonly memory: GuestMemory;
  /** The engine in use. Where `new Function` is forbidden, `auto` becomes `interp`. */
  readonly engine: EngineName;
  readonly features: ReadonlySet<Feature>;
  #openParts: Parts | undefined;

  constructor(options: MachineOptions = {}) {
    const settings = settle(options);
    this.engine = usableEngine(settings);
    this.features = new Set(settings.features);
    this.#openParts = new Parts({ ...settings, engine: this.engine });
    this.cpu = new Registers(() => this.#parts);
    this.memory = new GuestMemory(() => this.#parts);
  }

  get #parts(): Parts {
    if (!this.#openParts) throw closedError();
    return this.#openParts;
  }

  /** @internal How the rest of svejit runs code. */
  get executor(): Executor {
    return this.#parts.executor;
  }

  /** @internal Outside this folder, for tests and measurements. */
  get runner(): Runner {
    return this.#parts.runner;
  }

  /** @internal The same: the registers and memory, without the checks of the public API. */
  get core(): Cpu {
    return this.#parts.cpu;
  }

  /** The vector length in bits outside streaming mode. */
  get vl(): number {
    return this.core.nvl;
  }

  /** SME's streaming vector length in bits. */
  get svl(): number {
    return this.core.svl;
  }

  get stats(): Stats {
    const { instructions, counts } = this.runner;
    return { instructions, translated: counts.translated, wasm: counts.wasm };
  }

  /**
   * Loads an ELF executable, shared library or object file, or assembly as a string or a file's bytes.
   * What it imports comes from `define` or earlier files.
   */
  load(file: string | ArrayBufferView | ArrayBuffer, settings: Pick<AssembleOptions, 'includes'> = {}): Program {
    checkOptions("load's options", settings, ['includes']);
    const source = typeof file === 'string' ? file : checkBytes('the file', file);
    return this.#parts.linker.load((memory, options) =>
      typeof source === 'string' || isText(source)
        ? loadAssembly(source, memory, options, findAmong(settings.includes))
        : loadElf(source, memory, options),
    );
  }

  /** A typed array of zeros in guest memory, to pass as a `ptr` with no copying. It takes whole pages. */
  alloc<Elements extends TypedArray>(type: ArrayType<Elements>, length: number, options: AllocOptions = {}): Elements {
    const size = checkArrayType(type) * checkInteger('the length', length);
    checkOptions("alloc's options", options, ['guard', 'name']);
    const { guard = false, name } = options;
    if (typeof guard !== 'boolean' && guard !== 'both') throw mustBe('guard', "true, false or 'both'", guard);
    if (name !== undefined && typeof name !== 'string') throw mustBe('name', 'a string', name);
    const describe = (): string => `${name === undefined ? '' : `${show(name)}, `}${arrayWords(array)}`;
    const { block, place } = this.#parts.calls.arrays.mapLive(size, guard, describe);
    this.#parts.linker.forget(block);
    const array = new type(this.core.memory.arena.buffer, place, length);
    this.#parts.allocations.set(array, block);
    return array;
  }

  /** Unmaps an array from `alloc`, which must not be used again unless a restore brings it back. */
  free(array: ArrayBufferView): void {
    const block = this.#parts.allocations.get(array);
    if (!block || block.isFreed) throw new TypeError('free takes an array that alloc returned, once');
    this.#parts.calls.arrays.free(block);
  }

  /** The symbol that holds an address, among those of all files in the machine. */
  symbolAt(address: Address): ProgramSymbol | undefined {
    const symbol = this.runner.symbols.at(checkAddress('the address', address));
    return symbol && published(symbol);
  }

  /** The guest address of an array from `alloc` or `memory.view`, or of a part of one. */
  addressOf(array: ArrayBufferView): number {
    const address = ArrayBuffer.isView(array) ? addressOfView(this.core.memory, array) : undefined;
    if (address === undefined) throw mustBe('the array', "in this machine's memory", array);
    return address;
  }

  /** A JavaScript function that calls guest code. It throws a `GuestError` if that does not return. */
  function<const Of extends GuestSignature>(address: Address, signature: Of): GuestFunction<Of> {
    const start = checkCodeAddress("a function's address", address);
    return this.#parts.calls.guestFunction(`the function at ${hex(start)}`, start, signature) as GuestFunction<Of>;
  }

  /** Runs a JavaScript function whenever the guest calls an address or a symbol. Returns an address that calls it. */
  define<const Of extends Signature>(
    target: Address | string,
    signature: Of,
    implementation: HostFunction<Of>,
  ): number {
    const body = checkFunction('the implementation', implementation) as AnyFunction;
    if (typeof target === 'string') {
      return this.#parts.linker.define(target, this.#parts.calls.hostFunction(printable(target), signature, body));
    }
    const address = checkCodeAddress("a function's address", target);
    const run = this.#parts.calls.hostFunction(`the function at ${hex(address)}`, signature, body);
    this.runner.hooks.setHostFunction(address, run);
    return address;
  }

  /** Runs from `cpu.pc` until something stops it. Running again resumes. */
  run(options: RunOptions = {}): Stop {
    const [budget, until] = this.#limits(options, ['budget', 'until']);
    return this.#withFiles(() => this.runner.run(budget, until));
  }

  /** Runs one instruction, even if it has a breakpoint. */
  step(): Stop {
    this.#requireIdle();
    return this.#withFiles(() => this.runner.step());
  }

  /** Like `run`, but gives the event loop a turn every few milliseconds. */
  async runAsync(options: AsyncRunOptions = {}): Promise<Stop> {
    const limits = this.#limits(options, ['budget', 'until', 'signal']);
    const { signal } = options;
    if (signal !== undefined && typeof signal?.aborted !== 'boolean') throw mustBe('signal', 'an AbortSignal', signal);
    const { calls, runner } = this.#parts;
    calls.isRunPaused = true;
    calls.resident?.exchangeFiles(true);
    try {
      return await runInSlices(runner, ...limits, signal);
    } finally {
      calls.isRunPaused = false;
      calls.resident?.exchangeFiles(false);
    }
  }

  /** Ends the current run, if there is one, before its next instruction. */
  stop(): void {
    this.executor.stop();
  }

  /** Stops runs before the instruction at an address. */
  breakpoint(address: Address): Remove {
    return this.runner.hooks.addBreakpoint(checkCodeAddress("a breakpoint's address", address));
  }

  /** Stops runs after an instruction that writes, reads, or does either to a range. */
  watchpoint(range: AddressRange, accesses: 'w' | 'r' | 'rw' = 'w'): Remove {
    const rights = rightsBits(checkChoice("a watchpoint's accesses", accesses, ['w', 'r', 'rw']));
    return this.runner.hooks.addWatch(checkRange(range ?? null), rights);
  }

  /** Calls a hook after each SVC, in place of stopping. */
  onSvc(hook: SvcHook): Remove {
    return this.runner.hooks.svc.add({ hook: checkFunction('a hook', hook) });
  }

  /** Calls a hook at an undefined instruction. If it returns true, the run goes on after it, or at a pc that it set. */
  onUndefined(hook: UndefinedHook): Remove {
    return this.runner.hooks.undefined.add({ hook: checkFunction('a hook', hook) });
  }

  /** Calls a hook after each WFI, WFE, WFIT and WFET, which otherwise do nothing. */
  onWait(hook: WaitHook): Remove {
    return this.runner.hooks.system.waits.add({ hook: checkFunction('a hook', hook) });
  }

  /** Adds a system register, such as `vbar_el1`, or takes the place of one that the CPU has. */
  onSystemRegister(name: string, register: SystemRegister): Remove {
    return this.runner.hooks.system.addRegister(name, register);
  }

  /** Calls a hook before each block in a range: on entering the range, and after every branch, taken or not. */
  onBlock(hook: CodeHook, range?: AddressRange): Remove {
    return this.runner.hooks.blocks.add({ hook: checkFunction('a hook', hook), ...checkRange(range) });
  }

  /** Calls a hook before each instruction in a range. */
  onInstruction(hook: CodeHook, range?: AddressRange): Remove {
    return this.runner.hooks.instructions.add({ hook: checkFunction('a hook', hook), ...checkRange(range) });
  }

  /** Calls a hook for each read and write that touches a range, once its instruction has completed. */
  onMemory(hook: MemoryHook, range?: AddressRange): Remove {
    const checked = checkFunction('a hook', hook);
    return this.runner.hooks.addWatch(checkRange(range), READ | WRITE, checked);
  }

  /** Calls a hook with each function that the JIT generates, before it first runs. The hook may only look. */
  onTranslate(hook: TranslationHook): Remove {
    return this.runner.hooks.translations.add({ hook: checkFunction('a hook', hook) });
  }

  /** Makes changes to code take effect after they were written through a view. By default it covers all memory. */
  invalidate(range?: AddressRange): void {
    const { start, end } = checkRange(range);
    const { pool, space } = this.core.memory;
    pool.code.recheck(space, start, end);
  }

  /** A copy of the registers and memory, and of the libraries' process. It throws if that could not be brought back. */
  snapshot(): Snapshot {
    return new Snapshot(this.#parts.snapshots.take());
  }

  /** Goes back to a snapshot, or to its bytes. If it is damaged or does not fit, this throws and changes nothing. */
  restore(snapshot: Snapshot | ArrayBufferView | ArrayBuffer): void {
    this.#parts.snapshots.restore(Snapshot.stateOf(snapshot));
  }

  /** Writes back and closes the libraries' files, and lets go of the memory. Any later use throws, but for `close`. */
  close(): void {
    const parts = this.#openParts;
    if (parts?.runner.isRunning)
      throw new Error('a hook cannot close its machine: call stop(), and close it after the run');
    parts?.close();
    this.#openParts = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** A call into a library may be resumed by a run. */
  #withFiles(run: () => Stop): Stop {
    const { calls } = this.#parts;
    calls.resident?.exchangeFiles(true);
    try {
      return run();
    } finally {
      calls.resident?.exchangeFiles(false);
    }
  }

  #limits(options: RunOptions, names: readonly string[]): [budget: number, until: number] {
    checkOptions("a run's options", options, names);
    this.#requireIdle();
    const { budget, until } = options;
    return [checkBudget(budget), until === undefined ? NOWHERE : checkCodeAddress('until', until)];
  }

  #requireIdle(): void {
    if (this.#parts.calls.isBusy) throw new Error('the machine is already running');
  }
}
