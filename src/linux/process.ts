import type { Span } from '../core/addresses.js';
import type { Cpu } from '../core/cpu.js';
import { STREAMING } from '../core/layout.js';
import type { AddressSpace } from '../core/memory/address-space.js';
import type { Executor } from '../machine/executor.js';
import { clearBeyondSimd } from '../machine/state/saved-registers.js';
import type { Command, Outcome, Program } from './command.js';
import { ERRNO, type ErrorCode, fail } from './errno.js';
import { Descriptors, OpenFile } from './files/descriptors.js';
import type { SignalSource } from './files/events.js';
import { Paths } from './files/paths.js';
import { type Forwarder, type Host, O } from './host.js';
import type { Kernel } from './kernel.js';
import { Limits, RLIMIT } from './limits.js';
import { fileOf, type ProcessMemory } from './memory/process-memory.js';
import { UserMemory } from './memory/user-memory.js';
import { releaseMutexes } from './mutexes.js';
import { CLD, isStopSignal, SI, SIG, type SignalInfo, signalName } from './signals/numbers.js';
import { IGNORE, SA, Signals } from './signals/signals.js';
import { type Thread, Threads, Wait } from './threads.js';
import type { Timer } from './timer.js';
import { WaitQueue } from './wait-queue.js';

/** Carries out system calls. Each function looks at the call that the registers ask for. */
export interface Dispatcher {
  /** An error is its negated number. */
  dispatch(process: Process): number | Wait;
  /** Describes the call for a trace, and returns what ends that line with its result. */
  describe(process: Process): (result: number | undefined) => string;
}

/** The program that a process runs, and how it began. */
export interface Start extends Program {
  readonly stack: Span;
  readonly auxiliaryVector: Uint8Array;
}

/** A timer that sends a signal. */
export interface Alarm {
  readonly timer: Timer;
  overruns?: number;
  /** Takes back the signal that it has sent, if that is still pending. */
  readonly withdraw?: () => void;
}

/** The result of a call that has set all the registers itself. */
export const NO_RESULT: number = Number.MIN_SAFE_INTEGER;

/** The kernel's side of one Linux process. */
export class Process {
  readonly executor: Executor;
  readonly host: Host;
  readonly command: Command;
  readonly cpu: Cpu;
  readonly user: UserMemory;
  readonly descriptors: Descriptors;
  readonly paths: Paths;
  readonly threads: Threads;
  readonly signals: Signals;
  readonly limits: Limits;
  /** POSIX timers by their ids, and those of `setitimer` below 0. */
  readonly alarms: Map<number, Alarm> = new Map();
  nextTimerId = 0;
  /** What `prctl` has set for the whole process, by the option that sets it. */
  readonly controls: Map<number, number>;
  /** Woken when a child has news, and when it leaves its own program. */
  readonly queue: WaitQueue = new WaitQueue();
  /** All guests that have not been waited for, by pid. */
  readonly family: Map<number, Process>;
  /** Those of them that may have a thread that is ready, in the order of their next turns. */
  readonly ready: Set<Process>;
  readonly pid: number;
  group: number;
  session: number;
  umask: number | undefined;
  start!: Start;

  outcome: Outcome | undefined;
  onEnd: ((outcome: Outcome) => void) | undefined;
  /** The signal that ended it, if that came from outside svejit. */
  interruption: number | undefined;
  isStopped = false;
  hasExecuted = false;
  /** Sends a signal to the host's program that it has become. */
  hostProgram: Forwarder | undefined;
  /** What its parent is yet to learn by waiting, and the signal that tells of its end. */
  news: SignalInfo | undefined;
  endSignal: number = SIG.CHLD;
  /** The signal that tells it of its parent's end, and whether orphans among its descendants become its children. */
  orphanSignal = 0;
  adoptsOrphans = false;
  /** Milliseconds of CPU time in finished turns, and those of the children that it has waited for. */
  cpuTime = 0;
  childrenTime = 0;
  /** The most resident bytes of the programs that it has left, and of the children that it has waited for. */
  private earlierPeak = 0;
  childrenPeak = 0;
  private readonly unfinishedCalls = new WeakMap<Thread, ReturnType<Dispatcher['describe']>>();

