import type { ReadOptions } from '../assembler/statements.js';
import type { Cpu } from '../core/cpu.js';
import type { Machine } from '../machine/machine.js';
import { AddressSpace } from './address-space.js';
import type { ByteString } from './byte-string.js';
import { now } from './clock.js';
import { attempt, type ErrorCode, fail } from './errno.js';
import { Descriptors, OpenFile } from './files/descriptors.js';
import type { Quota } from './files/memory-file.js';
import { Paths } from './files/paths.js';
import { Futexes } from './futexes.js';
import { type Host, O } from './host.js';
import { SIG, Signals, signalName } from './signals.js';
import { type Start, startProgram } from './start.js';
import { describeCall, describeResult, dispatch } from './syscalls/dispatch.js';
import { type Thread, Threads, Wait } from './threads.js';
import { UserMemory } from './user-memory.js';

/** What to run, and where svejit's own words about it go. */
export interface Command {
  /** An ELF file, or assembly text. */
  readonly program: Uint8Array | string;
  /** How to read assembly text, and where its includes are. */
  readonly assembly?: ReadOptions;
  readonly path: ByteString;
  /** From `argv[0]` on. */
  readonly args: readonly ByteString[];
  /** Each is `NAME=value`. */
  readonly environment: readonly ByteString[];
  readonly sysroot?: ByteString;
  /** The lengths that `prctl` may choose from, in rising order. By default, all. */
  readonly vectorLengths?: readonly number[];
  /** The size of the main stack in bytes, and the release that `uname` gives. */
  readonly stackSize?: number;
  readonly release?: string;
  /** What the user calls the setting that raises the memory limit. */
  readonly memoryOption: string;
  readonly warn: (message: string) => void;
  readonly trace?: (line: string) => void;
}

/** How a Linux program ended. */
export interface Outcome {
  /** `signal` covers faults too. `budget` and `stopped` mean that the program was cut short. */
  readonly reason: 'exit' | 'signal' | 'deadlock' | 'budget' | 'stopped';
  /** As a shell reports it: the program's own, 128 plus a signal's number, or 124 if it was cut short or deadlocked. */
  readonly status: number;
  /** A line that says what went wrong, unless the program exited or wrote to a closed pipe. */
  readonly message?: string;
}

const MAX_WARNINGS = 100;

/** The kernel's side of one Linux process. Making it loads the program into the machine. */
export class Process {
  readonly cpu: Cpu;
  readonly user: UserMemory;
  readonly space: AddressSpace;
  readonly descriptors: Descriptors = new Descriptors();
  readonly paths: Paths;
  readonly threads: Threads;
  readonly futexes: Futexes = new Futexes();
  readonly signals: Signals;
  readonly limits: Map<number, readonly [soft: bigint, hard: bigint]> = new Map();
  /** For the files that it makes in memory. */
  readonly quota: Quota;
  readonly start: Start;

  outcome: Outcome | undefined;
  /** The current thread has asked to give up the CPU. */
  isTurnOver = false;
  lastTransferAt = 0;
  /** Milliseconds spent with every thread waiting. */
  idleTime = 0;
  private readonly startedAt = now();
  private readonly warnings = new Set<string>();
  private readonly unfinishedCalls = new WeakMap<Thread, string>();

  constructor(
    readonly machine: Machine,
    readonly host: Host,
    readonly command: Command,
  ) {
    const { memory } = machine.core;
    const limit = `the memory limit of ${memory.limit / 2 ** 20} MiB`;
    this.cpu = machine.core;
    this.user = new UserMemory(memory);
    this.space = new AddressSpace(memory, () =>
      this.warnOnce(
        `the program asked for more than ${limit}, and got ENOMEM; ${command.memoryOption} raises the limit`,
      ),
    );
    this.quota = { left: memory.limit };
    this.paths = new Paths(host.files, this.descriptors, host.directory);
    const name = command.path.slice(command.path.lastIndexOf('/') + 1);
    this.threads = new Threads(this.cpu, (vl) => machine.runner.setVectorLength(vl), host.pid, name);
    this.signals = new Signals(this.threads, (signal) => this.kill(signal));
    for (const [fd, stream] of host.streams.entries()) {
      attempt(() => this.descriptors.add(new OpenFile(stream, fd === 0 ? O.RDONLY : O.WRONLY), 0, fd));
    }
    this.start = startProgram(this);
  }

  /** Its CPU time, in milliseconds. */
  get busyTime(): number {
    return now() - this.startedAt - this.idleTime;
  }

  /** Serves the current thread's SVC. */
  serveCall(): void {
    const thread = this.threads.current;
    if (this.command.trace) this.unfinishedCalls.set(thread, describeCall(this));
    const result = dispatch(this);
    if (result instanceof Wait) {
      thread.wait = result;
      this.endTurn();
    } else this.finishCall(result);
  }

  /** Gives the current thread the result of its call. */
  finishCall(result: number): void {
    const { current, all } = this.threads;
    this.cpu.x[0] = BigInt(result);
    const returns = !this.outcome && all.includes(current);
    this.command.trace?.(`${this.unfinishedCalls.get(current)} = ${returns ? describeResult(result) : '?'}`);
  }

  endTurn(): void {
    this.isTurnOver = true;
    this.machine.stop();
  }

  end(outcome: Outcome): void {
    this.outcome ??= outcome;
    this.endTurn();
  }

  exit(status: number): void {
    this.end({ reason: 'exit', status: status & 255 });
  }

  /** Ends the process by a signal, which `cause` explains if it is a fault. */
  kill(signal: number, cause?: string): void {
    const isHandled = this.signals.hasHandler(signal);
    const what = cause ?? `the program was ended by ${signalName(signal)}`;
    const message = isHandled ? `${what}; its handler did not run, since signal handlers are not supported` : what;
    this.end({ reason: 'signal', status: 128 + signal, ...(signal === SIG.PIPE && !isHandled ? {} : { message }) });
  }

  /** Fails a call that svejit does not support, and tells the user. */
  refuse(what: string, code: ErrorCode): never {
    this.warnOnce(`${what} is not supported; the program got ${code}`);
    return fail(code);
  }

  /** Writes shared mappings back, and closes all files. */
  close(): void {
    for (const { start, end } of this.space.files) attempt(() => this.space.release({ start, end }));
    for (const fd of this.descriptors.numbers) attempt(() => this.descriptors.close(fd));
  }

  private warnOnce(message: string): void {
    if (this.warnings.has(message) || this.warnings.size >= MAX_WARNINGS) return;
    this.warnings.add(message);
    this.command.warn(message);
  }
}
