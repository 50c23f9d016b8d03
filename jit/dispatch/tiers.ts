import { Baseline } from '../baseline/baseline.js';
import { type ExitHistory, Translation, Translations } from '../cache/translations.js';
import type { Decoder } from '../frontend/decoder.js';
import type { FrontEnd } from '../frontend/front-end.js';
import { createTranslator, type Judge, type Translator } from '../regions/translator.js';
import type { Failure } from '../runtime/counts.js';
import type { Native } from '../runtime/links.js';
import { modeOf, serves } from '../runtime/mode.js';
import { BLOCK, EXIT_WORDS, FACTS } from '../runtime/records.js';
import type { JitOptions } from './options.js';
import {
  type Failures,
  Heat,
  keepsFailing,
  MAX_FUNCTION_SIZE,
  MAX_GROWTHS,
  MAX_RENEWALS,
  Policy,
  WARM_SHARE,
} from './policy.js';
import type { Target } from './target.js';

/** The most code of regions that a machine keeps, in bytes. */
const CODE_CACHE_BYTES = 32 * 2 ** 20;
const NEVER = 2 ** 31 - 1;

export interface EngineParts extends FrontEnd {
  readonly decoder: Pick<Decoder, 'decode'>;
  readonly target: Target;
  readonly options: JitOptions;
  readonly journal: Native | undefined;
}

/** Moves blocks between the tiers, as the policy decides and as guards fail. */
export class Tiers {
  readonly policy: Policy;
  readonly translations: Translations;
  /** Whether the driver runs regions by itself. */
  readonly driverRunsRegions: boolean;
  /** The region to try, by a block's `region`. */
  readonly regions: (Translation | undefined)[] = [undefined];
  private readonly baseline: Baseline | undefined;
  private readonly heats: Map<number, Heat> = new Map();
  /** The instructions that baseline code has declined, by address. */
  private readonly declines: Map<number, Failures & { misses: number; served: number }> = new Map();
  /** The blocks that have regions only for other modes. */
  private readonly setAside: Set<number> = new Set();
  private translator: Translator | undefined = undefined;
  /** How many instructions had run in the regions of earlier engines. */
  private readonly hotBefore: number;

  constructor(private readonly parts: EngineParts) {
    const { blocks, target, options, counts } = parts;
    const { host } = target;
    this.driverRunsRegions = host !== undefined;
    this.policy = new Policy(options, host !== undefined);
    this.hotBefore = counts.hot;
    this.translations = new Translations(options.cacheBytes ?? CODE_CACHE_BYTES, (block, first) =>
      this.install(block, first),
    );
    const { prices, regionFacts: countedFacts } = this.policy;
    const rules = { ...prices, share: WARM_SHARE, maxSize: MAX_FUNCTION_SIZE, countedFacts };
    this.baseline = host && new Baseline(parts, host, rules);
    blocks.onForget = (block) => this.forget(block);
  }

  /** Looks at a block whose countdown has run out, before a visit. It tells whether the block has a region now. */
  review(block: number, budget: number, now: number): boolean {
    const { blocks } = this.parts;
    const heat = blocks.get(block, BLOCK.facts) & this.policy.regionFacts ? this.heatOf(block) : undefined;
    const visits = blocks.visitsOf(block);
    const known = heat && heat.slot !== 0 ? this.regionFor(block) : undefined;
    if (known && blocks.get(block, BLOCK.region) === 0) {
      this.translations.prefer(known);
      return true;
    }
    if (heat && !known && visits >= heat.dueAt && heat.length <= budget && this.promote(block, heat, now)) return true;
    // Baseline code counts the visits of such a block too, and those are no reason for more of it.
    const isWarm = blocks.get(block, BLOCK.baseline) !== 0;
    if (!(isWarm && heat)) this.baseline?.credit(block, (visits - blocks.get(block, BLOCK.seen)) >>> 0);
    blocks.set(block, BLOCK.seen, visits);
    // This visit is one of them.
    const visitsToCome = this.policy.nextLook(heat, visits, isWarm);
    if (blocks.get(block, BLOCK.region) === 0) blocks.grant(block, Math.max(visitsToCome, 1));
    return false;
  }

  /** Follows an exit that has just become hot. */
  reconsider(translation: Translation, { exit }: ExitHistory): void {
    const { block, compiled } = translation;
    const heat = this.heatOf(block);
    if (compiled.isCut || heat.growths >= MAX_GROWTHS) return;
    if (!this.translator?.wouldCloseLoop(compiled, this.enoughFor(block), exit)) return;
    heat.growths++;
    this.replace(translation);
  }

  /** After a region has met another mode, tries one for this mode. Without one, the block goes back to counting. */
  switchMode({ block }: Translation): void {
    const other = this.regionFor(block);
    if (other) this.translations.prefer(other);
    else {
      this.install(block, undefined);
      this.setAside.add(block);
    }
  }

  /** Gives the regions that were set aside a chance in the mode that has just begun. */
  followMode(): void {
    for (const block of this.setAside) this.install(block, this.translations.at(block)[0]);
    this.setAside.clear();
  }

