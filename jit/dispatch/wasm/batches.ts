// Chooses the blocks of a batch, and has it made.
import type { Host } from '../../backend/wasm/host.js';
import { batchModule, type Member } from '../../backend/wasm/threaded/batch.js';
import { BLOCK } from '../../backend/wasm/threaded/records.js';
import type { WasmEntry } from './entry.js';
import type { Store } from './store.js';

/** Pasting and compiling an instruction takes about as long as this many calls of its closure. */
export const BATCH_THRESHOLD = 600;
/** A batch takes in the blocks that have run at least this share as often as the first. */
const WARM_SHARE = 1 / 8;
const MAX_INSTRUCTIONS = 1500;
/** A block whose closures keep changing would take its batch with it each time. */
const MAX_MISFITS = 2;

export interface Surroundings {
  readonly host: Host;
  readonly store: Store;
  /** The blocks that control has gone to from one, or may. */
  successorsOf(entry: WasmEntry): WasmEntry[];
}

export const mayBeBatched = (entry: WasmEntry): boolean => entry.length > 0 && entry.misfits <= MAX_MISFITS;

function gather(first: WasmEntry, { successorsOf }: Surroundings): WasmEntry[] {
  const members = new Set([first]);
  let instructions = first.length;
  for (const member of members) {
    for (const entry of successorsOf(member)) {
      entry.refresh();
      const isWarm =
        entry.visits >= first.visits * WARM_SHARE && !entry.batch && !entry.translation && mayBeBatched(entry);
      if (!isWarm || members.has(entry) || instructions > MAX_INSTRUCTIONS) continue;
      members.add(entry);
      instructions += entry.length;
    }
  }
  // In the order of their addresses, most branches go forwards, and those are the quick ones.
  return [...members].sort((a, b) => a.pc - b.pc);
}

export function makeBatch(first: WasmEntry, around: Surroundings): void {
  const { host, store } = around;
  const batch = { members: gather(first, around), slot: store.newSlot() };
  const imports: WebAssembly.ModuleImports = {};
  const members = batch.members.map((entry): Member => {
    let next = entry.get(BLOCK.closures);
    const closures = entry.forms.map(({ form, name, run, words }) => {
      if (!form.isPasted) imports[name] = run;
      next += 4 * words;
      return { form, name, operands: next - 4 * words + 4 };
    });
    return { record: entry.record, closures };
  });
  store.table.set(batch.slot, host.compile(batchModule(members, store.words, batch.slot), imports));
  batch.members.forEach((entry, place) => {
    entry.batch = batch;
    entry.set(BLOCK.batch, batch.slot);
    entry.set(BLOCK.place, place);
  });
}
