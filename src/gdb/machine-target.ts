import type { Cpu } from '../core/cpu.js';
import type { Outcome } from '../linux/command.js';
import { faultInfo } from '../linux/signals/faults.js';
import { SIG } from '../linux/signals/numbers.js';
import type { Machine } from '../machine/machine.js';
import { nextTurn } from '../machine/run/run-async.js';
import type { Stop } from '../machine/run/stop.js';
import { Points } from './points.js';
import { Step } from './step.js';
import type { Action, Halt, Target, TargetThread } from './target.js';

const CORE: TargetThread = { id: 1, name: 'core' };

/** A bare machine, as one thread. It runs only while GDB lets it, and takes no signals. */
export class MachineTarget implements Target {
  readonly cpu: Cpu;
  readonly pid = 1;
  readonly threads: readonly TargetThread[] = [CORE];
  readonly points: Points;
  halt: Halt | undefined = { thread: CORE, signal: SIG.TRAP };
  onHalt: (halt: Halt) => void = () => {};
  onEnd: (outcome: Outcome) => void = () => {};
  /** Settles when the latest run is over. */
  running: Promise<void> = Promise.resolve();
  private interruption = new AbortController();

  constructor(
    private readonly machine: Machine,
    /** A hook has thrown. */
    private readonly onError: (error: unknown) => void,
  ) {
    [this.cpu, this.points] = [machine.executor.cpu, new Points(machine.executor)];
  }

  select(): void {}

  resume(actionOf: (thread: TargetThread) => Action | undefined): void {
    const action = actionOf(CORE);
    if (action?.isStep && this.points.isSteppingOver(this.halt?.point)) {
      this.stop({ thread: CORE, signal: SIG.TRAP });
      return;
    }
    this.halt = undefined;
    this.interruption = new AbortController();
    this.running = this.run(action?.isStep ? new Step(this.machine.executor, action.range) : undefined).catch(
      this.onError,
    );
  }

  interrupt(): void {
    this.interruption.abort();
  }

  kill(): void {
    this.detach();
  }

  detach(): void {
    this.interrupt();
    this.points.clear();
  }

  private async run(step: Step | undefined): Promise<void> {
    const { signal } = this.interruption;
    try {
      for (;;) {
        const stop = await this.machine.runAsync({ budget: step?.limit, signal });
        if (stop.reason === 'return') return this.onEnd({ reason: 'exit', status: Number(this.cpu.x[0] & 255n) });
        const isOwn = stop.reason === 'budget' || (stop.reason === 'breakpoint' && step?.isFencedAt(stop.pc));
        if (!isOwn || this.points.at(stop) || step?.endsWith(stop.executed, stop.pc))
          return this.stop(this.haltFor(stop));
        if (stop.reason === 'breakpoint') step?.openFence();
        await nextTurn();
      }
    } finally {
      step?.openFence();
    }
  }

  private haltFor(stop: Stop): Halt {
    const info = faultInfo(stop);
    const isInterrupted = stop.reason === 'aborted' || stop.reason === 'stopped';
    return {
      thread: CORE,
      signal: info?.signal ?? (isInterrupted ? SIG.INT : SIG.TRAP),
      info,
      point: this.points.at(stop),
    };
  }

  private stop(halt: Halt): void {
    this.halt = halt;
    this.onHalt(halt);
  }
}
