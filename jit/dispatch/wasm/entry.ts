import { BLOCK, BLOCK_WORDS, EXIT_WORDS } from '../../backend/wasm/threaded/records.js';
import { Entry, type Translation } from '../cache.js';
import type { WasmClosure } from './closures.js';
import type { Store } from './store.js';

export const MAX_COUNTDOWN: number = 2 ** 30;
const NO_CLOSURES: readonly WasmClosure[] = [];

/** Blocks that share a function. */
export interface Batch {
  readonly members: readonly WasmEntry[];
  readonly slot: number;
  isDropped: boolean;
}

const NO_BATCHES: readonly Batch[] = [];

/** An entry with a record that WebAssembly follows. */
export class WasmEntry extends Entry {
  readonly record: number;
  closures: readonly WasmClosure[] = NO_CLOSURES;
  isCall = false;
  /** How many words there is room for where its closures are. */
  room = 0;
  /** The batch by which it is entered, and all that have a copy of it. */
  batch: Batch | undefined = undefined;
  private batches: readonly Batch[] = NO_BATCHES;
  /** The visits at which it is next considered for a batch. */
  batchAt = 0;
  /** How often its closures have turned out to be the wrong ones. */
  misfits = 0;
  /** What its record's countdown was when `visits` was last right. */
  private granted = 0;
  private installed: Translation | undefined = undefined;

  constructor(
    pc: number,
    id: number,
    private readonly store: Store,
  ) {
    super(pc);
    this.record = store.allocate(BLOCK_WORDS);
    this.set(BLOCK.pc, pc);
    this.set(BLOCK.pc + 1, Math.floor(pc / 2 ** 32));
    this.set(BLOCK.id, id);
  }

  get(word: number): number {
    return this.store.words[(this.record >> 2) + word];
  }

  set(word: number, value: number): void {
    this.store.words[(this.record >> 2) + word] = value;
  }

  override refresh(): void {
    const countdown = this.get(BLOCK.countdown);
    this.visits += this.granted - countdown;
    this.granted = countdown;
  }

  /** A countdown of zero also makes a batch leave the block to its region. */
  override publish(): void {
    this.refresh();
    const isPlain = this.length > 0 && this.translation === undefined;
    this.granted = isPlain
      ? Math.max(Math.min(this.dueAt - this.visits, this.batchAt - this.visits, MAX_COUNTDOWN), 0) | 0
      : 0;
    this.set(BLOCK.countdown, this.granted);
    if (this.installed !== this.translation) this.install(this.translation);
  }

  private install(translation: Translation | undefined): void {
    const { store } = this;
    if (this.installed) store.release(this.get(BLOCK.region));
    this.installed = translation;
    this.set(BLOCK.region, translation ? store.install(translation.run) : 0);
    if (!translation) return;
    translation.exitRecords ||= store.allocate(EXIT_WORDS * translation.ways.length);
    this.set(BLOCK.reserve, translation.reserve);
    this.set(BLOCK.exits, translation.exitRecords);
  }

  join(batch: Batch, place: number): void {
    this.batch = batch;
    this.batches = [...this.batches.filter(({ isDropped }) => !isDropped), batch];
    this.set(BLOCK.batch, batch.slot);
    this.set(BLOCK.place, place);
  }

  /** Its batches go too, since their other blocks may branch straight to it. */
  override forget(): void {
    super.forget();
    this.publish();
    for (const batch of this.batches) {
      if (batch.isDropped) continue;
      batch.isDropped = true;
      for (const member of batch.members) member.leaveBatch(batch);
      this.store.release(batch.slot);
    }
  }

  private leaveBatch(batch: Batch): void {
    if (this.batch !== batch) return;
    this.batch = undefined;
    this.set(BLOCK.batch, 0);
    this.batchAt = Math.min(this.batchAt, 2 * this.visits);
    this.publish();
  }
}
