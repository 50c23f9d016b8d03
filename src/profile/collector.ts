import type { Site } from '../../interp/interpreter.js';
import { kindAfter } from '../../jit/frontend/tallies.js';
import { Probe } from '../../jit/profiling/probe.js';
import type { Gauge, Recorder, Spot, Stretch } from '../../jit/profiling/recorder.js';
import { NOTE, noteOf } from '../../jit/runtime/profile-records.js';
import { ENDINGS } from '../../jit/runtime/records.js';
import { pageOf } from '../core/addresses.js';
import { SP_WORD } from '../core/layout.js';
import { isArrayTransfer, isDirect, isException, REGION_END, REGION_START, svcImmediate } from '../isa/classes.js';
import type { Executor } from '../machine/executor.js';
import type { Observer } from '../machine/run/observer.js';
import { Chosen, type Demangler } from './chosen.js';
import { FactTable, HOST_FUNCTION } from './fact-table.js';
import type { Facts } from './facts.js';
import { Gauges } from './gauges.js';
import { Places } from './places.js';
import type { Fallback, ProfileOptions } from './profile.js';

/** The `word` of a JavaScript function. */
export const NO_WORD = -1;

export interface GuestFunction {
  readonly name: string;
  readonly address: number;
}

/** A word at one address and one vector length. */
export interface CodeSpot extends Spot {
  readonly pc: number;
  readonly word: number;
  readonly vl: number;
  readonly owner: number;
  readonly facts: Facts;
  /** How often the interpreter ran it, by the reason. */
  interpreted: Partial<Record<Fallback, number>> | undefined;
}

/** Counts what a machine runs. The interpreter and regions add to spots, other code to tallies, and all take the same notes. */
export class Collector implements Observer, Recorder {
  readonly probe: Probe;
  readonly spots: Map<number | string, CodeSpot> = new Map();
  readonly places: Places;
  readonly facts: FactTable;
  readonly chosen: Chosen | undefined;
  readonly usesMarkers: boolean;
  /** By number. */
  readonly functions: GuestFunction[] = [{ name: '', address: 0 }];
  private readonly numbers = new Map<string, number>();
  private readonly gaugeMaker: Gauges;
  /** The stretches that have been found since the files last changed, by the pages where they were wanted, and the latest. */
  private readonly stretches = new Map<number, Stretch[]>();
  private latest: Stretch = { start: 0, end: 0, owner: 0, isChosen: false };
  private files: unknown;

  constructor(
    readonly executor: Executor,
    readonly options: ProfileOptions,
    readonly wantsText: boolean,
    demangle?: Demangler,
  ) {
    this.places = new Places(executor.symbols);
    this.facts = new FactTable(executor);
    this.chosen = options.function === undefined ? undefined : new Chosen(options.function, executor.symbols, demangle);
    this.usesMarkers = options.markers ?? false;
    this.gaugeMaker = new Gauges(executor.cpu);
    this.probe = new Probe(executor.cpu, this);
    this.probe.calls.limit(this.chosen !== undefined, this.usesMarkers);
    this.switchTo(executor.thread);
  }

  get gauges(): readonly Gauge[] {
    return this.gaugeMaker.all;
  }

  before(pc: number, site: Site): number {
    const { noteBefore, gauge } = this.spotOf(pc, site.word);
    if (noteBefore) this.take(noteBefore, 0);
    return gauge ? gauge.read() : 0;
  }

  after(pc: number, word: number | undefined, activeLanes: number): void {
    const spot = this.spotOf(pc, word ?? NO_WORD);
    const reason = this.reasonFor(spot);
    if (this.probe.calls.isCounting) {
      spot.count++;
      spot.activeLanes += activeLanes;
      spot.interpreted ??= {};
      spot.interpreted[reason] = (spot.interpreted[reason] ?? 0) + 1;
    }
    this.take(spot.noteAfter || noteOf(NOTE.leave, spot.owner), 1);
  }

  /** A chosen function may start with a system call. */
  get needsEachSite(): boolean {
    return this.chosen !== undefined;
  }

