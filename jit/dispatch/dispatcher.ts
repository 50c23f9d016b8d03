import type { Cpu } from '../../src/core/cpu.js';
import { RefusedModuleError } from '../backend/wasm/instantiate.js';
import type { Blocks } from '../cache/blocks.js';
import type { Translation } from '../cache/translations.js';
import type { Probe } from '../profiling/probe.js';
import type { Counts } from '../runtime/counts.js';
import { settleFlags } from '../runtime/flags.js';
import {
  AS_CLOSURES,
  BLOCK,
  BLOCK_SHIFT,
  CLOSURE_TOTAL,
  ENDINGS,
  EXIT,
  EXIT_WORDS,
  HEADER,
  INDIRECT,
  LENGTH_BITS,
  MAX_BLOCK_LENGTH,
  OUTCOMES,
  REGION_TOTAL,
  RUNNING,
  STOP_CODE,
  STOP_INDEX,
  STOP_MASK,
  STOPS,
} from '../runtime/records.js';
import { BUDGET_LEFT, JUMP_TARGET, undoPieces, WIDE_REGISTERS } from '../runtime/scratch.js';
import { joinWords } from '../runtime/services.js';
import type { Engine } from './engine.js';
import { MAX_GRANT } from './policy.js';
import { type EngineParts, Tiers } from './tiers.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const TARGET_WORD = JUMP_TARGET / 4;
const WIDE_WORD = WIDE_REGISTERS / 4;
const BUDGET_WORD = BUDGET_LEFT / 4;
const RUNNING_WORD = RUNNING / 4;
const REGION_WORD = REGION_TOTAL / 4;
const CLOSURE_WORD = CLOSURE_TOTAL / 4;

const FOR_GOOD = 2 ** 30;

/** The run loop. It leaves the running of blocks to a driver, which comes back for what is new or has gone wrong. */
export class Dispatcher implements Engine {
  needsInterpreter = false;
  /** When it goes stepwise, the region that the latest `run` began with. */
  lastRegion: Translation | undefined = undefined;

  private readonly cpu: Cpu;
  private readonly blocks: Blocks;
  private readonly words: Int32Array;
  private readonly counts: Counts;
  private readonly tiers: Tiers;
  private readonly isStepwise: boolean;
  private readonly probe: Probe | undefined;
  /** What is left of the current run's budget, and how many instructions will have run when it is spent. */
  private left = 0;
  private clockAtEnd = 0;
  /** Better code has just failed, so the next block is to run as closures. */
  private needsClosures = false;
  private refusal: Error | undefined = undefined;

  constructor(private readonly parts: EngineParts) {
    this.cpu = parts.cpu;
    this.blocks = parts.blocks;
    this.words = parts.blocks.words;
    this.counts = parts.counts;
    this.tiers = new Tiers(parts);
    this.isStepwise = parts.options.isStepwise === true;
    this.probe = parts.options.probe;
    this.words[HEADER.firstLook] = this.tiers.policy.firstLook;
  }

  get isSpent(): boolean {
    return this.refusal !== undefined || this.blocks.isFull || this.parts.target.host?.isFull === true;
  }

  invalidate(start: number, end: number): void {
    this.blocks.invalidate(start, end);
    this.tiers.translations.invalidate(start, end);
  }

  run(budget: number): number {
    const { cpu, blocks, words, parts } = this;
    if (parts.keys.update()) this.tiers.followMode();
    words[WIDE_WORD] = -1;
    // All counts are kept as int32, or V8 would compare and pass them as doubles.
    this.left = budget | 0;
    this.clockAtEnd += budget;
    this.needsInterpreter = false;
    this.needsClosures = false;
    this.lastRegion = undefined;
    this.probe?.start(budget);
    let block = blocks.at(cpu.pc);
    try {
      do block = this.turn(block);
      while (block !== 0 && (!this.isStepwise || this.needsClosures || this.left === budget));
      if (block !== 0) cpu.pc = blocks.pcOf(block);
    } catch (error) {
      cpu.pc = blocks.pcOf(words[RUNNING_WORD] || block);
      if (!(error instanceof RefusedModuleError)) throw error;
      // Modules are made between blocks, so the state is exact.
      this.refusal = error;
    } finally {
      settleFlags(cpu);
      this.probe?.stop(this.left, cpu.pc);
      this.counts.decoded += words[HEADER.decoded];
      words[HEADER.decoded] = 0;
    }
    this.refusal ??= parts.target.host?.refusal;
    if (this.refusal) parts.options.onRefusal?.(this.refusal);
    this.clockAtEnd -= this.left;
    if (parts.target.host) this.counts.wasm += budget - this.left;
    return budget - this.left;
  }

