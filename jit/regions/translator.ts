import { isCall } from '../../src/isa/classes.js';
import { functionName, type JavaScriptCompiler } from '../backend/js/compiler.js';
import { PlanLowerer } from '../backend/lower-plan.js';
import type { Host } from '../backend/wasm/host.js';
import type { Compiled, Translation, Translations } from '../cache/translations.js';
import type { FrontEnd } from '../frontend/front-end.js';
import { ALL_PASSES, type Passes } from '../passes.js';
import type { Exit } from '../plan/exit.js';
import { type Footprint, footprintOf, type Step } from '../plan/footprint.js';
import type { Native } from '../runtime/links.js';
import { modeOf } from '../runtime/mode.js';
import { BLOCK } from '../runtime/records.js';
import type { Settings } from '../specializer/settings.js';
import type { Backend } from './backend.js';
import type { Instrumentation } from './block-plan.js';
import { discover, edgesOf, type Guide } from './discover.js';
import { JavaScriptBackend } from './javascript.js';
import { RegionPlanner } from './region-plan.js';
import { isLoop, type Structure, structure } from './structure.js';
import { WasmBackend } from './wasm.js';

/** The share of a function's ops that its instructions' own nodes may take. The rest is for variants and exits. */
const ROOM_SHARE = 0.4;
/** With nothing known of which code is hot, a region takes in less. */
const EAGER_ROOM_SHARE = 0.15;
/** A region takes in code that has run at least this share as often as its entry. */
const WARM_SHARE = 1 / 16;
/** The code of a translation is repeated in other regions only if it has fewer ops. Loops cost more to repeat. */
const MAX_REPEATED_SIZE = 1000;
const MAX_REPEATED_LOOP_SIZE = 500;
const MAX_FOOTPRINTS = 20_000;

const isRepeatable = ({ compiled: { size, hasLoop, isCut } }: Translation): boolean =>
  !isCut && size < (hasLoop ? MAX_REPEATED_LOOP_SIZE : MAX_REPEATED_SIZE);

/** A profiler, as far as the translator needs one. */
export interface Watcher {
  readonly instrumentation: Instrumentation;
  /** Whether anyone will read the text of the translations. */
  readonly wantsText: boolean;
  /** Makes a translation, if there is room for its counters. */
  watch(pc: number, translate: () => Compiled | undefined): Compiled | undefined;
}

export interface TranslatorOptions {
  /** How often a block runs before it becomes a region. Without it, the costs decide. */
  readonly threshold?: number;
  /** The optimizations to switch off. */
  readonly passes?: Partial<Passes>;
  /** Whether anyone will read the next translation's text. By default, someone will. */
  readonly hasReader?: () => boolean;
  /** Each `run` makes one pass through one block or region, so that it can be checked. */
  readonly isStepwise?: boolean;
  readonly probe?: Watcher;
}

export interface TranslatorParts extends FrontEnd {
  readonly translations: Translations;
  readonly journal: Native | undefined;
  readonly options: TranslatorOptions;
  readonly compiler: JavaScriptCompiler;
  /** With one, regions are WebAssembly. */
  readonly host: Host | undefined;
}

export interface Amount {
  readonly instructions: number;
  readonly ops: number;
}

/** It is told what a region would take in besides its first block, and which regions it would repeat, and may call it off. */
export type Judge = (extras: readonly Amount[]) => boolean;

/** Decides what goes into a region, from what has been seen to run, and takes it through the pipeline. */
export class Translator {
  private readonly passes: Passes;
  private readonly isEager: boolean;
  private readonly javaScript: JavaScriptBackend;
  private readonly backend: Backend;
  private readonly footprints: Map<string, Footprint | undefined> = new Map();

  constructor(private readonly parts: TranslatorParts) {
    this.passes = { ...ALL_PASSES, ...parts.options.passes };
    this.isEager = parts.options.threshold !== undefined && parts.options.threshold <= 1;
    this.javaScript = new JavaScriptBackend(parts.cpu, parts.compiler);
    this.backend = parts.host ? new WasmBackend(parts.host) : this.javaScript;
  }