  /** Its first thread's id is its pid. It takes from its parent all that `fork` passes on. */
  constructor(
    readonly kernel: Kernel,
    readonly dispatcher: Dispatcher,
    thread: Thread,
    public memory: ProcessMemory,
    public parent?: Process,
  ) {
    const { executor, host, command } = kernel;
    [this.executor, this.host, this.command, this.cpu] = [executor, host, command, executor.cpu];
    this.pid = thread.id;
    this.user = new UserMemory(this);
    this.limits = new Limits(host);
    this.descriptors = new Descriptors(
      () => this.limits.get(RLIMIT.NOFILE)[0],
      (open) => this.unlock(open),
    );
    const directory = parent?.paths.directory ?? new OpenFile(host.directory, O.PATH, host.directory.name?.());
    this.paths = new Paths(host.files, this.descriptors, directory);
    this.ready = parent?.ready ?? new Set();
    this.threads = new Threads(thread, kernel, () => this.ready.add(this));
    this.signals = new Signals(this.threads, this.pid, () => this.limits.get(RLIMIT.SIGPENDING)[0]);
    this.controls = new Map(parent?.controls);
    this.family = (parent?.family ?? new Map()).set(this.pid, this);
    [this.group, this.session] = [parent?.group ?? this.pid, parent?.session ?? this.pid];
    if (!parent) return;
    [this.start, this.umask, this.paths.sysroot] = [parent.start, parent.umask, parent.paths.sysroot];
    this.limits.inherit(parent.limits);
    this.descriptors.inherit(parent.descriptors);
    for (const [signal, action] of parent.signals.actions) this.signals.actions.set(signal, action);
  }

  /** Whether it is the one that the user started. */
  get isFirst(): boolean {
    return this.pid === this.host.pid;
  }

  get parentPid(): number {
    return this.isFirst ? this.host.parentPid : (this.parent?.pid ?? 1);
  }

  get children(): Process[] {
    return [...this.family.values()].filter(({ parent }) => parent === this);
  }

  /** Its CPU time, in milliseconds. */
  get busyTime(): number {
    const { current } = this.threads;
    return this.cpuTime + this.kernel.turn.timeOf(current) - current.cpuTime;
  }

  get space(): AddressSpace {
    return this.memory.space;
  }

  /** The most resident bytes that it has had. */
  get peakResident(): number {
    return this.outcome ? this.earlierPeak : Math.max(this.earlierPeak, this.space.usage.notePeaks().resident);
  }

  /** How many more bytes RLIMIT_AS lets it map. */
  get addressRoom(): number {
    return this.limits.get(RLIMIT.AS)[0] - this.space.usage.mapped;
  }

  /** Lets the CPU see its memory. */
  enter(): void {
    this.kernel.enter(this.memory);
  }

  /** Parts it from its memory. If that is kept, for whoever looks at it afterwards, it must still give up its locks. */
  leaveMemory(isKept = false): void {
    const { memory, space, kernel } = this;
    this.earlierPeak = Math.max(this.earlierPeak, space.usage.notePeaks().resident);
    kernel.files.store();
    if (--memory.users > 0) return;
    if (!isKept) space.close();
    for (const range of space.ranges.overlapping()) {
      const identity = fileOf(range)?.identity;
      if (identity && kernel.locks?.isHeld(identity)) space.unmap(range.start, range.end - range.start);
    }
  }

  /** The signals that are pending for one of its threads. */
  signalsOf(thread: Thread): SignalSource {
    return {
      peek: (set) => this.signals.peek(thread, set),
      take: (set) => this.signals.take(thread, set),
      queue: this.signals.queue,
    };
  }

  /** Serves the current thread's SVC. */
  serveCall(): void {
    const thread = this.threads.current;
    this.cpu.switchTo(this.cpu.svcr & ~STREAMING);
    clearBeyondSimd(this.cpu);
    this.kernel.caller = this.signalsOf(thread);
    if (this.command.trace) this.unfinishedCalls.set(thread, this.dispatcher.describe(this));
    const result = this.dispatch();
    if (result instanceof Wait) thread.wait = result;
    else this.finishCall(result);
    const isSignalled = this.signals.next(thread) !== undefined;
    if (thread.wait && !isSignalled) this.threads.park(thread, thread.wait);
    if (thread.wait || isSignalled) this.kernel.endTurn();
    if (!this.outcome && !this.hostProgram) this.enter();
  }

  /** Gives the current thread the result of its call. */
  finishCall(result: number): void {
    const { current, all } = this.threads;
    if (result !== NO_RESULT) this.cpu.x[0] = BigInt(result);
    if (current.blockedBefore !== undefined && result !== -ERRNO.EINTR) {
      [current.blocked, current.blockedBefore] = [current.blockedBefore, undefined];
    }
    if (!this.command.trace) return;
    const returns = !this.outcome && all.includes(current) && result !== NO_RESULT;
    const line = this.unfinishedCalls.get(current)?.(returns ? result : undefined);
    if (line) this.command.trace(line);
  }

