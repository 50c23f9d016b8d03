import type { Cpu } from '../../../src/core/cpu.js';
import { isCall, isDirect } from '../../../src/isa/format.js';
import type { Run } from '../../backend/wasm/features.js';
import { AS_CLOSURES, driverModule } from '../../backend/wasm/threaded/driver.js';
import {
  BLOCK,
  CLOSURE_TOTAL,
  EXIT,
  EXIT_WORDS,
  INDIRECT,
  REGION_TOTAL,
  RUNNING,
  STOP_CODE,
  STOP_INDEX,
  STOP_MASK,
  STOPS,
} from '../../backend/wasm/threaded/records.js';
import { OUTCOMES } from '../../plan/closure-plan.js';
import { BUDGET_LEFT } from '../../runtime/scratch.js';
import { BlockDecoder } from '../block-decoder.js';
import type { Translation } from '../cache.js';
import { Dispatcher, jumpTarget } from '../dispatcher.js';
import type { CodeSource } from '../engine.js';
import type { Costs } from '../heat.js';
import type { JitOptions } from '../options.js';
import { Batcher } from './batches.js';
import { placeClosure, WasmBinder, type WasmClosure } from './closures.js';
import { MAX_COUNTDOWN, WasmEntry } from './entry.js';
import { Store } from './store.js';

const COSTS: Costs = { perInstruction: 60_000, perOp: 3000, savedPerInstruction: 0.3, savedPerOp: 0.05 };

/** Leaves the running of blocks to a driver in WebAssembly, which comes back only for what is new or has gone wrong. */
export class WasmDispatcher extends Dispatcher<WasmEntry> {
  private readonly store: Store;
  private readonly binder: WasmBinder;
  private readonly decoder: BlockDecoder<WasmClosure>;
  private readonly driver: Run;
  private readonly entries: WasmEntry[] = [];
  /** By the address of an indirect branch, a block that ends in it. */
  private readonly branches: Map<number, WasmEntry> = new Map();
  private readonly batcher: Batcher;

  constructor(cpu: Cpu, code: CodeSource, options: JitOptions) {
    super(cpu, code, options, COSTS, true);
    const { host } = this.backends;
    this.store = new Store(cpu);
    this.binder = new WasmBinder(host, this.store, this.journal);
    this.decoder = new BlockDecoder(cpu, code, this.lessons, this.binder);
    this.store.words[RUNNING >> 2] = 0;
    this.driver = host.compile(driverModule(), { table: this.store.table });
    this.batcher = new Batcher(host, this.store, (entry) => this.successorsOf(entry), options.batchThreshold);
  }

  override get isSpent(): boolean {
    return this.store.isFull || super.isSpent;
  }

  protected override newEntry(pc: number): WasmEntry {
    const entry = new WasmEntry(pc, this.entries.length, this.store);
    this.entries.push(entry);
    return entry;
  }

  private entryOf(record: number): WasmEntry {
    return this.entries[this.store.words[(record >> 2) + BLOCK.id]];
  }

  protected override decodeBlock(entry: WasmEntry): void {
    const { store, cache } = this;
    const block = this.decoder.blockAt(entry.pc);
    let words = 0;
    this.binder.compile();
    entry.holds(block);
    entry.closures = block;
    entry.batchAt = 2 * entry.visits + this.batcher.firstLook;
    if (block.length === 0) return;

    for (let index = 0; index < block.length; index++) words += block[index].form.length;
    if (words > entry.room) entry.set(BLOCK.closures, store.allocate(words));
    entry.room = Math.max(entry.room, words);
    for (let index = 0, at = entry.get(BLOCK.closures) >> 2; index < block.length; at += block[index++].form.length)
      placeClosure(block[index], entry.pc + 4 * index, store.words, at);

    const { flow, distance } = block[block.length - 1];
    const pc = entry.pc + 4 * block.length;
    const isIndirect = flow !== 'none' && !isDirect(flow);
    const target = isDirect(flow) ? cache.entryAt(pc - 4 + distance).record : 0;
    entry.set(BLOCK.length, block.length);
    entry.set(BLOCK.changes, Number(isIndirect));
    entry.set(BLOCK.taken, flow === 'conditionalJump' ? target : 0);
    entry.set(BLOCK.next, flow === 'none' || flow === 'conditionalJump' ? cache.entryAt(pc).record : target);
    entry.isCall = isCall(flow);
    if (isIndirect) this.branches.set(pc - 4, entry);
  }