  /** `visits` is how often the code at the address has run, for comparing its neighbours with. */
  translate(pc: number, visits: number, isWorth: Judge): Compiled | undefined {
    const { probe } = this.parts.options;
    const compile = (): Compiled | undefined => this.compile(pc, this.guideFor(pc, visits), isWorth);
    return probe ? probe.watch(pc, compile) : compile();
  }

  /** Whether a region made now would keep, within a loop, what an exit of the old one leaves for. */
  wouldCloseLoop(compiled: Compiled, visits: number, exit: Exit): boolean {
    const first = discover(compiled.address, this.room, this.guideFor(compiled.address, visits));
    const blocks = new Set(first && [first]);
    for (const block of blocks) for (const edge of edgesOf(block)) if (edge.block) blocks.add(edge.block);
    const onward = new Set([...blocks].filter(({ steps }) => steps[0].pc === exit.pc));
    for (const block of onward) for (const edge of edgesOf(block)) if (edge.block) onward.add(edge.block);
    return !compiled.addresses.has(exit.pc) && [...onward].some(({ steps }) => compiled.addresses.has(steps[0].pc));
  }

  private get room(): number {
    return this.backend.maxSize * (this.isEager ? EAGER_ROOM_SHARE : ROOM_SHARE);
  }

  private settingsFor(hostFuses: boolean): Settings {
    const { cpu, journal } = this.parts;
    const { vl, svl, svcr, features, fpcr } = cpu;
    return {
      vl,
      svl,
      svcr,
      features,
      fpcr,
      raised: modeOf(cpu).flags,
      passes: this.passes,
      hostFuses,
      isClosure: false,
      journal,
    };
  }

  private regionsAt(pc: number): readonly Translation[] {
    const { blocks, keys, translations } = this.parts;
    return translations.at(blocks.find(pc, keys));
  }

  private compile(start: number, guide: Guide, isWorth: Judge): Compiled | undefined {
    const { backend } = this;
    const { cpu, code, options } = this.parts;
    const instrumentation = options.probe?.instrumentation;
    let [room, mayUnroll] = [this.room, backend.style.unrollBudget > 0];
    for (;;) {
      const first = discover(start, room, guide);
      if (!first) return undefined;
      const region = structure(first);
      const steps = region.blocks.flatMap((block) => block.steps);
      const repeated = region.blocks.flatMap((block) => this.regionsAt(block.steps[0].pc)[0]?.compiled ?? []);
      const others = steps.slice(first.steps.length);
      const extra = { instructions: others.length, ops: others.reduce((sum, step) => sum + guide.sizeOf(step), 0) };
      if (!isWorth([extra, ...repeated.map(({ addresses, size }) => ({ instructions: addresses.size, ops: size }))]))
        return undefined;
      const settings = this.settingsFor(backend.fuses);
      const style = mayUnroll ? backend.style : { ...backend.style, unrollBudget: 0 };
      const planner = new RegionPlanner(region, settings, style, instrumentation, (n) => cpu.p(n));
      const lowerer = new PlanLowerer(settings, () => backend.newLowering());
      const body = lowerer.lower(planner.plan());
      const { size } = lowerer;
      if (size > backend.sizeLimit && steps.length > 1) {
        // Less unrolling comes first, as it keeps a loop in one function.
        const canRoll = mayUnroll && cpu.vl > 128 && steps.some(({ footprint }) => footprint.vectorUse === 'piecewise');
        const used = steps.reduce((sum, step) => sum + guide.sizeOf(step), 0);
        if (!canRoll || size > 2 * backend.maxSize)
          room = Math.max(1, (0.8 * Math.min(room, used) * backend.maxSize) / size);
        mayUnroll &&= !canRoll;
        continue;
      }
      const name = functionName(code.symbolAt(start), start);
      const isCounted = options.probe !== undefined;
      const isAnnotated = options.probe?.wantsText || options.isStepwise || (options.hasReader?.() ?? true);
      const callsRoutine = steps.some(({ footprint }) => footprint.observed.callsRoutine);
      const usesLocals = this.passes.localRegisters;
      return {
        ...backend.compileRegion(body, { name, usesLocals, isAnnotated, isCounted, callsRoutine }),
        ...(backend !== this.javaScript && isAnnotated && { source: this.asJavaScript(region, name) }),
        address: start,
        name,
        reserve: planner.reserveOf(first),
        exits: planner.exits,
        addresses: new Set(steps.map(({ pc }) => pc)),
        size,
        hasLoop: region.items.some(isLoop),
        isCut: room < this.room,
        needs: planner.needs,
      };
    }
  }

