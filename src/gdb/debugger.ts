import { READ, type Span, WRITE } from '../core/addresses.js';
import type { Process } from '../linux/process.js';
import type { Supervisor } from '../linux/scheduler.js';
import { raiseFault } from '../linux/signals/delivery.js';
import { faultSignal } from '../linux/signals/faults.js';
import { SI, SIG, type SignalInfo } from '../linux/signals/numbers.js';
import type { Thread } from '../linux/threads.js';
import type { Remove } from '../machine/run/hook-list.js';
import type { Stop } from '../machine/run/stop.js';
import { Step } from './step.js';

/** The most that one element of an access spans. */
const WIDEST_ACCESS = 16;

export type PointKind = 'swbreak' | 'hwbreak' | 'watch' | 'rwatch' | 'awatch';

const WATCHED: Readonly<Partial<Record<PointKind, number>>> = { watch: WRITE, rwatch: READ, awatch: READ | WRITE };

/** A breakpoint or a watchpoint. */
export interface Point {
  readonly kind: PointKind;
  readonly start: number;
  readonly end: number;
}

/** Why all threads have stopped. */
export interface Halt {
  readonly thread: Thread;
  readonly signal: number;
  /** The point that was hit, with the first of its bytes that was touched. */
  readonly point?: Point;
  /** The signal that was held back from the program, and whether an instruction raised it. */
  readonly info?: SignalInfo;
  readonly isFault?: boolean;
}

/** How a thread goes on. One that has no action stays stopped. */
export interface Action {
  readonly isStep: boolean;
  /** A step goes on while it stays in here. */
  readonly range?: Span;
  readonly signal: number;
}

/** Stops and resumes all the threads of a process at once. It knows no protocol. */
export class Debugger implements Supervisor {
  halt: Halt | undefined;
  /** A deadlock is something to interrupt and look at. */
  outwaitsDeadlock = true;
  onHalt: (halt: Halt) => void = () => {};
  private readonly points = new Map<string, Point & { readonly remove: Remove }>();
  private readonly steps = new Map<Thread, Step>();
  private readonly passedOn = new WeakSet<SignalInfo>();

  constructor(readonly process: Process) {
    this.halt = { thread: process.threads.current, signal: SIG.TRAP };
  }

  get isHalted(): boolean {
    return this.halt !== undefined;
  }

  limit(thread: Thread): number {
    return this.steps.get(thread)?.limit ?? Infinity;
  }

  takes(stop: Stop, process: Process): boolean {
    const isPoint = stop.reason === 'breakpoint' || stop.reason === 'watchpoint';
    // A fence would hold up any thread that came to it.
    if (isPoint) this.openFences();
    // A child passes the points that it has inherited.
    if (process !== this.process || process.outcome || !this.outwaitsDeadlock) return isPoint;
    const halt = this.haltFor(stop, process.threads.current);
    if (halt) this.stop(halt);
    else if (!process.threads.all.some(({ isHeld }) => !isHeld)) this.resume(() => ({ isStep: false, signal: 0 }));
    return isPoint || halt !== undefined;
  }

  interrupt(): void {
    const { all, current } = this.process.threads;
    if (!this.halt && !this.process.outcome)
      this.stop({ thread: all.includes(current) ? current : all[0], signal: SIG.INT });
  }

  resume(actionOf: (thread: Thread) => Action | undefined): void {
    const { process, halt } = this;
    // On Arm a watchpoint stops before the access, so GDB takes its watchpoints out and steps. That step has been made.
    const isWatching = [...this.points.values()].some(({ kind }) => WATCHED[kind]);
    if (halt?.point && WATCHED[halt.point.kind] && !isWatching && actionOf(halt.thread)?.isStep) {
      this.stop({ thread: halt.thread, signal: SIG.TRAP });
      return;
    }
    this.halt = undefined;
    this.openFences();
    this.steps.clear();
    for (const thread of process.threads.all) {
      const action = actionOf(thread);
      thread.isHeld = !action;
      if (action?.isStep) this.steps.set(thread, new Step(process, action.range));
      if (action?.signal) this.send(action.signal, thread, halt?.thread === thread ? halt : undefined);
    }
    process.kernel.wake();
  }

  setPoint(point: Point, isWanted: boolean): void {
    const { kind, start, end } = point;
    const { executor } = this.process;
    const [key, rights] = [`${kind} ${start} ${end}`, WATCHED[kind]];
    this.points.get(key)?.remove();
    this.points.delete(key);
    if (!isWanted) return;
    this.points.set(key, {
      ...point,
      remove: rights ? executor.addWatch({ start, end }, rights) : executor.addBreakpoint(start),
    });
  }

  /** Lets the program go on by itself. */
  detach(): void {
    for (const point of [...this.points.values()]) this.setPoint(point, false);
    const { thread: stopped, info } = this.halt ?? {};
    this.outwaitsDeadlock = false;
    this.resume((thread) => ({ isStep: false, signal: thread === stopped ? (info?.signal ?? 0) : 0 }));
  }

  private openFences(): void {
    for (const step of this.steps.values()) step.openFence();
  }

  private stop(halt: Halt): void {
    this.halt = halt;
    // A breakpoint that is still there stops whichever thread runs next, as a BRK would.
    this.process.executor.startAfresh();
    this.onHalt(halt);
  }

  private haltFor(stop: Stop, thread: Thread): Halt | undefined {
    const { signals, threads } = this.process;
    const fault = faultSignal(this.process, stop);
    if (fault) return { thread, signal: fault.signal, info: fault, isFault: true };
    const point = this.pointAt(stop);
    if (point) return { thread, signal: SIG.TRAP, point };
    for (const receiver of threads.all) {
      const info = signals.next(receiver);
      if (!info || this.passedOn.has(info) || info.signal === SIG.KILL) continue;
      signals.discard((other) => other === info);
      return { thread: receiver, signal: info.signal, info };
    }
    const hasStepped = threads.all.includes(thread) && this.steps.get(thread)?.endsWith(stop.executed, stop.pc);
    // A step of a system call is over when the call is.
    return hasStepped && !thread.wait ? { thread, signal: SIG.TRAP } : undefined;
  }

  private pointAt({ reason, pc, address = 0, access }: Stop): Point | undefined {
    const points = [...this.points.values()];
    if (reason === 'breakpoint') return points.find(({ kind, start }) => !WATCHED[kind] && start === pc);
    if (reason !== 'watchpoint') return undefined;
    const [point] = points
      .filter(({ kind }) => (WATCHED[kind] ?? 0) & (access === 'read' ? READ : WRITE))
      .filter(({ start, end }) => address < end && start < address + WIDEST_ACCESS)
      .sort((a, b) => a.start - b.start);
    return point && { ...point, start: Math.max(point.start, address) };
  }

  private send(signal: number, thread: Thread, halt: Halt | undefined): void {
    const { process } = this;
    const info = halt?.info?.signal === signal ? halt.info : { signal, code: SI.USER, pid: process.parentPid };
    this.passedOn.add(info);
    if (halt?.isFault && info === halt.info) {
      process.threads.choose(thread);
      raiseFault(process, info);
    } else process.signal(info, thread);
  }
}
