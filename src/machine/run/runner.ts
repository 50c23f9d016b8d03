import { decodeFor, Interpreter, type Site } from '../../../interp/interpreter.js';
import type { Engine } from '../../../jit/dispatch/engine.js';
import type { CodeSource } from '../../../jit/frontend/code-source.js';
import { Counts } from '../../../jit/runtime/counts.js';
import type { Cpu } from '../../core/cpu.js';
import { SP_WORD } from '../../core/layout.js';
import { Trap, type TrapDetail } from '../../core/trap.js';
import { svcImmediate, waitKind } from '../../isa/classes.js';
import type { Instruction } from '../../isa/instruction.js';
import { closedError } from '../arguments.js';
import { Symbols } from '../load/symbols.js';
import type { Settings } from '../options.js';
import { restoreRegisters, saveRegisters } from '../state/saved-registers.js';
import { Describer } from './describe.js';
import { accessDevice, changesUse } from './device-sites.js';
import { Engines } from './engines.js';
import { Hooks, RETURN_ADDRESS } from './hooks.js';
import { InstructionClock } from './instruction-clock.js';
import { callEmbedder, InternalError, isOurFault } from './internal-error.js';
import type { Observer } from './observer.js';
import { checkStackAccess, mayMisalignStack } from './stack-alignment.js';
import { type Halt, type Stop, withHiddenAddress } from './stop.js';
import { accessRegister, type SystemRegister } from './system-hooks.js';

export const NOWHERE = -1;
export const RETURNED: Halt = { reason: 'return' };
const OUT_OF_BUDGET: Halt = { reason: 'budget' };
const ARRIVED: Halt = { reason: 'until' };
const AT_BREAKPOINT: Halt = { reason: 'breakpoint' };
export const STOPPED: Halt = { reason: 'stopped' };

/** Generated code counts its budget in a small integer. */
const MAX_ENGINE_BUDGET = 2 ** 30 - 1;

/** Thrown through an instruction whose callback has restored a snapshot, so that it does nothing more. */
const ABANDONED = {};

const isPlain = (site: Site | undefined): site is Site => site !== undefined && !site.isIntercepted && !site.brokenRule;

/** The run loop: generated code as far as it goes, then the interpreter, which alone deals with hooks and traps. */
export class Runner implements CodeSource {
  readonly symbols: Symbols = new Symbols();
  readonly describer: Describer;
  readonly hooks: Hooks;
  readonly interpreter: Interpreter;
  /** Nothing, if the guest's counter is the host's time. */
  readonly clock: InstructionClock | undefined;
  engine: Engine | undefined;
  observer: Observer | undefined = undefined;
  /** Stands for the thread that has the CPU. */
  thread: object = {};

  /** Instructions of all runs, and what generated code has done of them. */
  instructions = 0;
  readonly counts: Counts = new Counts();
  /** Instructions of the latest run. */
  executed = 0;
  isRunning = false;
  isClosed = false;
  /** How many snapshots have been restored. */
  restores = 0;
  /** What a hook wants the run to end with. */
  request: Halt | undefined = undefined;

  // A run that resumes at an instruction does not stop at its breakpoint, or call its hooks, a second time.
  private breakpointPassedAt = NOWHERE;
  private announcedAt = NOWHERE;
  private hasDeviceSites = false;
  private readonly engines: Engines;
  private readonly reportedPairs = new Set<string>();

  constructor(
    readonly cpu: Cpu,
    private readonly settings: Settings,
  ) {
    this.describer = new Describer(cpu, this.symbols);
    const clock = settings.clock === 'instructions' ? new InstructionClock(this) : undefined;
    this.clock = clock;
    if (clock) cpu.readCounter = () => clock.value;
    this.hooks = new Hooks(cpu.memory, clock !== undefined, (start, end) => this.reconsider(start, end));
    this.interpreter = new Interpreter(cpu, (pc) => this.hooks.intercepts(pc));
    this.engines = new Engines(settings, this);
    this.engine = this.newEngine();
    cpu.memory.pool.code.onChange = (start, end) => {
      // A MOVPRFX is judged together with the word after it.
      const from = Math.max(start - 4, 0);
      this.interpreter.forget(from, end);
      this.engine?.invalidate(from, end);
    };
  }

  intercepts(pc: number): boolean {
    if (this.settings.strict && mayMisalignStack(this.cpu.memory.fetch(pc) ?? 0)) return true;
    return this.hooks.intercepts(pc) || (this.hasDeviceSites && this.interpreter.knownSite(pc)?.isForDevices === true);
  }

  mayIntercept(start: number, end: number): boolean {
    return this.hasDeviceSites || this.settings.strict || this.hooks.mayIntercept(start, end);
  }

  decode(word: number): Instruction | undefined {
    return decodeFor(word, this.cpu.features);
  }

  symbolAt(pc: number): string | undefined {
    return this.symbols.at(pc)?.name;
  }