  /** Readers get the JavaScript that would run, beside the WebAssembly that does. */
  private asJavaScript(region: Structure, name: string): string {
    const { javaScript } = this;
    const { cpu } = this.parts;
    const settings = this.settingsFor(false);
    const planner = new RegionPlanner(region, settings, javaScript.style, undefined, (n) => cpu.p(n));
    const body = new PlanLowerer(settings, () => javaScript.newLowering()).lower(planner.plan());
    return javaScript.print(body, name, this.passes.localRegisters);
  }

  private guideFor(start: number, visits: number): Guide {
    const { blocks, keys, code, reader } = this.parts;
    const { passes, isEager } = this;
    const settings = this.settingsFor(false);
    const enough = Math.max(1, visits * WARM_SHARE);
    return {
      stepAt: (pc) => this.stepAt(pc, settings),
      sizeOf: ({ footprint }) => footprint.cost + 4,
      admits: ({ instruction: { encoding } }: Step, pc: number): boolean => {
        const regions = this.regionsAt(pc);
        if (pc !== start && !regions.every(isRepeatable)) return false;
        if (encoding.flow === 'none') return true;
        if (!passes.regions || (isCall(encoding.flow) && !passes.inlineCalls)) return false;
        if (!isEager && this.isWarm(blocks.find(pc, keys), enough)) return true;
        // A loop that ends its function saves a dispatch by taking in the return.
        if (code.decode(reader.wordAt(pc) ?? 0)?.encoding.flow === 'return') return true;
        return isEager && (!isCall(encoding.flow) || regions.length > 0);
      },
      likelyTargets: (pc) => (passes.inlineCalls ? this.likelyTargets(pc) : []),
    };
  }

  /** Baseline code does not count most of its visits. */
  private isWarm(block: number, enough: number): boolean {
    const { blocks } = this.parts;
    return block !== 0 && (blocks.visitsOf(block) >= enough || blocks.get(block, BLOCK.baseline) !== 0);
  }

  /** Where the branch to a register at an address has gone, unless it keeps going somewhere else. */
  private likelyTargets(branch: number): number[] {
    const { blocks, keys } = this.parts;
    const block = blocks.holding(branch, keys);
    if (block === 0 || blocks.get(block, BLOCK.changes) > blocks.visitsOf(block) / 4 + 2) return [];
    const targets = [blocks.get(block, BLOCK.next), blocks.get(block, BLOCK.taken)];
    return targets.filter((target) => target !== 0).map((target) => blocks.pcOf(target));
  }

  private stepAt(pc: number, settings: Settings): Step | undefined {
    const { code, reader, generalities } = this.parts;
    const word = reader.wordAt(pc);
    const instruction = word === undefined ? undefined : code.decode(word);
    if (!instruction) return undefined;
    const generality = generalities.at(pc);
    const key = `${word} ${settings.vl} ${settings.svl} ${settings.svcr} ${settings.fpcr | settings.raised} ${generality.careful} ${generality.wide}`;
    if (this.footprints.size > MAX_FOOTPRINTS) this.footprints.clear();
    if (!this.footprints.has(key)) this.footprints.set(key, footprintOf(settings, instruction, generality));
    const footprint = this.footprints.get(key);
    return footprint && { pc, instruction, footprint, generality };
  }
}

export const createTranslator = (parts: TranslatorParts): Translator => new Translator(parts);
