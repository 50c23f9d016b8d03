import { ADDRESS_LIMIT } from '../core/addresses.js';
import { now } from '../core/clock.js';
import { AddressSpace } from '../core/memory/address-space.js';
import type { Quota } from '../core/memory/usage.js';
import type { SymbolSource } from '../machine/load/symbols.js';
import type { Machine } from '../machine/machine.js';
import { restoreRegisters, saveRegisters } from '../machine/state/saved-registers.js';
import { Agenda } from './agenda.js';
import type { Command } from './command.js';
import type { SignalSource } from './files/events.js';
import type { Locks } from './files/locks.js';
import { Futexes } from './futexes.js';
import type { Host } from './host.js';
import { spareDescriptors } from './limits.js';
import { MappedFiles } from './memory/mapped-files.js';
import { ProcessMemory } from './memory/process-memory.js';
import type { Process } from './process.js';
import { SIG } from './signals/numbers.js';
import type { Thread } from './threads.js';
import { HostPolls } from './wait-queue.js';

const MAX_WARNINGS = 100;

/** What all the processes of one run share. They take turns on one machine. */
export class Kernel {
  readonly files: MappedFiles;
  /** Whose memory the CPU sees. */
  private entered: ProcessMemory;
  /** That of the first process is whatever the machine holds. */
  readonly firstMemory: ProcessMemory;
  readonly futexes: Futexes = new Futexes();
  /** Made when a guest first asks for one. */
  locks: Locks | undefined;
  /** The processes that may have a thread that is ready, in the order of their next turns. */
  readonly ready: Set<Process> = new Set();
  /** Deadlines and timers on the clock of `now`, and timers on the CPU time of all guests together. */
  readonly agenda: Agenda = new Agenda(now);
  readonly cpuAgenda: Agenda = new Agenda(() => this.busyTime + this.turnTime);
  readonly hostPolls: HostPolls = new HostPolls();
  /** Milliseconds in all finished turns. */
  busyTime = 0;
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
    const mayKeepOpen = (count: number, isOnHost: boolean): boolean =>
      !command.copiesFiles && (!isOnHost || count < spareDescriptors(host));
    this.files = new MappedFiles(memory.pool, (message) => this.warnOnce(message), mayKeepOpen);
    memory.space.usage.total = { left: (command.totalMemoryLimit ?? Infinity) - memory.space.usage.charged };
    this.firstMemory = this.entered = this.memoryOf(memory.space);
    this.quota = { left: memory.limit };
    this.vl = machine.vl;
    this.nextId = host.nextId;
  }

  /** Empty memory, for a new program. */
  newMemory(): ProcessMemory {
    const { pool, limit, usage } = this.firstMemory.space;
    return this.memoryOf(new AddressSpace(pool, limit, usage.total));
  }

  /** Lets the CPU see a process's memory. All share the machine's translations. */
  enter(memory: ProcessMemory): void {
    const { entered, machine } = this;
    if (memory === entered) return;
    this.entered = memory;
    machine.core.memory.enter(memory.space);
    if (memory.symbols === entered.symbols) return;
    machine.runner.symbols.forget({ start: 0, end: ADDRESS_LIMIT });
    for (const source of memory.symbols) machine.runner.symbols.add(source);
  }

  /** Names code in a process's memory. */
  addSymbols(memory: ProcessMemory, source: SymbolSource): void {
    memory.symbols = [...memory.symbols, source];
    if (memory === this.entered) this.machine.runner.symbols.add(source);
  }

  /** For a process or a thread. */
  newId(): number {
    return this.nextId++;
  }

  /** In milliseconds. */
  cpuTime(thread: Thread): number {
    return thread.cpuTime + (thread === this.running ? this.turnTime : 0);
  }

  private get turnTime(): number {
    return this.turnStartedAt === undefined ? 0 : now() - this.turnStartedAt;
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

  private memoryOf(space: AddressSpace): ProcessMemory {
    return new ProcessMemory(space, ({ usage, limit }, isRefused) => {
      const { totalMemoryLimit = Infinity, memoryOption } = this.command;
      const [bytes, option] =
        usage.total.left < Math.max(limit - usage.charged, usage.charged)
          ? [totalMemoryLimit, 'totalMemoryLimit']
          : [limit, memoryOption];
      const [what, result] = isRefused ? ['asked for', 'ENOMEM'] : ['touched', 'a fault'];
      this.warnOnce(
        `the program ${what} more than the memory limit of ${bytes / 2 ** 20} MiB, and got ${result}; ${option} raises the limit`,
      );
    });
  }

  warnOnce(message: string): void {
    if (this.warnings.has(message) || this.warnings.size >= MAX_WARNINGS) return;
    this.warnings.add(message);
    this.command.warn(message);
  }
}
