import { ADDRESS_LIMIT } from '../core/addresses.js';
import { now } from '../core/clock.js';
import type { Lengths } from '../core/cpu.js';
import { AddressSpace } from '../core/memory/address-space.js';
import type { Quota } from '../core/memory/usage.js';
import type { Executor } from '../machine/executor.js';
import type { SymbolSource } from '../machine/load/symbols.js';
import { Agenda } from './agenda.js';
import type { ByteString } from './byte-string.js';
import type { Command } from './command.js';
import { CpuTurn } from './cpu-turn.js';
import type { SignalSource } from './files/events.js';
import type { Locks } from './files/locks.js';
import { Futexes } from './futexes.js';
import type { Host } from './host.js';
import { spareDescriptors } from './limits.js';
import { MappedFiles } from './memory/mapped-files.js';
import { ProcessMemory } from './memory/process-memory.js';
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
  /** Deadlines and timers on the clock of `now`, and timers on the CPU time of all guests together. */
  readonly agenda: Agenda = new Agenda(now);
  readonly cpuAgenda: Agenda = new Agenda(() => this.turn.busyTime);
  readonly hostPolls: HostPolls = new HostPolls();
  /** For the files that they make in memory. */
  readonly quota: Quota;
  /** The vector lengths that a program starts with. */
  readonly lengths: Lengths;
  readonly turn: CpuTurn;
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
    readonly executor: Executor,
    readonly host: Host,
    readonly command: Command,
    first: Thread,
  ) {
    const { memory } = executor.cpu;
    this.turn = new CpuTurn(executor, first);
    const mayKeepOpen = (count: number, isOnHost: boolean): boolean =>
      !command.copiesFiles && (!isOnHost || count < spareDescriptors(host));
    this.files = new MappedFiles(memory.pool, (message) => this.warnOnce(message), mayKeepOpen);
    memory.space.usage.total = { left: (command.totalMemoryLimit ?? Infinity) - memory.space.usage.charged };
    this.firstMemory = this.entered = this.memoryOf(memory.space);
    this.quota = { left: memory.limit };
    this.lengths = first.lengths;
    this.nextId = host.nextId;
  }

  /** Empty memory, for a new program. */
  newMemory(): ProcessMemory {
    const { pool, limit, usage } = this.firstMemory.space;
    return this.memoryOf(new AddressSpace(pool, limit, usage.total));
  }

  /** Lets the CPU see a process's memory. All share the machine's translations. */
  enter(memory: ProcessMemory): void {
    const { entered, executor } = this;
    if (memory === entered) return;
    this.entered = memory;
    executor.cpu.memory.enter(memory.space);
    if (memory.symbols === entered.symbols) return;
    executor.symbols.forget({ start: 0, end: ADDRESS_LIMIT });
    for (const source of memory.symbols) executor.symbols.add(source);
  }

  /** Names code in a process's memory. */
  addSymbols(memory: ProcessMemory, source: SymbolSource, path: ByteString = ''): void {
    this.command.guardHeap?.see(memory, source, path, memory.symbols.length === 0);
    memory.symbols = [...memory.symbols, source];
    if (memory === this.entered) this.executor.symbols.add(source);
  }

  /** For a process or a thread. */
  newId(): number {
    return this.nextId++;
  }

  endTurn(): void {
    this.turn.end();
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
