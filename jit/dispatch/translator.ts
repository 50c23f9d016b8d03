import type { Cpu } from '../../src/core/cpu.js';
import { IXC, UFC } from '../../src/core/float-control.js';
import { isCall } from '../../src/isa/format.js';
import type { Compiled } from '../backend/backend.js';
import { functionName } from '../backend/js/compiler.js';
import { PlanLowerer } from '../backend/lower-plan.js';
import { ALL_PASSES, type Passes } from '../passes.js';
import { discover, edgesOf, type Guide } from '../plan/discover.js';
import type { Exit } from '../plan/exit.js';
import { type Footprint, footprintOf, type Step } from '../plan/footprint.js';
import { RegionPlanner } from '../plan/region-plan.js';
import { isLoop, type Structure, structure } from '../plan/structure.js';
import type { Native } from '../runtime/links.js';
import type { Settings } from '../specializer/settings.js';
import type { Backends } from './backends.js';
import { type CodeCache, type Entry, Translation } from './cache.js';
import type { CodeSource } from './engine.js';
import type { Lessons } from './lessons.js';
import type { JitOptions } from './options.js';

/** The flags of FPSR that a translation may assume are set. */
const ASSUMED_FLAGS = IXC | UFC;

/** FPCR, and the flags that a translation made now would assume. */
export const modeOf = ({ fpcr, fpsr }: Cpu): number => fpcr | (fpsr & IXC ? fpsr & ASSUMED_FLAGS : 0);

/** A translation serves a mode that is its own, or its own with underflow raised. */
export const serves = ({ mode }: Translation, current: number): boolean => current === mode || current === (mode | UFC);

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

export interface TranslatorParts {
  readonly cpu: Cpu;
  readonly code: CodeSource;
  readonly cache: CodeCache;
  readonly lessons: Lessons;
  readonly journal: Native | undefined;
  readonly options: JitOptions;
  readonly backends: Backends;
  /** Where the indirect branch at an address has been seen to go, if that is to few places. */
  likelyTargets(branch: number): readonly number[];
}

/** Decides what goes into a region, from what has been seen to run, and takes it through the pipeline. */
export class Translator {
  private readonly passes: Passes;
  private readonly isEager: boolean;
  private readonly footprints: Map<string, Footprint | undefined> = new Map();

  constructor(private readonly parts: TranslatorParts) {
    this.passes = { ...ALL_PASSES, ...parts.options.passes };
    this.isEager = parts.options.threshold !== undefined && parts.options.threshold <= 1;
  }

  /** `isWorth` is told which regions the new one would repeat, and may call it off. */
  translate(entry: Entry, isWorth: (repeated: readonly Translation[]) => boolean): Translation | undefined {
    const { cpu, options } = this.parts;
    const compile = (): Compiled | undefined => this.compile(entry, isWorth);
    const compiled = options.probe ? options.probe.watch(entry.pc, compile) : compile();
    return compiled && new Translation(entry, modeOf(cpu), compiled);
  }

  /** Whether a region made now would keep, within a loop, what an exit of the old one leaves for. */
  wouldCloseLoop({ entry, compiled }: Translation, exit: Exit): boolean {
    const first = discover(entry.pc, this.room, this.guideFor(entry));
    const blocks = new Set(first && [first]);
    for (const block of blocks) for (const edge of edgesOf(block)) if (edge.block) blocks.add(edge.block);
    const onward = new Set([...blocks].filter(({ steps }) => steps[0].pc === exit.pc));
    for (const block of onward) for (const edge of edgesOf(block)) if (edge.block) onward.add(edge.block);
    return !compiled.addresses.has(exit.pc) && [...onward].some(({ steps }) => compiled.addresses.has(steps[0].pc));
  }

  private get room(): number {
    return this.parts.backends.choose([]).maxSize * (this.isEager ? EAGER_ROOM_SHARE : ROOM_SHARE);
  }

  private settingsFor(hostFuses: boolean): Settings {
    const { cpu, journal } = this.parts;
    const { vl, features, fpcr } = cpu;
    return {
      vl,
      features,
      fpcr,
      raised: modeOf(cpu) & ASSUMED_FLAGS,
      passes: this.passes,
      hostFuses,
      isClosure: false,
      journal,
    };
  }

