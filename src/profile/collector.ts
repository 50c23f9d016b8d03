import { REGION_END, REGION_START, type Site } from '../../interp/interpreter.js';
import { Probe } from '../../jit/profiling/probe.js';
import type { Gauge, Note, Recorder, Spot } from '../../jit/profiling/recorder.js';
import type { Span } from '../core/addresses.js';
import { SP_WORD } from '../core/layout.js';
import { SpanTree } from '../core/memory/span-tree.js';
import { governanceOf } from '../isa/effects/index.js';
import { isDirect } from '../isa/format.js';
import type { Instruction } from '../isa/instruction.js';
import type { Executor } from '../machine/executor.js';
import type { Observer } from '../machine/run/observer.js';
import { CallTree, GuestFunction } from './call-tree.js';
import { Chosen, type Demangler } from './chosen.js';
import type { Facts } from './facts.js';
import { Gauges } from './gauges.js';
import { Places } from './places.js';
import type { Fallback, ProfileOptions } from './profile.js';

/** The `word` of a JavaScript function. */
export const NO_WORD = -1;
const BRANCH_NOTES: Readonly<Record<string, Note>> = {
  call: 'call',
  indirectCall: 'call',
  return: 'return',
  indirectJump: 'jump',
};

/** One word at one vector length. */
export interface Word {
  readonly word: number;
  readonly vl: number;
  readonly instruction: Instruction | undefined;
  readonly lanes: number;
  readonly gauge: Gauge | undefined;
  /** Filled in by the summary. */
  facts: Facts | undefined;
}

/** A word at one address. */
export interface CodeSpot extends Spot<GuestFunction> {
  readonly pc: number;
  readonly code: Word;
  /** How often the interpreter ran it, by the reason. */
  interpreted: Partial<Record<Fallback, number>> | undefined;
}

interface Stretch extends Readonly<Span> {
  readonly owner: GuestFunction;
}

/** Where a branch goes, unless that is in a register. */
export const targetOf = (pc: number, instruction: Instruction | undefined): number | undefined =>
  instruction && isDirect(instruction.encoding.flow) ? pc + instruction.imm : undefined;

/** Counts what a machine runs. The interpreter and generated code add to the same spots, and take the same notes. */
export class Collector implements Observer, Recorder<GuestFunction> {
  readonly follower: CallTree;
  readonly probe: Probe<GuestFunction>;
  readonly spots: Map<number | string, CodeSpot> = new Map();
  readonly places: Places;
  readonly chosen: Chosen | undefined;
  private readonly functions = new Map<string, GuestFunction>();
  private readonly words = new Map<number, Word>();
  private readonly gauges: Gauges;
  /** Addresses that are all in one function, for as long as the files stay the same, and those last looked up. */
  private stretches = new SpanTree<Stretch>();
  private latest: Stretch = { start: 0, end: 0, owner: new GuestFunction('', 0, 0) };
  private files: unknown;

  constructor(
    readonly executor: Executor,
    readonly options: ProfileOptions,
    readonly wantsText: boolean,
    demangle?: Demangler,
  ) {
    this.places = new Places(executor.symbols);
    this.chosen = options.function === undefined ? undefined : new Chosen(options.function, executor.symbols, demangle);
    this.follower = new CallTree(options.function !== undefined, options.markers ?? false);
    this.follower.switchTo(executor.thread);
    this.probe = new Probe(executor.cpu, this);
    this.gauges = new Gauges(executor.cpu);
  }

  before(pc: number, site: Site): number {
    const { follower } = this;
    const { noteBefore, owner, gauge } = this.spotOf(pc, site.word);
    if (noteBefore) follower.take(noteBefore, owner, follower.mark, this.executor.cpu.words[SP_WORD]);
    return gauge ? gauge.read() : 0;
  }

