import { SP, X_OFFSET } from '../../core/layout.js';
import { alignDown, PAGE_SIZE, type Span } from '../../core/memory-map.js';
import { checkBudget, checkOptions, show } from '../arguments.js';
import { RETURN_ADDRESS } from '../run/hooks.js';
import { NOWHERE, RETURNED, type Runner } from '../run/runner.js';
import { GuestError, type Halt } from '../run/stop.js';
import { readPointer, writeInteger } from './codecs.js';
import { type Convention, conventionFor, type Parameter } from './convention.js';
import type { GuestSignature, Signature } from './signature.js';

const LINK_AT = X_OFFSET + 8 * 30;
const SP_AT = X_OFFSET + 8 * SP;

/** A file's own set-up code gets this many instructions, so that loading always ends. */
const SET_UP_BUDGET = 100_000_000;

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

/** Calls from JavaScript into the guest, and from the guest into JavaScript. */
export class Calls {
  /** Whether a run is under way although it is not executing, as between the slices of `runAsync`. */
  isRunPaused = false;
  /** The stack for calls from outside, once one has needed it. Its lowest page is a guard. */
  stack: Span | undefined = undefined;
  private openCalls = 0;

  constructor(
    private readonly runner: Runner,
    private readonly stackSize: number,
  ) {
    runner.cpu.memory.onUnmap = (start, end) => {
      if (this.stack && start < this.stack.end && this.stack.start < end) this.stack = undefined;
    };
  }

  guestFunction(name: string, address: number, options: GuestSignature): AnyFunction {
    checkOptions("a signature's fields", options, ['args', 'returns', 'budget']);
    const { runner } = this;
    const { view } = runner.cpu;
    const convention = conventionFor(options, runner.cpu);
    const { parameters } = convention;
    const frame = new DataView(new ArrayBuffer(convention.frameBytes));
    const callee: Callee = { ...convention, name, address, budget: checkBudget(options.budget), frame };

    // The arguments are only indexed here, so that V8 need not make an array of them.
    const call: AnyFunction = (...args) => {
      if (args.length !== parameters.length) {
        throw new TypeError(
          `${name} takes ${parameters.length} argument${parameters.length === 1 ? '' : 's'}, not ${args.length}`,
        );
      }
      for (let index = 0; index < args.length; index++) {
        const parameter = parameters[index];
        if (!parameter.codec.write(parameter.isOnStack ? frame : view, parameter.at, args[index])) {
          throw wrongValue(`argument ${index + 1} of ${name}`, parameter, args[index]);
        }
      }
      return this.enter(callee);
    };
    const callAside: AnyFunction = (...args) => runner.aside(() => call(...args));
    return (...args) => (runner.isRunning || this.isRunPaused ? callAside(...args) : call(...args));
  }

  /** Runs a file's constructor or resolver, with zeros for arguments, and leaves the registers as they were. */
  setUp(name: string, address: number): number {
    const call = this.guestFunction(name, address, {
      args: ['ptr', 'ptr', 'ptr'],
      returns: 'ptr',
      budget: SET_UP_BUDGET,
    });
    return this.runner.aside(() => call(null, null, null) as number);
  }

  /** What to do when the guest arrives at a JavaScript function. */
  hostFunction(name: string, signature: Signature, implementation: AnyFunction): () => void {
    checkOptions("a signature's fields", signature, ['args', 'returns']);
    const { cpu } = this.runner;
    const { view, memory } = cpu;
    const { parameters, result, argumentBytes } = conventionFor(signature, cpu);
    const fetch = (address: number, size: number): DataView => new DataView(memory.read(address, size).buffer);
    return () => {
      const { pc } = cpu;
      const stack = argumentBytes > 0 ? fetch(readPointer(view, SP_AT), argumentBytes) : view;
      const args = parameters.map(({ codec, isOnStack, at, pointer }) =>
        pointer
          ? codec.read(fetch(readPointer(pointer.isOnStack ? stack : view, pointer.at), codec.bytes), 0)
          : codec.read(isOnStack ? stack : view, at),
      );
      const value = implementation(...args);
      if (result && !result.codec.write(view, result.at, value))
        throw wrongValue(`the result of ${name}`, result, value);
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
    const top = this.openCalls > 0 ? alignDown(readPointer(view, SP_AT), 16) : (this.stack ?? this.newStack()).end;
    const sp = top - callee.frameBytes;
    if (callee.frameBytes > 0) this.pushFrame(callee, sp);
    writeInteger(view, SP_AT, sp);
    words[LINK_AT / 4] = RETURN_ADDRESS;
    words[LINK_AT / 4 + 1] = 0;
    cpu.pc = callee.address;
    runner.startAfresh();
    runner.observer?.startCall?.();
    this.openCalls++;
    try {
      const halt = runner.execute(callee.budget, NOWHERE);
      if (halt !== RETURNED) throw this.failure(callee, halt);
    } finally {
      this.openCalls--;
    }
    cpu.pc = pc;
    words[SP_AT / 4] = spLow;
    words[SP_AT / 4 + 1] = spHigh;
    return callee.result?.codec.read(view, callee.result.at);
  }

  private pushFrame({ parameters, frame }: Callee, sp: number): void {
    const { view, memory } = this.runner.cpu;
    for (const { pointer, at } of parameters)
      if (pointer) writeInteger(pointer.isOnStack ? frame : view, pointer.at, sp + at);
    memory.write(sp, new Uint8Array(frame.buffer));
  }

  private newStack(): Span {
    const { memory } = this.runner.cpu;
    const size = PAGE_SIZE + this.stackSize;
    const guard = memory.findFree(size);
    memory.map(guard, size, 'rw');
    memory.protect(guard, PAGE_SIZE, '');
    this.stack = { start: guard, end: guard + size };
    return this.stack;
  }

  private failure({ name }: Callee, halt: Halt): GuestError {
    const stop = this.runner.stopFor(halt);
    const isOverflow = stop.address !== undefined && alignDown(stop.address) === this.stack?.start;
    const what = stop.message ?? `stopped for '${stop.reason}' at ${this.runner.describer.place(stop.pc)}`;
    return new GuestError(`${name} did not return: ${what}${isOverflow ? ' (it needs a larger stackSize)' : ''}`, stop);
  }
}
