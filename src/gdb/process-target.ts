import type { Cpu } from '../core/cpu.js';
import type { ByteString } from '../linux/byte-string.js';
import { bytesOf } from '../linux/byte-string.js';
import type { Outcome } from '../linux/command.js';
import { attempt } from '../linux/errno.js';
import { AT_FDCWD, readFile } from '../linux/files/paths.js';
import { processFileContents } from '../linux/files/process-files.js';
import type { Process } from '../linux/process.js';
import type { Supervisor } from '../linux/scheduler.js';
import { raiseFault } from '../linux/signals/delivery.js';
import { faultSignal } from '../linux/signals/faults.js';
import { SI, SIG, type SignalInfo } from '../linux/signals/numbers.js';
import { requestedNumber } from '../linux/syscalls/numbers.js';
import type { Thread } from '../linux/threads.js';
import type { Stop } from '../machine/run/stop.js';
import { Points } from './points.js';
import { Step } from './step.js';
import type { Action, Halt, System, Target } from './target.js';

/** A system call that GDB has caught: whether it has been told, and whether the call has been served since. */
interface CaughtCall {
  readonly number: number;
  stage: 'caught' | 'told' | 'served';
}

/** A Linux process, which the scheduler runs. */
export class ProcessTarget implements Target<Thread>, System, Supervisor {
  readonly cpu: Cpu;
  readonly pid: number;
  readonly points: Points;
  readonly system: System = this;
  halt: Halt<Thread> | undefined;
  /** A deadlock is something to interrupt and look at. */
  outwaitsDeadlock = true;
  onHalt: (halt: Halt<Thread>) => void = () => {};
  onEnd: (outcome: Outcome) => void = () => {};
  private readonly steps = new Map<Thread, Step>();
  private readonly passedOn = new WeakSet<SignalInfo>();
  private readonly calls = new WeakMap<Thread, CaughtCall>();
  private isCaught: (number: number) => boolean = () => false;

  constructor(private readonly process: Process) {
    [this.cpu, this.pid, this.points] = [process.cpu, process.pid, new Points(process.executor)];
    this.halt = { thread: process.threads.current, signal: SIG.TRAP };
    // Its children may go on for long.
    process.onEnd = (outcome) => {
      this.halt = undefined;
      this.onEnd(outcome);
    };
  }

  get threads(): readonly Thread[] {
    return this.process.threads.all;
  }

  select(thread: Thread): void {
    this.process.enter();
    this.process.kernel.turn.giveTo(thread);
  }

  interrupt(): void {
    const { all, current } = this.process.threads;
    if (!this.halt && !this.process.outcome)
      this.stop({ thread: all.includes(current) ? current : all[0], signal: SIG.INT });
  }

  resume(actionOf: (thread: Thread) => Action | undefined): void {
    const { process, halt } = this;
    if (halt && this.points.isSteppingOver(halt.point) && actionOf(halt.thread)?.isStep) {
      this.stop({ thread: halt.thread, signal: SIG.TRAP });
      return;
    }
    this.halt = undefined;
    this.openFences();
    this.steps.clear();
    for (const thread of process.threads.all) {
      const action = actionOf(thread);
      thread.isHeld = !action;
      if (action?.isStep) this.steps.set(thread, new Step(process.executor, action.range));
      this.send(action?.signal ?? 0, thread, halt?.thread === thread ? halt : undefined);
    }
    for (const thread of [...process.threads.all]) if (!thread.isHeld) this.serveCaughtCall(thread);
    process.kernel.wake();
  }

  kill(): void {
    this.process.kill(SIG.KILL, 'the program was killed by GDB');
    this.detach();
  }

  /** Lets the program go on by itself. A fault comes again if the program is still where it was. */
  detach(): void {
    const { thread: stopped, info, isFault } = this.halt ?? {};
    this.points.clear();
    this.catchCalls(() => false);
    this.outwaitsDeadlock = false;
    this.resume((thread) => ({ isStep: false, signal: thread === stopped && info && !isFault ? info.signal : 0 }));
  }

  // What the system tells GDB

  readFile(path: ByteString): Uint8Array | undefined {
    const { process } = this;
    const [, pid, name] = path.match(/^\/proc\/(\d+|self)\/(\w+)$/) ?? [];
    const text =
      pid === 'self' || Number(pid) === this.pid ? processFileContents(process, this.threads[0], name) : undefined;
    // The host's /proc describes Node, and not the program.
    if (path.startsWith('/proc/') || path.includes('\0')) return typeof text === 'string' ? bytesOf(text) : text;
    return attempt(() => readFile(process.host.files, process.paths.lookUp(AT_FDCWD, path)));
  }

