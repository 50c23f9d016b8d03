import { alignDown, PAGE_SIZE, type Span } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import { SP, STREAMING, X_OFFSET } from '../../core/layout.js';
import { checkBudget, checkOptions, closedError, show } from '../arguments.js';
import { RETURN_ADDRESS } from '../run/hooks.js';
import { NOWHERE, RETURNED, type Runner } from '../run/runner.js';
import { GuestError, type Halt } from '../run/stop.js';
import { Arrays } from './arrays.js';
import { Pointer, readPointer, writeInteger } from './codecs.js';
import { type Convention, conventionFor, type Parameter } from './convention.js';
import { Copies } from './copies.js';
import type { Resident } from './resident.js';
import type { GuestSignature, Signature } from './signature.js';

const LINK_AT = X_OFFSET + 8 * 30;
const SP_AT = X_OFFSET + 8 * SP;

/** A file's own set-up code gets this many instructions, so that loading always ends. */
const SET_UP_BUDGET = 100_000_000;

/** An SP that is further than this below the stack is taken to be on another, such as a thread's. */
const LARGEST_FRAME = 1 << 20;

/** Calls that are nested less deeply than this cannot have used much of the host's stack, and skip the test of it. */
const SHALLOW_CALLS = 4;
/** As arguments, these take 80 KiB of the host's stack, which is enough to translate and run the guest's code. */
const HEADROOM: readonly undefined[] = Array.from({ length: 10_240 });

/** An overflow inside svejit would leave its work half done, so this provokes one where it does no harm. */
function hasHeadroom(): boolean {
  try {
    Reflect.apply(Function.prototype, undefined, HEADROOM);
    return true;
  } catch {
    return false;
  }
}

export type AnyFunction = (...args: unknown[]) => unknown;

/** A guest function, with all that can be worked out before it is called. */
interface Callee extends Convention {
  readonly name: string;
  readonly address: number;
  readonly budget: number;
  /** Where stack arguments are put together. */
  readonly frame: DataView;
}

const wrongValue = (what: string, { codec }: Parameter, value: unknown): TypeError =>
  new TypeError(`${what} must be ${codec.expected}, not ${show(value)}`);

/** Makes a call go back to the mode from before it, unless it has stopped in the guest and may be resumed. */
const keepingMode =
  (cpu: Cpu, call: AnyFunction): AnyFunction =>
  (...args) => {
    let mode: number | undefined = cpu.svcr & STREAMING;
    try {
      return call(...args);
    } catch (error) {
      if (error instanceof GuestError) mode = undefined;
      throw error;
    } finally {
      if (mode !== undefined) cpu.switchTo((cpu.svcr & ~STREAMING) | mode);
    }
  };

/** Calls from JavaScript into the guest, and from the guest into JavaScript. */
export class Calls {
  /** Whether a run is under way although it is not executing, as between the slices of `runAsync`. */
  isRunPaused = false;
  /** The stack for calls from outside, once one has needed it. Its lowest page is a guard. */
  stack: Span | undefined = undefined;
  resident: Resident | undefined = undefined;
  /** Grows whenever a function may have ceased to be there. */
  losses = 0;
  readonly arrays: Arrays;
  private openCalls = 0;
  private isSettingUp = false;

  constructor(
    private readonly runner: Runner,
    readonly stackSize: number,
  ) {
    this.arrays = new Arrays(runner.cpu);
    runner.describer.explainFault = (address) => this.arrays.explain(address);
    runner.cpu.memory.space.onUnmap = (start, end) => {
      if (this.stack && start < this.stack.end && this.stack.start < end) this.stack = undefined;
    };
  }

  get isBusy(): boolean {
    return this.runner.isRunning || this.isRunPaused;
  }