  /** With `slack`, a run may end that many instructions early, where that saves stopping in the middle of a loop. */
  run(budget: number, until: number, slack = 0): Stop {
    if (this.isClosed) throw closedError();
    if (until !== NOWHERE) this.hooks.expectEnd(until);
    return this.stopFor(this.execute(budget, until, slack));
  }

  /** Runs one instruction, even if it has a breakpoint. */
  step(): Stop {
    this.breakpointPassedAt = this.cpu.pc;
    return this.run(1, NOWHERE);
  }

  stopFor({ reason, ...details }: Halt): Stop {
    return withHiddenAddress({ reason, pc: this.cpu.pc, executed: this.executed, ...details });
  }

  /** The loop itself. It allocates nothing on the way to a return. */
  execute(budget: number, until: number, slack = 0): Halt {
    const { cpu } = this;
    let needsInterpreter = false;
    this.executed = 0;
    this.request = undefined;
    this.isRunning = true;
    try {
      for (;;) {
        const { pc } = cpu;
        if (pc === RETURN_ADDRESS) return RETURNED;
        if (pc === until) return ARRIVED;
        if (this.executed >= budget) return OUT_OF_BUDGET;
        const { engine } = this;
        if (engine && !needsInterpreter && !this.checksStack) {
          if (this.executed >= budget - slack) return OUT_OF_BUDGET;
          needsInterpreter = this.generate(engine, Math.min(budget - this.executed, MAX_ENGINE_BUDGET));
        } else {
          const halt = this.runByHand(pc) ?? this.request;
          if (halt) return halt;
          needsInterpreter = false;
        }
      }
    } finally {
      this.isRunning = false;
    }
  }

  private get checksStack(): boolean {
    return this.settings.strict && (this.cpu.words[SP_WORD] & 15) !== 0;
  }

  /** Runs one instruction without generated code. */
  private runByHand(pc: number): Halt | undefined {
    const known = this.hasDeviceSites ? this.interpreter.knownSite(pc) : undefined;
    if (known?.isForDevices && isPlain(known)) return this.interpret(known);
    // For most programs, a system call is all that the interpreter would have to be loaded for.
    const isUnwatched = this.engine !== undefined && !this.observer?.needsEachSite && !this.hooks.intercepts(pc);
    const word = isUnwatched ? this.cpu.memory.fetch(pc) : undefined;
    const immediate = svcImmediate(word ?? 0);
    if (immediate !== undefined) return this.takeTrap({ kind: 'svc', immediate }, word);
    const site = this.interpreter.siteAt(pc);
    return isPlain(site) ? this.interpret(site) : this.intercept(pc);
  }

  /** Runs generated code as far as it goes, and tells whether the interpreter must go on. */
  private generate(engine: Engine, budget: number): boolean {
    let count: number;
    try {
      count = engine.run(budget);
    } catch (error) {
      // It may have been half way through a change to what it keeps.
      if (isOurFault(error)) this.engine = this.newEngine();
      throw this.blame(error, this.engines.remedy);
    }
    if (count > 0) this.retire(count);
    if (engine.isSpent) this.engine = this.newEngine();
    return engine.needsInterpreter;
  }

  /** What to throw for an error: itself, unless it is a fault in svejit. */
  blame(error: unknown, remedy?: string): unknown {
    return isOurFault(error) ? new InternalError(error, this.describer.place(this.cpu.pc), remedy) : error;
  }

  /** Calls the embedder in the middle of an instruction. */
  callWithin<Result>(action: () => Result): Result {
    const { restores } = this;
    const result = callEmbedder(action);
    if (this.restores !== restores) throw ABANDONED;
    return result;
  }

  /** Does something that runs the guest in the middle of a run, and leaves that run and its registers as they were. */
  aside<Result>(action: () => Result): Result {
    const { cpu, hooks, executed, isRunning, request, breakpointPassedAt, announcedAt, thread } = this;
    const [context, nextPc, blockGoesOnAt] = [saveRegisters(cpu), cpu.nextPc, hooks.blockGoesOnAt];
    const watched = cpu.memory.watched.splice(0);
    this.startAfresh();
    this.switchTo({});
    try {
      return action();
    } finally {
      this.switchTo(thread);
      restoreRegisters(cpu, context);
      cpu.nextPc = nextPc;
      cpu.memory.watched.push(...watched);
      hooks.blockGoesOnAt = blockGoesOnAt;
      Object.assign(this, { executed, isRunning, request, breakpointPassedAt, announcedAt });
    }
  }

  /** Generated code is made for one observer or none, so all of it is dropped. */
  observe(observer: Observer | undefined): void {
    this.observer = observer;
    this.engine = this.newEngine();
  }

  switchTo(thread: object): void {
    this.thread = thread;
    this.observer?.switchTo?.(thread);
  }

  /** The next instruction has nothing to do with the last one. */
  startAfresh(): void {
    this.breakpointPassedAt = NOWHERE;
    this.announcedAt = NOWHERE;
    this.hooks.blockGoesOnAt = NOWHERE;
  }