  private compile(entry: Entry, isWorth: (repeated: readonly Translation[]) => boolean): Compiled | undefined {
    const { cpu, code, options, cache } = this.parts;
    const guide = this.guideFor(entry);
    let [room, mayUnroll] = [this.room, true];
    for (;;) {
      const first = discover(entry.pc, room, guide);
      if (!first) return undefined;
      const region = structure(first);
      if (!isWorth(region.blocks.flatMap(({ steps }) => cache.find(steps[0].pc)?.translation ?? []))) return undefined;
      const steps = region.blocks.flatMap((block) => block.steps);
      const backend = this.parts.backends.choose(steps);
      const settings = this.settingsFor(backend.fuses);
      const style = mayUnroll ? backend.style : { ...backend.style, unrollBudget: 0 };
      const planner = new RegionPlanner(region, settings, style, options.probe, (n) => cpu.p(n));
      const lowerer = new PlanLowerer(settings, () => backend.newLowering());
      const body = lowerer.lower(planner.plan());
      const { size } = lowerer;
      if (size > backend.maxSize && steps.length > 1) {
        // Less unrolling comes first, as it keeps a loop in one function.
        const canRoll = mayUnroll && cpu.vl > 128 && steps.some(({ footprint }) => footprint.vectorUse === 'piecewise');
        const used = steps.reduce((sum, step) => sum + guide.sizeOf(step), 0);
        if (!canRoll || size > 2 * backend.maxSize)
          room = Math.max(1, (0.8 * Math.min(room, used) * backend.maxSize) / size);
        mayUnroll &&= !canRoll;
        continue;
      }
      const name = functionName(code.symbolAt(entry.pc), entry.pc);
      const isCounted = options.probe !== undefined;
      const isAnnotated = isCounted || options.isStepwise || (options.hasReader?.() ?? true);
      const callsRoutine = steps.some(({ footprint }) => footprint.observed.callsRoutine);
      const usesLocals = this.passes.localRegisters;
      return {
        ...backend.compileRegion(body, { name, usesLocals, isAnnotated, isCounted, callsRoutine }),
        ...(backend.isWasm && isAnnotated && { source: this.asJavaScript(region, name) }),
        address: entry.pc,
        name,
        reserve: planner.reserveOf(first),
        exits: planner.exits,
        addresses: new Set(steps.map(({ pc }) => pc)),
        size,
        hasLoop: region.items.some(isLoop),
        isCut: room < this.room,
        usesFloatMode: planner.usesFloatMode,
        isWasm: backend.isWasm,
      };
    }
  }

  /** Readers get the JavaScript that would run, beside the WebAssembly that does. */
  private asJavaScript(region: Structure, name: string): string {
    const { cpu, backends } = this.parts;
    const settings = this.settingsFor(false);
    const planner = new RegionPlanner(region, settings, backends.javaScript.style, undefined, (n) => cpu.p(n));
    const body = new PlanLowerer(settings, () => backends.javaScript.newLowering()).lower(planner.plan());
    return backends.javaScript.print(body, name, this.passes.localRegisters);
  }

  private guideFor(entry: Entry): Guide {
    const { cache, likelyTargets, code } = this.parts;
    const { passes, isEager } = this;
    const settings = this.settingsFor(false);
    const enough = Math.max(1, Math.min(entry.visits, entry.threshold) * WARM_SHARE);
    return {
      stepAt: (pc) => this.stepAt(pc, settings),
      sizeOf: ({ footprint }) => footprint.cost + 4,
      admits({ instruction: { encoding } }: Step, pc: number): boolean {
        const target = cache.find(pc);
        if (pc !== entry.pc && target && !target.translations.every(isRepeatable)) return false;
        if (encoding.flow === 'none') return true;
        if (!passes.regions || (isCall(encoding.flow) && !passes.inlineCalls)) return false;
        if (!isEager && target !== undefined && target.visits >= enough) return true;
        // A loop that ends its function saves a dispatch by taking in the return.
        if (code.decode(code.wordAt(pc) ?? 0)?.encoding.flow === 'return') return true;
        return isEager && (!isCall(encoding.flow) || target?.translation !== undefined);
      },
      likelyTargets: (pc) => (passes.inlineCalls ? likelyTargets(pc) : []),
    };
  }

  private stepAt(pc: number, settings: Settings): Step | undefined {
    const { code, lessons } = this.parts;
    const word = code.wordAt(pc);
    const instruction = word === undefined ? undefined : code.decode(word);
    if (!instruction) return undefined;
    const generality = lessons.at(pc);
    const key = `${word} ${settings.fpcr | settings.raised} ${generality.careful} ${generality.wide}`;
    if (this.footprints.size > MAX_FOOTPRINTS) this.footprints.clear();
    if (!this.footprints.has(key)) this.footprints.set(key, footprintOf(settings, instruction, generality));
    const footprint = this.footprints.get(key);
    return footprint && { pc, instruction, footprint, generality };
  }
}