  /** `isThere` tells whether the code is still the function's. */
  guestFunction(name: string, address: number, options: GuestSignature, isThere?: () => boolean): AnyFunction {
    this.requireThere(name, isThere);
    checkOptions("a signature's fields", options, ['args', 'returns', 'budget', 'streaming']);
    const { runner } = this;
    const { cpu } = runner;
    const { view } = cpu;
    const copies = new Copies(cpu.memory, this.arrays);
    const { wanted } = copies;
    const convention = conventionFor(options, { cpu, copies });
    const { parameters } = convention;
    const frame = new DataView(new ArrayBuffer(convention.frameBytes));
    const callee: Callee = { ...convention, name, address, budget: checkBudget(options.budget), frame };

    const mode = options.streaming ? STREAMING : 0;

    const write = (index: number, value: unknown): void => {
      const parameter = parameters[index];
      if (parameter.codec.write(parameter.isOnStack ? frame : view, parameter.at, value)) return;
      wanted.length = 0;
      throw wrongValue(`argument ${index + 1} of ${name}`, parameter, value);
    };
    const callWithCopies: AnyFunction = (...args) => {
      const writeAll = (): void => {
        for (const [index, value] of args.entries()) write(index, value);
      };
      return copies.around(args, writeAll, () => this.enter(callee));
    };
    // The arguments are only indexed and passed on here, so that V8 need not make an array of them.
    const callInMode: AnyFunction = (...args) => {
      if (args.length !== parameters.length) {
        throw new TypeError(
          `${name} takes ${parameters.length} argument${parameters.length === 1 ? '' : 's'}, not ${args.length}`,
        );
      }
      // A call that stopped, or the code that a hook has interrupted, may be in the other mode.
      if ((cpu.svcr & STREAMING) !== mode) cpu.switchTo(cpu.svcr ^ STREAMING);
      for (let index = 0; index < args.length; index++) write(index, args[index]);
      return wanted.length === 0 ? this.enter(callee) : callWithCopies(...args);
    };
    const call = options.streaming ? keepingMode(cpu, callInMode) : callInMode;
    const callAside: AnyFunction = (...args) => {
      if (this.openCalls >= SHALLOW_CALLS && !hasHeadroom()) throw this.tooDeep(name);
      return runner.aside(() => call(...args));
    };
    let checkedAt = this.losses;
    return (...args) => {
      if (checkedAt !== this.losses) {
        this.requireThere(name, isThere);
        checkedAt = this.losses;
      }
      return this.isBusy ? callAside(...args) : call(...args);
    };
  }

  /** Runs a file's constructor or resolver, and leaves the registers as they were. */
  setUp(name: string, address: number, first: bigint = 0n, second: ArrayBufferView | null = null): number {
    const call = this.guestFunction(name, address, {
      args: ['u64', 'ptr', 'ptr'],
      returns: 'ptr',
      budget: SET_UP_BUDGET,
    });
    const { isSettingUp } = this;
    this.isSettingUp = true;
    try {
      return this.runner.aside(() => call(first, second, null) as number);
    } finally {
      this.isSettingUp = isSettingUp;
    }
  }

  /** What to do when the guest arrives at a JavaScript function. */
  hostFunction(name: string, signature: Signature, implementation: AnyFunction): () => void {
    checkOptions("a signature's fields", signature, ['args', 'returns', 'streaming']);
    const { cpu } = this.runner;
    const { view, memory } = cpu;
    const { parameters, result, argumentBytes } = conventionFor(signature, { cpu });
    const largeResult = result?.pointer && new DataView(new ArrayBuffer(result.codec.size));
    const fetch = (address: number, size: number): DataView => new DataView(memory.space.read(address, size).buffer);
    return () => {
      const { pc } = cpu;
      const stack = argumentBytes > 0 ? fetch(readPointer(view, SP_AT), argumentBytes) : view;
      const args = parameters.map(({ codec, isOnStack, at, pointer }) =>
        pointer
          ? codec.read(fetch(readPointer(pointer.isOnStack ? stack : view, pointer.at), codec.size), 0)
          : codec.read(isOnStack ? stack : view, at),
      );
      const destination = result?.pointer ? readPointer(view, result.pointer.at) : 0;
      const { restores } = this.runner;
      const value = implementation(...args);
      if (this.runner.restores !== restores) return;
      if (result && !result.codec.write(largeResult ?? view, largeResult ? 0 : result.at, value))
        throw wrongValue(`the result of ${name}`, result, value);
      if (largeResult) memory.space.write(destination, new Uint8Array(largeResult.buffer));
      if (cpu.pc === pc) cpu.pc = readPointer(view, LINK_AT);
    };
  }

