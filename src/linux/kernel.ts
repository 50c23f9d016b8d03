import type { Machine } from '../machine/machine.js';
import { restoreRegisters, saveRegisters } from '../machine/state/saved-registers.js';
import { now } from './clock.js';
import type { Command } from './command.js';
import type { SignalSource } from './files/events.js';
import { Locks } from './files/locks.js';
import type { Quota } from './files/memory-file.js';
import { Futexes } from './futexes.js';
import type { Host } from './host.js';
import { AddressSpace } from './memory/address-space.js';
import { Spaces } from './memory/spaces.js';
import { SIG } from './signals/numbers.js';
import type { Thread } from './threads.js';

const MAX_WARNINGS = 100;

/** What all the processes of one run share. They take turns on one machine. */
export class Kernel {
  readonly spaces: Spaces;
  readonly futexes: Futexes = new Futexes();
  readonly locks: Locks;
  /** For the files that they make in memory. */
  readonly quota: Quota;
  /** The vector length that a program starts with. */
  readonly vl: number;
  /** Whose registers the CPU holds. */
  running: Thread | undefined;
  /** When it got the CPU, while it has it. */
  turnStartedAt: number | undefined;
  /** The running thread has asked to give up the CPU, and its process has. */
  isTurnOver = false;
  isYielding = false;
  /** Whether some thread could run when the scheduler last looked. */
  isBusy = false;
  lastTransferAt = 0;
  /** The mask that the host applies to new files, once a guest has set one. */
  umask: number | undefined;
  /** The identity of the file that takes svejit's own messages. */
  errorStream: string | undefined;
  /** Whose system call is being served, or looked at while it waits. */
  caller: SignalSource | undefined;
  /** Ends the pause that is taken while every thread waits. */
  wake: () => void = () => {};
  private nextId: number;
  private readonly warnings = new Set<string>();

  constructor(
    readonly machine: Machine,
    readonly host: Host,
    readonly command: Command,
  ) {
    const { memory } = machine.core;
    const warn = (message: string): void => this.warnOnce(message);
    const onLimit = (what: string, result: string) => (): void =>
      warn(
        `the program ${what} more than the memory limit of ${memory.limit / 2 ** 20} MiB, and got ${result}; ${command.memoryOption} raises the limit`,
      );
    memory.onExhausted = onLimit('touched', 'a fault');
    this.spaces = new Spaces(machine, () => new AddressSpace(memory, onLimit('asked for', 'ENOMEM'), warn));
    this.locks = new Locks(() => host.outside?.locks);
    this.quota = { left: memory.limit };
    this.vl = machine.vl;
    this.nextId = host.nextId;
  }

  /** For a process or a thread. */
  newId(): number {
    return this.nextId++;
  }

  /** In milliseconds. */
  cpuTime(thread: Thread): number {
    const { running, turnStartedAt } = this;
    return thread.cpuTime + (thread === running && turnStartedAt !== undefined ? now() - turnStartedAt : 0);
  }

  endTurn(): void {
    this.isTurnOver = true;
    this.machine.stop();
  }

  /** Puts a thread's registers in the CPU. */
  switchTo(thread: Thread): void {
    if (thread === this.running) return;
    const { core: cpu, runner } = this.machine;
    if (this.running) Object.assign(this.running, { context: saveRegisters(cpu), vl: cpu.vl });
    this.running = thread;
    runner.setVectorLength(thread.vl);
    restoreRegisters(cpu, thread.context);
    // Another thread may store between this one's exclusive load and its store, which must then fail.
    cpu.clearExclusive();
  }

  /** These signals would end svejit on the spot. It must see them come once it has children, or mappings to write. */
  listenForEnding(): void {
    for (const signal of [SIG.HUP, SIG.QUIT, SIG.USR2, SIG.ALRM]) this.host.outside?.listenFor(signal);
  }

  warnOnce(message: string): void {
    if (this.warnings.has(message) || this.warnings.size >= MAX_WARNINGS) return;
    this.warnings.add(message);
    this.command.warn(message);
  }
}