  switchTo(thread: object): void {
    this.probe.calls.switchTo(thread);
  }

  startCall(): void {
    this.probe.calls.forgetCallers();
  }

  gaugeOf(word: number): Gauge | undefined {
    const { governance } = this.facts.of(word, this.executor.cpu.vl);
    return governance && this.gaugeMaker.for(governance);
  }

  /** The first spot at an address has it for its key. Others come of changed code or another vector length. */
  spotOf(pc: number, word: number): CodeSpot {
    const { cpu } = this.executor;
    const vl = isArrayTransfer(word) ? cpu.svl : cpu.vl;
    const first = this.spots.get(pc);
    if (first?.word === word && first.vl === vl) return first;
    const key = first ? `${pc} ${word} ${vl}` : pc;
    const spot = this.spots.get(key) ?? this.newSpot(pc, word, vl);
    this.spots.set(key, spot);
    return spot;
  }

  stretchAt(pc: number): Stretch {
    const files = this.executor.symbols.sources;
    if (files !== this.files) this.stretches.clear();
    else if (pc >= this.latest.start && pc < this.latest.end) return this.latest;
    this.files = files;
    const near = this.stretches.get(pageOf(pc)) ?? [];
    let index = 0;
    while (index < near.length && (pc < near[index].start || pc >= near[index].end)) index++;
    if (index === near.length && near.push(this.newStretch(pc)) === 1) this.stretches.set(pageOf(pc), near);
    this.latest = near[index];
    return this.latest;
  }

  private newStretch(pc: number): Stretch {
    const { start, end, symbol } = this.places.spanAt(pc);
    const { name = '(no symbol)', address = 0 } = symbol ?? {};
    const key = `${address} ${name}`;
    const owner = this.numbers.get(key) ?? this.functions.push({ name, address }) - 1;
    this.numbers.set(key, owner);
    return { start, end, owner, isChosen: this.chosen?.startsAt(start) ?? false };
  }

  /** A note of the interpreter's, after it has run so many instructions. */
  private take(note: number, instructions: number): void {
    this.probe.calls.setBudget(instructions);
    this.probe.calls.take(note, 0, this.executor.cpu.words[SP_WORD]);
  }

  private reasonFor({ pc, word }: CodeSpot): Fallback {
    const { failure } = this.probe;
    const hasFailed = pc === failure.pc;
    failure.pc = -1;
    if (hasFailed) return failure.isAccess ? 'access' : 'result';
    if (!this.executor.isTranslating) return 'engine';
    if (isException(word)) return 'system';
    const site = word === NO_WORD ? undefined : this.executor.siteAt(pc);
    if (site?.isForDevices) return 'access';
    return !site?.instruction || site.isIntercepted ? 'hook' : 'untranslated';
  }

  private newSpot(pc: number, word: number, vl: number): CodeSpot {
    const { start, end, owner, isChosen } = this.stretchAt(pc);
    // A system call alone does not load the table of encodings.
    const lookUp = svcImmediate(word) === undefined ? 'decoded' : 'of';
    const facts = word === NO_WORD ? HOST_FUNCTION : this.facts[lookUp](word, vl);
    const { flow, governance } = facts;
    const distance = isDirect(flow) ? (this.executor.decode(word)?.imm as number) : 0;
    let before = isChosen && pc === start ? NOTE.enter : -1;
    let after = word === NO_WORD ? NOTE.return : kindAfter(ENDINGS[flow], distance, start - pc, end - pc);
    if (this.usesMarkers && word === REGION_END) before = NOTE.end;
    if (this.usesMarkers && word === REGION_START) after = NOTE.start;
    return {
      pc,
      word,
      vl,
      owner,
      facts,
      lanes: governance?.lanes ?? 0,
      gauge: governance && this.gaugeMaker.for(governance),
      noteBefore: before < 0 ? 0 : noteOf(before, owner),
      noteAfter: after < 0 ? 0 : noteOf(after, owner),
      count: 0,
      activeLanes: 0,
      interpreted: undefined,
    };
  }
}