  /** Runs a function whose arguments are in place. If it does not return, the registers stay as they are at the stop. */
  private enter(callee: Callee): unknown {
    const { runner } = this;
    const { cpu } = runner;
    const { view, words, pc } = cpu;
    const spLow = words[SP_AT / 4];
    const spHigh = words[SP_AT / 4 + 1];
    const sp = this.topOfStack() - callee.frameBytes;
    if (callee.frameBytes > 0) this.pushFrame(callee, sp);
    writeInteger(view, SP_AT, sp);
    words[LINK_AT / 4] = RETURN_ADDRESS;
    words[LINK_AT / 4 + 1] = 0;
    cpu.pc = callee.address;
    runner.startAfresh();
    runner.observer?.startCall?.();
    this.openCalls++;
    try {
      const { resident } = this;
      if (this.openCalls === 1) resident?.exchangeFiles(true);
      const halt = runner.execute(resident ? Math.min(resident.turn, callee.budget) : callee.budget, NOWHERE);
      if (halt !== RETURNED) this.finish(callee, halt);
    } catch (error) {
      if (this.openCalls === 1) this.resident?.abandon();
      throw error;
    } finally {
      if (--this.openCalls === 0) this.resident?.exchangeFiles(false);
    }
    cpu.pc = pc;
    words[SP_AT / 4] = spLow;
    words[SP_AT / 4 + 1] = spHigh;
    const { result } = callee;
    if (!result?.pointer) return result?.codec.read(view, result.at);
    return result.codec.read(new DataView(cpu.memory.space.read(sp + result.at, result.codec.size).buffer), 0);
  }

  requireThere(name: string, isThere?: () => boolean): void {
    if (this.runner.isClosed) throw closedError();
    if (isThere?.() === false)
      throw new Error(`${name} is gone: a restore has taken its file away, or something else has taken its place`);
  }

  /** A call goes below the frames of the one that it is within, and of one that has stopped and may be resumed. */
  private topOfStack(): number {
    if (this.openCalls === 0 && !this.isBusy && !this.isSettingUp) return (this.stack ?? this.newStack()).end;
    const sp = alignDown(readPointer(this.runner.cpu.view, SP_AT), 16);
    if (this.openCalls > 0) return sp;
    const { start, end } = this.stack ?? this.newStack();
    // A call that has stopped with little stack left has most likely overflowed it, and will not be resumed.
    const lowest = this.isBusy ? start : start + (end - start) / 8;
    return lowest <= sp && sp < end ? sp : end;
  }

  private tooDeep(name: string): RangeError {
    return new RangeError(
      `cannot call ${name}: ${this.openCalls} nested calls between JavaScript and the guest have used up the host's ` +
        'stack. The guest may be recursing without end through a host function or a hook',
    );
  }

  private finish(callee: Callee, first: Halt): void {
    const { runner } = this;
    const start = runner.instructions - runner.executed;
    const halt = this.resident?.finish(runner.stopFor(first), callee.budget) ?? first;
    runner.executed = runner.instructions - start;
    if (halt.reason !== 'return') throw this.failure(callee, halt);
  }

  private pushFrame({ parameters, result, frame }: Callee, sp: number): void {
    const { view, memory } = this.runner.cpu;
    for (const { pointer, at } of result ? [...parameters, result] : parameters)
      if (pointer) writeInteger(pointer.isOnStack ? frame : view, pointer.at, sp + at);
    memory.space.write(sp, new Uint8Array(frame.buffer));
  }

  private newStack(): Span {
    const { space } = this.runner.cpu.memory;
    const size = PAGE_SIZE + this.stackSize;
    const guard = space.findFree(size);
    space.map(guard, size, 'rw');
    space.protect(guard, PAGE_SIZE, '');
    this.stack = { start: guard, end: guard + size };
    return this.stack;
  }

  private failure(callee: Callee, halt: Halt): GuestError {
    const stop = this.runner.stopFor(halt);
    const what = stop.message ?? `stopped for '${stop.reason}' at ${this.runner.describer.place(stop.pc)}`;
    const remark = stop.reason === 'fault' && stop.address !== undefined ? this.remark(callee, stop.address) : '';
    return new GuestError(`${callee.name} did not return: ${what}${remark}`, stop);
  }

  /** A large frame steps over the guard page, so this goes by SP. */
  private isStackOverflow(address: number): boolean {
    if (!this.stack || this.arrays.overrunAt(address)) return false;
    const sp = readPointer(this.runner.cpu.view, SP_AT);
    const bottom = this.stack.start + PAGE_SIZE;
    return address < bottom && address >= Math.min(this.stack.start, sp - PAGE_SIZE) && bottom - sp < LARGEST_FRAME;
  }

  /** What a fault's address means to whoever made the call. */
  private remark({ parameters }: Callee, address: number): string {
    if (this.isStackOverflow(address)) return ' (it needs a larger stackSize)';
    // The unwinder reads the code of a caller that it does not know.
    if (address === RETURN_ADDRESS) return ' (an exception was thrown, and nothing caught it)';
    const { start = 0, end = 0 } = this.arrays.overrunAt(address) ?? {};
    const index = parameters.findIndex(
      ({ codec }) => codec instanceof Pointer && start <= codec.lastAddress && codec.lastAddress < end,
    );
    return index < 0 ? '' : `; that array is argument ${index + 1}`;
  }
}