  after(pc: number, word: number | undefined, activeLanes: number): void {
    const { follower } = this;
    const spot = this.spotOf(pc, word ?? NO_WORD);
    const reason = this.reasonFor(spot);
    if (follower.isCounting) {
      spot.count++;
      spot.activeLanes += activeLanes;
      spot.interpreted ??= {};
      spot.interpreted[reason] = (spot.interpreted[reason] ?? 0) + 1;
    }
    follower.mark = 1;
    follower.take(spot.noteAfter ?? 'leave', spot.owner, 0, this.executor.cpu.words[SP_WORD]);
  }

  /** A chosen function may start with a system call. */
  get needsEachSite(): boolean {
    return this.chosen !== undefined;
  }

  switchTo(thread: object): void {
    this.follower.switchTo(thread);
  }

  startCall(): void {
    this.follower.forgetCallers();
  }

  /** The first spot at an address has it for its key. Others come of changed code or another vector length. */
  spotOf(pc: number, word: number): CodeSpot {
    const { vl } = this.executor.cpu;
    const first = this.spots.get(pc);
    if (first?.code.word === word && first.code.vl === vl) return first;
    const key = first ? `${pc} ${word} ${vl}` : pc;
    const spot = this.spots.get(key) ?? this.newSpot(pc, this.wordOf(word, vl));
    this.spots.set(key, spot);
    return spot;
  }

  ownerAt(pc: number): GuestFunction {
    const { latest, places } = this;
    const files = this.executor.symbols.sources;
    if (pc >= latest.start && pc < latest.end && files === this.files) return latest.owner;
    if (files !== this.files) [this.files, this.stretches] = [files, new SpanTree()];
    const known = this.stretches.at(pc);
    if (known) this.latest = known;
    else {
      const { name = '(no symbol)', address = 0 } = places.at(pc) ?? {};
      const key = `${address} ${name}`;
      const owner = this.functions.get(key) ?? new GuestFunction(name, address, this.functions.size);
      const end = places.boundaryAfter(pc);
      this.functions.set(key, owner);
      this.latest = { start: pc, end, owner };
      this.stretches.cut(pc, end);
      this.stretches.add(this.latest);
    }
    return this.latest.owner;
  }

  private reasonFor({ pc, code: { instruction } }: CodeSpot): Fallback {
    const { failure } = this.probe;
    const hasFailed = pc === failure.pc;
    failure.pc = -1;
    if (hasFailed) return failure.isAccess ? 'access' : 'result';
    if (!this.executor.isTranslating) return 'engine';
    if (instruction?.family === 'exception') return 'system';
    const site = instruction && this.executor.siteAt(pc);
    if (site?.isForDevices) return 'access';
    return !site || site.isIntercepted ? 'hook' : 'untranslated';
  }

  private wordOf(word: number, vl: number): Word {
    const known = this.words.get(word | 0);
    if (known?.vl === vl && known.word === word) return known;
    const instruction = word === NO_WORD ? undefined : this.executor.decode(word);
    const governance = instruction && governanceOf(instruction, vl);
    const made = {
      word,
      vl,
      instruction,
      lanes: governance?.lanes ?? 0,
      gauge: governance && this.gauges.for(governance),
      facts: undefined,
    };
    this.words.set(word | 0, made);
    return made;
  }

  private newSpot(pc: number, code: Word): CodeSpot {
    const { word, instruction, lanes, gauge } = code;
    const owner = this.ownerAt(pc);
    return {
      pc,
      code,
      owner,
      lanes,
      gauge,
      noteBefore: this.noteBefore(pc, word),
      noteAfter: this.noteAfter(pc, word, instruction, owner),
      count: 0,
      activeLanes: 0,
      interpreted: undefined,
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
    if (note) return note;
    const target = targetOf(pc, instruction);
    const mayLeave = this.ownerAt(pc + 4) !== owner || (target !== undefined && this.ownerAt(target) !== owner);
    return mayLeave ? 'leave' : undefined;
  }
}