  private newEngine(): Engine | undefined {
    return this.engines.create(this.observer?.probe);
  }

  private retire(count: number): void {
    this.executed += count;
    this.instructions += count;
    this.breakpointPassedAt = NOWHERE;
    this.announcedAt = NOWHERE;
  }

  /** `register` stands in for the system register that the instruction names. */
  private interpret(site: Site | undefined, register?: SystemRegister): Halt | undefined {
    const { cpu } = this;
    const { pc, memory } = cpu;
    const { observer } = this;
    const noted = observer && site ? observer.before(pc, site) : 0;
    memory.hasUsedDevice = false;
    try {
      if (this.checksStack && site?.instruction) checkStackAccess(cpu, site.instruction);
      if (register && site) {
        cpu.nextPc = pc + 4;
        accessRegister(cpu, site.word, register, (action) => this.callWithin(action));
        cpu.pc = cpu.nextPc;
      } else if (!(site?.isForDevices && accessDevice(cpu, site.instruction as Instruction)))
        this.interpreter.execute(site);
    } catch (error) {
      memory.watched.length = 0;
      if (error === ABANDONED) return undefined;
      if (error instanceof Trap) return this.takeTrap(error.detail, site?.word);
      throw this.blame(error, this.engine ? undefined : "--engine auto (the option engine: 'auto')");
    }
    this.retire(1);
    observer?.after(pc, site?.word, noted);
    if (site && changesUse(site, memory.hasUsedDevice)) {
      this.hasDeviceSites = true;
      this.engine?.invalidate(pc, pc + 4);
    }
    return memory.watched.length > 0 ? this.hooks.reportAccesses(pc) : undefined;
  }

  private intercept(pc: number): Halt | undefined {
    const { cpu, hooks, interpreter } = this;
    if (this.breakpointPassedAt !== pc) {
      this.breakpointPassedAt = pc;
      if (hooks.hasBreakpoint(pc)) return AT_BREAKPOINT;
    }
    const hostFunction = hooks.hostFunctions.get(pc);
    if (hostFunction) {
      const { restores } = this;
      hostFunction();
      if (this.restores !== restores) return undefined;
      this.retire(1);
      this.observer?.after(pc, undefined, 0);
      hooks.blockGoesOnAt = NOWHERE;
      return undefined;
    }
    const site = interpreter.siteAt(pc);
    if (site && this.announcedAt !== pc) {
      this.announcedAt = pc;
      hooks.announce(pc, site.word, () => cpu.pc === pc);
      if (cpu.pc !== pc) this.startAfresh();
      if (cpu.pc !== pc || this.request) return undefined;
    }
    hooks.pass(pc);
    // A hook may have changed the instruction.
    const current = interpreter.siteAt(pc);
    if (!current) return this.interpret(current);
    const halt =
      (current.brokenRule && this.reportBadPair(current.brokenRule)) ||
      this.interpret(current, hooks.system.registerOf(current.word));
    const kind = current.instruction && waitKind(current.word);
    const deadline = kind === 'wfit' || kind === 'wfet' ? cpu.x[current.word & 31] : undefined;
    if (kind) for (const { hook } of hooks.system.waits.items) hook(kind, deadline);
    return halt;
  }

  private reportBadPair(rule: string): Halt | undefined {
    const { pc } = this.cpu;
    const describe = (): string => `unpredictable MOVPRFX pair at ${this.describer.place(pc)} (${rule})`;
    if (this.settings.strict) return { reason: 'unpredictable', message: describe() };
    const key = `${pc} ${rule}`;
    if (this.reportedPairs.has(key)) return undefined;
    this.reportedPairs.add(key);
    this.settings.onWarning(describe());
    return undefined;
  }

  private takeTrap(detail: TrapDetail, word: number | undefined): Halt | undefined {
    const { cpu, hooks } = this;
    const { pc } = cpu;
    if (detail.kind === 'svc') {
      cpu.pc = pc + 4;
      cpu.clearExclusive();
      this.retire(1);
      this.observer?.after(pc, word, 0);
      if (hooks.svc.items.length === 0) return { reason: 'svc', immediate: detail.immediate };
      for (const { hook } of hooks.svc.items) hook(detail.immediate);
      return undefined;
    }
    const { restores } = this;
    if (detail.kind === 'undefined' && hooks.undefined.items.some(({ hook }) => hook(word ?? 0) === true)) {
      if (this.restores !== restores) return undefined;
      if (cpu.pc === pc) cpu.pc = pc + 4;
      this.retire(1);
      this.observer?.after(pc, word, 0);
      return undefined;
    }
    return this.describer.trap(detail, pc);
  }

  /** Follows a change to the hooks. */
  private reconsider(start: number, end: number): void {
    this.interpreter.forEachSite(start, end, (site, pc) => {
      site.isIntercepted = this.hooks.intercepts(pc);
    });
    this.engine?.invalidate(start, end);
  }
}
