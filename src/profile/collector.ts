import { REGION_END, REGION_START, type Site } from '../../interp/interpreter.js';
import { CountingProbe } from '../../jit/profiling/counting-probe.js';
import type { Note, Recorder, Spot } from '../../jit/profiling/recorder.js';
import { SP, X_OFFSET } from '../core/layout.js';
import { isDirect } from '../isa/format.js';
import type { Instruction } from '../isa/instruction.js';
import type { Executor } from '../machine/executor.js';
import type { Observer } from '../machine/run/observer.js';
import { CallTree, GuestFunction } from './call-tree.js';
import { Chosen, type Demangler } from './chosen.js';
import { Gauges } from './gauges.js';
import { Places } from './places.js';
import type { Fallback, ProfileOptions } from './profile.js';
import { governanceOf } from './work.js';

/** The `word` of a JavaScript function. */
export const NO_WORD = -1;
const SP_WORD = X_OFFSET / 4 + 2 * SP;
const BRANCH_NOTES: Readonly<Record<string, Note>> = {
  call: 'call',
  indirectCall: 'call',
  return: 'return',
  indirectJump: 'jump',
};

/** One word at one address, at one vector length. */
export interface CodeSpot extends Spot<GuestFunction> {
  readonly pc: number;
  readonly word: number;
  readonly vl: number;
  readonly instruction: Instruction | undefined;
  /** How often the interpreter ran it, by the reason. */
  readonly interpreted: Partial<Record<Fallback, number>>;
}

/** Where a branch goes, unless that is in a register. */
export const targetOf = (pc: number, instruction: Instruction | undefined): number | undefined =>
  instruction && isDirect(instruction.encoding.flow) ? pc + instruction.imm : undefined;

/** Counts what a machine runs. The interpreter and generated code add to the same spots, and take the same notes. */
export class Collector implements Observer, Recorder<GuestFunction> {
  readonly follower: CallTree;
  readonly probe: CountingProbe<GuestFunction>;
  readonly spots: Map<number | string, CodeSpot> = new Map();
  readonly places: Places;
  readonly chosen: Chosen | undefined;
  private readonly functions = new Map<string, GuestFunction>();
  private readonly gauges: Gauges;

  constructor(
    readonly executor: Executor,
    readonly options: ProfileOptions,
    demangle?: Demangler,
  ) {
    this.places = new Places(executor.symbols);
    this.chosen = options.function === undefined ? undefined : new Chosen(options.function, executor.symbols, demangle);
    this.follower = new CallTree(options.function !== undefined, options.markers ?? false);
    this.follower.switchTo(executor.thread);
    this.probe = new CountingProbe(executor.cpu, this);
    this.gauges = new Gauges(executor.cpu);
  }

  before(pc: number, site: Site): number {
    const { follower } = this;
    const { noteBefore, owner, gauge } = this.spotAt(pc, site);
    if (noteBefore) follower[noteBefore](owner, follower.mark, this.executor.cpu.words[SP_WORD]);
    return gauge ? gauge.read() : 0;
  }

  after(pc: number, site: Site | undefined, activeLanes: number): void {
    const { follower } = this;
    const spot = this.spotAt(pc, site);
    const sp = this.executor.cpu.words[SP_WORD];
    const reason = this.reasonFor(pc, site);
    if (follower.counting[0] > 0) {
      spot.count++;
      spot.activeLanes += activeLanes;
      spot.interpreted[reason] = (spot.interpreted[reason] ?? 0) + 1;
    }
    follower.mark = 1;
    follower[spot.noteAfter ?? 'leave'](spot.owner, 0, sp);
  }

  switchTo(thread: object): void {
    this.follower.switchTo(thread);
  }

  startCall(): void {
    this.follower.forgetCallers();
  }

  spotOf({ pc }: { readonly pc: number }): CodeSpot {
    return this.spotAt(pc, this.executor.siteAt(pc));
  }

  ownerAt(pc: number): GuestFunction {
    const { name = '(no symbol)', address = 0 } = this.places.at(pc) ?? {};
    const key = `${address} ${name}`;
    const owner = this.functions.get(key) ?? new GuestFunction(name, address);
    this.functions.set(key, owner);
    return owner;
  }

  private reasonFor(pc: number, site: Site | undefined): Fallback {
    const { failure } = this.probe.log;
    const hasFailed = pc === failure.pc;
    failure.pc = -1;
    if (hasFailed) return failure.isAccess ? 'access' : 'result';
    if (!this.executor.isTranslating) return 'engine';
    if (site?.isForDevices) return 'access';
    if (site?.instruction?.family === 'exception') return 'system';
    return !site?.instruction || site.isIntercepted ? 'hook' : 'untranslated';
  }

  /** The first spot at an address has it for its key. Others come of changed code or another vector length. */
  private spotAt(pc: number, site: Site | undefined): CodeSpot {
    const [word, { vl }] = [site?.word ?? NO_WORD, this.executor.cpu];
    const first = this.spots.get(pc);
    if (first?.word === word && first.vl === vl) return first;
    const key = first ? `${pc} ${word} ${vl}` : pc;
    const spot = this.spots.get(key) ?? this.newSpot(pc, word, site?.instruction);
    this.spots.set(key, spot);
    return spot;
  }

  private newSpot(pc: number, word: number, instruction: Instruction | undefined): CodeSpot {
    const { vl } = this.executor.cpu;
    const owner = this.ownerAt(pc);
    const governance = instruction && governanceOf(instruction, vl);
    const gauge = governance && this.gauges.for(governance);
    return {
      pc,
      word,
      vl,
      instruction,
      owner,
      lanes: governance?.lanes ?? 0,
      gauge,
      noteBefore: this.noteBefore(pc, word),
      noteAfter: this.noteAfter(pc, word, instruction, owner),
      count: 0,
      activeLanes: 0,
      interpreted: {},
    };
  }

  private noteBefore(pc: number, word: number): Note | undefined {
    if (this.options.markers && word === REGION_END) return 'end';
    return this.chosen?.startsAt(pc) ? 'enter' : undefined;
  }

  private noteAfter(
    pc: number,
    word: number,
    instruction: Instruction | undefined,
    owner: GuestFunction,
  ): Note | undefined {
    if (word === NO_WORD) return 'return';
    if (this.options.markers && word === REGION_START) return 'start';
    const note = instruction && BRANCH_NOTES[instruction.encoding.flow];
    const mayLeave = [pc + 4, targetOf(pc, instruction) ?? pc].some((next) => this.ownerAt(next) !== owner);
    return note ?? (mayLeave ? 'leave' : undefined);
  }
}