  programPath(): ByteString {
    const { program, path } = this.process.start;
    return typeof program === 'string' ? '' : path;
  }

  auxiliaryVector(): Uint8Array {
    return this.process.start.auxiliaryVector;
  }

  catchCalls(isCaught: (number: number) => boolean): void {
    this.isCaught = isCaught;
  }

  // What the scheduler asks

  get isHalted(): boolean {
    return this.halt !== undefined;
  }

  limit(thread: Thread): number {
    return this.calls.has(thread) ? 0 : (this.steps.get(thread)?.limit ?? Infinity);
  }

  holdsCall(process: Process): boolean {
    const number = requestedNumber(this.cpu);
    if (process !== this.process || !this.isCaught(number)) return false;
    this.calls.set(process.threads.current, { number, stage: 'caught' });
    return true;
  }

  takes(stop: Stop, process: Process): boolean {
    const isPoint = stop.reason === 'breakpoint' || stop.reason === 'watchpoint';
    // A fence would hold up any thread that came to it.
    if (isPoint) this.openFences();
    // A child passes the points that it has inherited.
    if (process !== this.process || process.outcome || !this.outwaitsDeadlock) return isPoint;
    const halt = this.haltFor(stop, process.threads.current);
    if (halt) this.stop(halt);
    else if (process.threads.all.every(({ isHeld }) => isHeld)) this.resume(() => ({ isStep: false, signal: 0 }));
    return isPoint || halt !== undefined;
  }

  private openFences(): void {
    for (const step of this.steps.values()) step.openFence();
  }

  private stop(halt: Halt<Thread>): void {
    this.halt = halt;
    // A breakpoint that is still there stops whichever thread runs next, as a BRK would.
    this.process.executor.startAfresh();
    this.onHalt(halt);
  }

  private haltFor(stop: Stop, thread: Thread): Halt<Thread> | undefined {
    const { signals, threads, command } = this.process;
    const fault = faultSignal(this.process, stop);
    const misuse = command.guardHeap?.verdict(stop);
    if (fault) return { thread, signal: fault.signal, info: { ...fault, cause: misuse ?? fault.cause }, isFault: true };
    const point = this.points.at(stop);
    if (point) return { thread, signal: SIG.TRAP, point };
    const hasStepped = threads.all.includes(thread) && this.steps.get(thread)?.endsWith(stop.executed, stop.pc);
    const call = this.newsOfCall(thread);
    if (call) return { thread, signal: SIG.TRAP, call };
    for (const receiver of threads.all) {
      // It keeps its place in the queue until GDB has decided.
      const info = signals.next(receiver);
      if (info && !this.passedOn.has(info) && info.signal !== SIG.KILL)
        return { thread: receiver, signal: info.signal, info };
    }
    // A step of a system call is over when the call is.
    return hasStepped && !thread.wait ? { thread, signal: SIG.TRAP } : undefined;
  }

  private newsOfCall(thread: Thread): Halt['call'] {
    const call = this.calls.get(thread);
    if (!call || thread.wait) return undefined;
    const isOver = call.stage === 'served';
    if (isOver) this.calls.delete(thread);
    else call.stage = 'told';
    return this.isCaught(call.number) ? { number: call.number, isOver } : undefined;
  }

  private serveCaughtCall(thread: Thread): void {
    const { process } = this;
    const call = this.calls.get(thread);
    if (call?.stage === 'told' && !process.outcome && process.threads.all.includes(thread)) {
      call.stage = 'served';
      process.threads.choose(thread);
      this.select(thread);
      process.serveCall();
    }
    if (call && !this.isCaught(call.number)) this.calls.delete(thread);
  }

  /** Gives a thread the signal that GDB has chosen, or none, in place of any that it was stopped for. */
  private send(signal: number, thread: Thread, halt: Halt<Thread> | undefined): void {
    const { process } = this;
    const held = halt?.info;
    if (held && held.signal !== signal) process.signals.remove(thread, held);
    if (signal === 0) return;
    const info = held?.signal === signal ? held : { signal, code: SI.USER, pid: process.parentPid };
    this.passedOn.add(info);
    if (info !== held) process.signal(info, thread);
    else if (halt?.isFault) {
      process.threads.choose(thread);
      raiseFault(process, info);
    }
  }
}