  /** Sends it a signal, or one of its threads. Its default action is taken at the process's next turn. */
  signal(info: SignalInfo, thread?: Thread): void {
    const { signal } = info;
    if (this.outcome) return;
    if (this.hostProgram) {
      this.hostProgram(signal, info.isForGroup);
      return;
    }
    if (isStopSignal(signal)) this.signals.discard((other) => other.signal === SIG.CONT);
    if (signal === SIG.CONT) this.signals.discard((other) => isStopSignal(other.signal));
    if (signal === SIG.CONT || signal === SIG.KILL) this.goOn(signal === SIG.CONT);
    this.signals.add(info, signal === SIG.KILL || signal === SIG.STOP ? undefined : thread);
  }

  stop(signal: number): void {
    this.isStopped = true;
    this.tellParent(CLD.STOPPED, signal);
    if (this.isFirst) this.host.outside?.listenFor(SIG.CONT);
  }

  /** Ends its stop, if it is stopped. */
  goOn(tellsParent: boolean): void {
    if (this.isStopped && tellsParent) this.tellParent(CLD.CONTINUED, SIG.CONT);
    this.isStopped = false;
    this.ready.add(this);
  }

  exit(status: number): void {
    this.end({ reason: 'exit', status: status & 255 });
  }

  /** Ends the process by a signal, which `cause` explains if it is a fault. */
  kill(signal: number, cause?: string): void {
    const isQuiet = signal === SIG.PIPE || this.hostProgram;
    const message = cause ?? `the program was ended by ${signalName(signal)}`;
    this.end({ reason: 'signal', status: 128 + signal, ...(isQuiet ? {} : { message }) });
  }

  /** Writes its shared mappings back, closes its files and tells its parent. */
  end(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    this.kernel.endTurn();
    // Only another process that shares its memory could be waiting for its mutexes.
    this.leaveThreads(!this.hostProgram && (this.memory.isSharing || this.memory.users > 1));
    for (const { timer } of this.alarms.values()) timer.stop();
    this.leaveMemory(this.isFirst);
    // svejit has yet to say how the first one ended. If it has no children, its streams end with svejit.
    for (const fd of !this.isFirst ? [] : this.family.size > 1 ? [2] : [1, 2]) this.descriptors.find(fd)?.hold();
    this.descriptors.closeAll();
    this.paths.directory.release();
    this.leaveChildren();
    if (outcome.reason === 'exit') this.tellParent(CLD.EXITED, outcome.status);
    else this.tellParent(CLD.KILLED, outcome.reason === 'signal' ? outcome.status - 128 : SIG.KILL);
    this.onEnd?.(outcome);
  }

  /** Ends what its threads wait for, as they and their program end. */
  leaveThreads(releasesMutexes: boolean): void {
    for (const thread of this.threads.all) thread.endWait();
    if (releasesMutexes) for (const thread of this.threads.all) releaseMutexes(this, thread);
    this.queue.wake();
  }

  /** Fails a call that svejit does not support, and tells the user. */
  refuse(what: string, code: ErrorCode): never {
    this.kernel.warnOnce(`${what} is not supported; the program got ${code}`);
    return fail(code);
  }

  private dispatch(): number | Wait {
    try {
      return this.dispatcher.dispatch(this);
    } catch (error) {
      // No option changes how a system call is served.
      throw this.executor.blame(error);
    }
  }

  private leaveChildren(): void {
    let heir = this.parent;
    while (heir && !heir.adoptsOrphans) heir = heir.parent;
    for (const child of this.children) {
      [child.parent, child.endSignal] = [heir, SIG.CHLD];
      if (child.orphanSignal)
        child.signal({ signal: child.orphanSignal, code: SI.USER, pid: this.pid, uid: this.host.uid });
      if (child.outcome && child.news) child.tellParent(child.news.code, Number(child.news.value));
    }
  }

  private tellParent(code: number, status: number): void {
    const { parent, outcome } = this;
    const { handler, flags } = parent?.signals.action(SIG.CHLD) ?? { handler: IGNORE, flags: 0 };
    this.news = { signal: SIG.CHLD, code, pid: this.pid, uid: this.host.uid, value: BigInt(status) };
    parent?.queue.wake();
    const signal = outcome ? this.endSignal : flags & SA.NOCLDSTOP ? 0 : SIG.CHLD;
    if (signal && handler !== IGNORE && !parent?.hostProgram) parent?.signal({ ...this.news, signal });
    if (outcome && (handler === IGNORE || flags & SA.NOCLDWAIT)) this.family.delete(this.pid);
  }

  /** Closing a descriptor that is more than a path ends the process's locks on its file, once their data is written. */
  private unlock({ identity, flags }: OpenFile): void {
    const { locks, files } = this.kernel;
    if (!locks?.isHeld(identity) || flags & O.PATH) return;
    files.exchange();
    locks.releaseAll(identity, this);
  }
}