  /** How many instructions have run. */
  private get clock(): number {
    return this.clockAtEnd - this.left;
  }

  /**
   * Gives the next block, or sets the pc and gives 0 if the run is over. A turn that retires no instruction has made
   * code, chosen other code, or set `needsClosures`, so the next turn tries something else. Only the run loop calls it.
   */
  private turn(first: number): number {
    const { words, tiers, needsClosures, left } = this;
    const block = words[(first >> 2) + BLOCK.key] === 0 ? first : this.blocks.inMode(first, this.parts.keys);
    const record = block >> 2;
    this.needsClosures = false;
    this.parts.target.flush();
    const region = needsClosures ? undefined : tiers.regions[words[record + BLOCK.region]];
    if (region !== undefined && region.reserve <= left) return this.runRegion(region);
    if (left === 0 || this.isSpent) return this.stopAt(block, 0, false);
    if (words[record + BLOCK.ending] === ENDINGS.undecoded && !this.parts.decoder.decode(block))
      this.parts.target.flush();
    const length = words[record + BLOCK.length];
    if (length === 0) return this.stopAt(block, 0, true);
    if (!needsClosures && words[record + BLOCK.countdown] === 0 && tiers.review(block, left, this.clock)) return block;
    const least = Math.max(length, words[record + BLOCK.baselineReserve]);
    const granted = Math.min(left, this.isStepwise ? least : MAX_GRANT);
    if (!needsClosures && words[record + BLOCK.countdown] > 0 && length <= granted) return this.drive(block, granted);
    if (words[record + BLOCK.countdown] === 0) words[record + BLOCK.granted]++;
    return this.drive(block + AS_CLOSURES, this.isStepwise ? Math.min(left, length) : granted);
  }

  private stopAt(block: number, index: number, needsInterpreter: boolean): number {
    this.cpu.pc = this.blocks.pcOf(block) + 4 * index;
    this.needsInterpreter = needsInterpreter;
    return 0;
  }

  private runRegion(region: Translation): number {
    const granted = this.isStepwise ? region.reserve : Math.min(this.left, MAX_GRANT);
    this.lastRegion = region;
    const { probe } = this;
    if (this.tiers.driverRunsRegions && !probe) return this.drive(region.block, granted);
    probe?.calls.keepBack(this.left - granted);
    const code = probe ? probe.log.run(region.compiled, granted) : region.run(granted);
    const spent = (granted - this.words[BUDGET_WORD]) | 0;
    this.left = (this.left - spent) | 0;
    this.counts.hot += spent;
    return this.afterExit(region, code);
  }

  private drive(start: number, granted: number): number {
    const { counts, words } = this;
    this.probe?.calls.keepBack(this.left - granted);
    words[BUDGET_WORD] = granted;
    words[REGION_WORD] = words[CLOSURE_WORD] = 0;
    let stop: number;
    try {
      stop = this.parts.target.drive(start);
    } finally {
      // The decoder may be refused a module.
      const spent = (granted - words[BUDGET_WORD]) | 0;
      this.left = (this.left - spent) | 0;
      counts.hot += words[REGION_WORD];
      counts.cold += words[CLOSURE_WORD];
      counts.warm += spent - words[REGION_WORD] - words[CLOSURE_WORD];
    }
    words[RUNNING_WORD] = 0;
    return (stop & STOP_MASK) === STOPS.arrived ? stop : this.afterStop(stop & ~STOP_MASK, stop & STOP_MASK);
  }

