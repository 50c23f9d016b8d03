import type { Host } from '../../backend/wasm/host.js';
import { batchModule, type Member } from '../../backend/wasm/threaded/batch.js';
import { BLOCK } from '../../backend/wasm/threaded/records.js';
import type { WasmEntry } from './entry.js';
import type { Store } from './store.js';

/** Pasting and compiling an instruction takes about as long as this many calls of its closure. */
const THRESHOLD = 400;
/** A module costs as much as this many instructions. Blocks that have a share of the visits wait for the next one. */
const MODULE_COST = 80;
const WAITING_SHARE = 1 / 4;
/** A batch takes in the neighbours that have run at least this share as often as their block. */
const WARM_SHARE = 1 / 16;
/** Each time that a block's visits have grown this much, it may move to a batch with its hot neighbours. */
const REGROUPING_FACTOR = 24;
/** The time and the memory that the host takes to optimize a function grow faster than its size. */
const MAX_INSTRUCTIONS = 400;
/** A block whose closures keep changing would take its batch with it each time. */
const MAX_MISFITS = 2;

const mayJoin = (entry: WasmEntry): boolean => entry.length > 0 && entry.misfits <= MAX_MISFITS && !entry.translation;

/** Decides which blocks share a batch, and has it made. */
export class Batcher {
  private waiting: WasmEntry[] = [];
  /** The visits at which a new block is first considered. */
  readonly firstLook: number;

  constructor(
    private readonly host: Host,
    private readonly store: Store,
    /** The blocks that control has gone to from one, or may. */
    private readonly successorsOf: (entry: WasmEntry) => WasmEntry[],
    private readonly threshold: number = THRESHOLD,
  ) {
    this.firstLook = threshold * WAITING_SHARE;
  }

  /** Looks at a block whose visits have reached its `batchAt`. */
  consider(entry: WasmEntry): void {
    const { visits } = entry;
    if (visits < this.threshold) {
      entry.batchAt = this.threshold;
      if (!entry.batch) this.waiting.push(entry);
      return;
    }
    entry.batchAt = entry.batch ? visits * REGROUPING_FACTOR : 2 * visits + 1;
    if (!mayJoin(entry)) return;
    if (entry.batch) this.regroup(entry);
    else if (this.isWorthAModule(entry)) this.makeAll(entry);
  }

  private isWorthAModule({ visits, length }: WasmEntry): boolean {
    const waiting = this.waiting.reduce((sum, entry) => sum + entry.length, length);
    return visits * waiting >= this.threshold * (waiting + MODULE_COST);
  }

  /** Adds to some blocks those that they lead to and that pass a test, up to a number of instructions. */
  private grown(
    members: Set<WasmEntry>,
    room: number,
    admits: (entry: WasmEntry, from: WasmEntry) => boolean,
  ): WasmEntry[] {
    let instructions = 0;
    for (const member of members) {
      for (const entry of this.successorsOf(member)) {
        entry.refresh();
        if (instructions > room || members.has(entry) || !mayJoin(entry) || !admits(entry, member)) continue;
        members.add(entry);
        instructions += entry.length;
      }
    }
    // In the order of their addresses, most branches go forwards, and those are the quick ones.
    return [...members].sort((a, b) => a.pc - b.pc);
  }

  private makeAll(first: WasmEntry): void {
    const seeds = new Set([first, ...this.waiting.filter((entry) => !entry.batch && mayJoin(entry))]);
    const isWarm = (entry: WasmEntry): boolean => !entry.batch && entry.visits >= this.threshold * WARM_SHARE;
    this.waiting = [];
    let [members, instructions]: [WasmEntry[], number] = [[], 0];
    for (const entry of this.grown(seeds, MAX_INSTRUCTIONS, isWarm)) {
      if (instructions > MAX_INSTRUCTIONS) {
        this.make(members);
        [members, instructions] = [[], 0];
      }
      members.push(entry);
      instructions += entry.length;
    }
    this.make(members);
  }

  /** Going from one batch to another is dear, and blocks that grew warm at different times are in different ones. */
  private regroup(first: WasmEntry): void {
    if (first.visits < this.threshold * REGROUPING_FACTOR || this.threshold === 0) {
      first.batchAt = Math.max(this.threshold * REGROUPING_FACTOR, 2 * first.visits);
      return;
    }
    const members = this.grown(
      new Set([first]),
      MAX_INSTRUCTIONS,
      (entry) => entry.visits >= first.visits * WARM_SHARE,
    );
    if (members.some(({ batch }) => batch !== first.batch)) this.make(members);
    for (const member of members) member.batchAt = Math.max(member.batchAt, first.batchAt);
  }

  private make(entries: readonly WasmEntry[]): void {
    const { host, store } = this;
    const batch = { members: entries, slot: store.newSlot(), isDropped: false };
    const imports: WebAssembly.ModuleImports = {};
    const members = entries.map((entry): Member => {
      let next = entry.get(BLOCK.closures);
      const closures = entry.closures.map(({ form: { code, name, slot, length } }) => {
        if (!code.isPasted) imports[name] ??= store.table.get(slot);
        next += 4 * length;
        return { form: code, name, operands: next - 4 * length + 4 };
      });
      return { record: entry.record, closures };
    });
    store.table.set(batch.slot, host.compile(batchModule(members, store.words, batch.slot), imports));
    for (const [place, entry] of entries.entries()) entry.join(batch, place);
  }
}