  /** Learns from a guard that has failed in a region. */
  learn(translation: Translation, history: ExitHistory, failure: Failure, now: number): void {
    const { cpu, generalities } = this.parts;
    if (!this.isLasting(history, failure, now)) return;
    // A result may be odd only because a flag was not known to be raised.
    const hasNewFlags = failure === 'result' && modeOf(cpu).flags !== translation.compiled.needs.flags;
    const isOutdated = hasNewFlags && this.heatOf(translation.block).renewals++ < MAX_RENEWALS;
    if (isOutdated || generalities.learnFrom(history.exit)) this.replace(translation);
  }

  /** Learns from an instruction that baseline code has left to its closure. */
  learnDecline(block: number, pc: number, now: number): void {
    const { blocks, generalities, target, options } = this.parts;
    const history = this.declines.get(pc) ?? { count: 0, since: now, misses: 0, served: -1 };
    const facts = blocks.get(block, BLOCK.facts);
    // If closures have met no miss since the last time, then only a window that several accesses share has.
    const isWindow = history.served === target.host?.misses && !(facts & FACTS.hasDeclined);
    history.served = target.host?.misses as number;
    this.declines.set(pc, history);
    if (isWindow ? !keepsFailing(history, now) || options.learns === false : !this.isLasting(history, 'memory', now))
      return;
    if (generalities.at(pc).located && facts & FACTS.hasDeclined) return;
    if (!isWindow) generalities.learn(pc, 'located');
    blocks.set(block, BLOCK.facts, facts | FACTS.hasDeclined);
    history.count = 0;
    this.baseline?.drop(block);
  }

  private regionFor(block: number): Translation | undefined {
    const mode = modeOf(this.parts.cpu);
    return this.translations.at(block).find(({ compiled }) => serves(compiled.needs, mode));
  }

  private isLasting(history: Failures & { misses: number }, failure: Failure, now: number): boolean {
    // A miss at the first touch of a page says nothing about the next one.
    const { lastingMisses } = this.parts.cpu.memory;
    const mayLast = failure !== 'memory' || history.misses !== lastingMisses;
    history.misses = lastingMisses;
    return mayLast && keepsFailing(history, now) && this.parts.options.learns !== false;
  }

  private heatOf(block: number): Heat {
    const heat = this.heats.get(block) ?? new Heat();
    if (heat.length === 0) {
      this.heats.set(block, heat);
      this.policy.measure(heat, this.parts.binder.formsOf(block), this.parts.cpu.vl);
    }
    return heat;
  }

  private forget(block: number): void {
    const heat = this.heats.get(block);
    this.baseline?.drop(block);
    if (heat) heat.length = 0;
    this.cool(block);
  }

  private cool(block: number): void {
    const { blocks } = this.parts;
    const heat = this.heats.get(block);
    if (heat) this.policy.cool(heat, blocks.visitsOf(block));
  }

  /** The visits that code must have had to be worth taking into the region of a block. */
  private enoughFor(block: number): number {
    return Math.min(this.parts.blocks.visitsOf(block), this.heatOf(block).threshold);
  }

  /** Makes a region of a block if it is hot, and tells whether it did. */
  private promote(block: number, heat: Heat, now: number): boolean {
    const { policy, translations } = this;
    const { blocks, counts, options, target } = this.parts;
    if (!policy.isHot(heat, blocks.visitsOf(block), now)) return false;
    this.translator ??= createTranslator({ ...this.parts, translations, compiler: target.compiler, host: target.host });
    const isWorth: Judge = (extras) => policy.hasEarned(heat, extras);
    const compiled = this.translator.translate(blocks.pcOf(block), this.enoughFor(block), isWorth);
    this.cool(block);
    if (!compiled) return false;
    translations.add(new Translation(block, compiled, heat.hotExit));
    counts.regions++;
    policy.account(heat, compiled, counts.hot - this.hotBefore);
    // What the other blocks of the region have earned is spent too.
    for (const pc of compiled.addresses) this.cool(blocks.find(pc, this.parts.keys));
    options.onTranslate?.(compiled);
    return true;
  }

  private replace(translation: Translation): void {
    this.translations.drop(translation);
    this.policy.hasten(this.heatOf(translation.block));
  }

  /** A countdown of zero makes the driver and baseline code leave a block to its region. */
  private install(block: number, translation: Translation | undefined): void {
    const { regions, driverRunsRegions } = this;
    const { blocks } = this.parts;
    const { host } = this.parts.target;
    const old = blocks.get(block, BLOCK.region);
    regions[old] = undefined;
    if (old !== 0) host?.release(old);
    const heat = this.heats.get(block) as Heat;
    heat.slot ||= regions.length;
    const slot = translation ? (host?.install(translation.run) ?? heat.slot) : 0;
    blocks.grant(block, 0);
    blocks.set(block, BLOCK.region, slot);
    if (!translation) return;
    while (regions.length < slot) regions.push(undefined);
    regions[slot] = translation;
    if (driverRunsRegions) translation.exitRecords ||= blocks.allocate(EXIT_WORDS * translation.exits.length);
    blocks.set(block, BLOCK.regionReserve, driverRunsRegions ? translation.reserve : NEVER);
    blocks.set(block, BLOCK.exits, translation.exitRecords);
    blocks.set(block, BLOCK.regionCounter, this.parts.options.probe?.log.recordOf(translation.compiled).counter ?? 0);
  }
}