  private afterStop(block: number, why: number): number {
    const { words, blocks, tiers } = this;
    if (why === STOPS.lost) return this.findTarget(block);
    if (why === STOPS.declined) return this.afterDecline();
    if (why === STOPS.exited)
      return this.afterExit(tiers.regions[blocks.get(block, BLOCK.region)] as Translation, words[STOP_CODE >> 2]);
    const index = words[STOP_INDEX >> 2];
    const pc = blocks.pcOf(block) + 4 * index;
    this.left = (this.left - index) | 0;
    const outcome = words[STOP_CODE >> 2];
    this.counts.cold += index;
    this.probe?.correct(blocks.get(block, BLOCK.counter), 0, index, 1);
    if (outcome !== OUTCOMES.done) this.probe?.noteFailure(pc, outcome);
    if (outcome !== OUTCOMES.size || !this.parts.binder.formsOf(block)[index].assumesSmall)
      return this.stopAt(block, index, outcome !== OUTCOMES.done);
    this.parts.generalities.learn(pc, 'wide');
    blocks.forget(block);
    blocks.set(block, BLOCK.former, 0);
    return blocks.at(pc);
  }

  /** Baseline code pays for a block as it starts it, so the rest is given back. */
  private afterDecline(): number {
    const { words, blocks, counts } = this;
    const block = (words[STOP_INDEX >> 2] >>> LENGTH_BITS) << BLOCK_SHIFT;
    const index = words[STOP_INDEX >> 2] & (MAX_BLOCK_LENGTH - 1);
    const rest = blocks.get(block, BLOCK.length) - index;
    const pc = blocks.pcOf(block) + 4 * index;
    this.left = (this.left + rest) | 0;
    this.probe?.correct(blocks.get(block, BLOCK.counter), index, index + rest, -1);
    counts.warm -= rest;
    counts.declined++;
    this.needsClosures = true;
    this.tiers.learnDecline(block, pc, this.clock);
    return blocks.at(pc);
  }

  /** Where the latest branch to a register goes. */
  private findTarget(from: number): number {
    const { blocks, words } = this;
    const target = blocks.knownTarget() || blocks.newTarget(from);
    return target || blocks.at(this.cpu.pcFor(joinWords(words[TARGET_WORD], words[TARGET_WORD + 1])));
  }

  /** Goes on from a region that has returned. */
  private afterExit(region: Translation, code: number): number {
    const { blocks, tiers } = this;
    const history = region.exits[code];
    const { kind, position } = history.exit;
    this.left = (this.left - position) | 0;
    this.counts.hot += position;
    this.probe?.log.noteExit(region.compiled, history.exit);
    if (kind === 'indirect') {
      this.letDriverTake(region, code, INDIRECT, FOR_GOOD);
      return this.findTarget(region.block);
    }
    history.destination ||= blocks.at(history.exit.pc);
    if (kind === 'budget') this.letDriverTake(region, code, history.destination, FOR_GOOD);
    else if (kind === 'direct') {
      if (++history.count === region.hotExit) tiers.reconsider(region, history);
      // It comes back for the moment at which the exit becomes hot.
      const untilHot = region.hotExit - history.count - 1;
      if (this.letDriverTake(region, code, history.destination, untilHot < 0 ? FOR_GOOD : untilHot))
        history.count += Math.max(untilHot, 0);
    } else {
      this.counts.failures[kind]++;
      if (kind === 'mode') tiers.switchMode(region);
      else {
        undoPieces(this.cpu, history.exit.saved);
        tiers.learn(region, history, kind, this.clock);
        this.needsClosures = true;
      }
    }
    return history.destination;
  }

  /** Lets the driver take an exit by itself so many times, if it is one that runs regions. */
  private letDriverTake({ exitRecords }: Translation, code: number, destination: number, times: number): boolean {
    if (exitRecords === 0) return false;
    const record = (exitRecords >> 2) + EXIT_WORDS * code;
    this.words[record + EXIT.block] = destination;
    this.words[record + EXIT.countdown] = times;
    if (destination !== INDIRECT) this.blocks.set(destination, BLOCK.isTarget, 1);
    return true;
  }
}