  private successorsOf(entry: WasmEntry): WasmEntry[] {
    const [next, taken] = [entry.get(BLOCK.next), entry.get(BLOCK.taken)];
    const returnedTo = entry.isCall ? this.cache.find(entry.pc + 4 * entry.length) : undefined;
    const successors = returnedTo ? [returnedTo] : [];
    if (next !== 0) successors.push(this.entryOf(next));
    if (taken !== 0) successors.push(this.entryOf(taken));
    return successors;
  }

  protected override likelyTargets(branch: number): readonly number[] {
    const entry = this.branches.get(branch);
    entry?.refresh();
    if (!entry?.isDecoded || entry.get(BLOCK.changes) > entry.visits / 2 + 4) return [];
    const records = [entry.get(BLOCK.next), entry.get(BLOCK.taken)].filter((record) => record !== 0);
    return entry.get(BLOCK.changes) === 0 ? [] : records.map((record) => this.entryOf(record).pc);
  }

  protected override failedAt(entry: WasmEntry): number {
    const record = this.store.words[RUNNING >> 2];
    return (record === 0 ? entry : this.entryOf(record)).pc;
  }

  protected override runRegion(translation: Translation, granted: number): WasmEntry | undefined {
    return this.drive((translation.entry as WasmEntry).record, granted);
  }

  protected override runBlock(entry: WasmEntry): WasmEntry | undefined {
    const { length } = entry;
    if (length === 0 || this.left === 0 || this.isSpent) return this.stopAt(entry, 0, length === 0);
    if (entry.visits >= entry.batchAt) this.batcher.consider(entry);
    entry.publish();
    const granted = this.options.isStepwise ? Math.min(this.left, length) : this.left;
    const runsInBatch = entry.batch !== undefined && entry.get(BLOCK.countdown) > 0 && length <= granted;
    return this.drive(entry.record + (runsInBatch ? 0 : AS_CLOSURES), granted);
  }

  private drive(start: number, granted: number): WasmEntry | undefined {
    const { counts } = this;
    const { words } = this.store;
    words[BUDGET_LEFT >> 2] = granted;
    words[REGION_TOTAL >> 2] = words[CLOSURE_TOTAL >> 2] = 0;
    const stop = this.driver(start);
    const spent = granted - words[BUDGET_LEFT >> 2];
    const hot = words[REGION_TOTAL >> 2];
    const cold = words[CLOSURE_TOTAL >> 2];
    words[RUNNING >> 2] = 0;
    this.charge(spent);
    counts.hot += hot;
    counts.cold += cold;
    counts.warm += spent - hot - cold;
    const entry = this.entryOf(stop & ~STOP_MASK);
    switch (stop & STOP_MASK) {
      case STOPS.arrived:
        return entry;
      case STOPS.lost: {
        const target = this.cache.entryAt(jumpTarget(this.cpu));
        this.store.announce(target.pc, target.record);
        return target;
      }
      case STOPS.failed:
        return this.afterFailure(entry, words[STOP_INDEX >> 2], words[STOP_CODE >> 2]);
      default:
        return this.afterExit(entry.translation as Translation, words[STOP_CODE >> 2]);
    }
  }

  private charge(count: number): void {
    this.left = (this.left - count) | 0;
    this.counts.wasm += count;
  }

  /** Decodes the block again if another closure might do better, and otherwise leaves it to the interpreter. */
  private afterFailure(entry: WasmEntry, index: number, outcome: number): WasmEntry | undefined {
    const pc = entry.pc + 4 * index;
    this.counts.cold += index;
    const isOutOfBudget = outcome === OUTCOMES.done;
    if (isOutOfBudget || this.decoder.at(pc, entry.closures, index)?.form === entry.closures[index].form) {
      this.counts.wasm += index;
      return this.stopAt(entry, index, !isOutOfBudget);
    }
    this.charge(index);
    if (outcome === OUTCOMES.mode) this.decoder.cuts.add(pc);
    if (index === 0) entry.misfits++;
    entry.forget();
    return this.cache.entryAt(pc);
  }

  /** Lets the driver take a plain exit by itself from now on, but for the moment at which it becomes hot. */
  private afterExit(translation: Translation, code: number): WasmEntry {
    const { words } = this.store;
    const way = translation.ways[code];
    const { kind, position } = way.exit;
    this.charge(position);
    this.counts.hot += position;
    const next = this.leave(translation, way);
    if (kind !== 'direct' && kind !== 'indirect' && kind !== 'budget') return next;
    const untilHot = kind === 'direct' ? translation.hotExit - way.count - 1 : -1;
    const record = (translation.exitRecords >> 2) + EXIT_WORDS * code;
    words[record + EXIT.block] = kind === 'indirect' ? INDIRECT : next.record;
    words[record + EXIT.countdown] = untilHot < 0 ? MAX_COUNTDOWN : untilHot;
    way.count += Math.max(untilHot, 0);
    return next;
  }
}
