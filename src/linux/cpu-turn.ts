import { now } from '../core/clock.js';
import { lengthsOf } from '../core/cpu.js';
import type { Executor } from '../machine/executor.js';
import type { Stop } from '../machine/run/stop.js';
import { restoreRegisters, saveRegisters, setLengths } from '../machine/state/saved-registers.js';
import type { Thread } from './threads.js';

/** Which thread has the one CPU, since when, and whether it has asked to give it up. */
export class CpuTurn {
  /** Milliseconds in all finished turns. */
  private finishedTime = 0;
  private startedAt: number | undefined;
  private hasEnded = false;
  private isYielding = false;

  constructor(
    private readonly executor: Executor,
    /** Whose registers the CPU holds. */
    private running: Thread,
  ) {}

  /** The milliseconds that all threads have run for. */
  get busyTime(): number {
    return this.finishedTime + this.time;
  }

  /** The same for one thread. */
  timeOf(thread: Thread): number {
    return thread.cpuTime + (thread === this.running ? this.time : 0);
  }

  /** Puts a thread's registers in the CPU. */
  giveTo(thread: Thread): void {
    if (thread === this.running) return;
    const { cpu } = this.executor;
    Object.assign(this.running, { context: saveRegisters(cpu), lengths: lengthsOf(cpu) });
    this.running = thread;
    setLengths(cpu, thread.lengths);
    restoreRegisters(cpu, thread.context);
    // Another thread may store between this one's exclusive load and its store, which must then fail.
    cpu.clearExclusive();
  }

  /** Runs the thread that has the CPU, from a time, and gives how and when that ended. */
  run(budget: number, slack: number, startedAt: number): [stop: Stop, endedAt: number] {
    const { executor, running } = this;
    this.hasEnded = false;
    this.startedAt = startedAt;
    executor.switchTo(running);
    const stop = executor.run(budget, slack);
    const endedAt = now();
    this.startedAt = undefined;
    this.finishedTime += endedAt - startedAt;
    running.cpuTime += endedAt - startedAt;
    return [stop, endedAt];
  }

  /** The running thread gives up the CPU before its next instruction. */
  end(): void {
    this.hasEnded = true;
    this.executor.stop();
  }

  /** Whether a run has stopped only because the turn was over, and not for the guest or the embedder. */
  explains({ reason }: Stop): boolean {
    return reason === 'budget' || (reason === 'stopped' && this.hasEnded);
  }

  /** Lets other processes go first after this turn. */
  yield(): void {
    this.isYielding = true;
  }

  /** Whether `yield` has been called since this last was. */
  takeYield(): boolean {
    const { isYielding } = this;
    this.isYielding = false;
    return isYielding;
  }

  /** Gives the CPU to a thread that JavaScript is to run, outside any turn. */
  handTo(thread: Thread): void {
    this.hasEnded = false;
    this.giveTo(thread);
  }

  private get time(): number {
    return this.startedAt === undefined ? 0 : now() - this.startedAt;
  }
}
