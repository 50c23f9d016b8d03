import { ARENA } from '../../../src/core/arena.js';
import type { Cpu } from '../../../src/core/cpu.js';
import type { Run } from '../../backend/wasm/features.js';
import { BLOCK, BLOCK_WORDS, FIRST_RECORD, KNOWN_TARGETS, TARGET_SLOTS } from '../../backend/wasm/threaded/records.js';

/** More than one block or region ever needs. */
const MARGIN = 1 << 20;

/** The memory that holds records and closures, and the table of the functions that they name. */
export class Store {
  /** The CPU's state, and all that follows it. */
  readonly words: Int32Array;
  readonly table: WebAssembly.Table = new WebAssembly.Table({ element: 'anyfunc', initial: 1024 });
  private end: number = FIRST_RECORD;
  /** Slot 0 stands for none. */
  private slots = 1;
  private readonly freeSlots: number[] = [];

  constructor(cpu: Cpu) {
    this.words = cpu.elements(Int32Array, 0, ARENA.end / 4);
    const nowhere = this.allocate(BLOCK_WORDS);
    // Its pc is a tag alone. A branch drops tags, so no target equals it.
    this.words.set([0, 1 << 24], nowhere / 4 + BLOCK.pc);
    this.words.fill(nowhere, KNOWN_TARGETS / 4, KNOWN_TARGETS / 4 + TARGET_SLOTS);
  }

  get isFull(): boolean {
    return this.end > ARENA.end - MARGIN;
  }

  /** Gives the address of some words, which are zero. */
  allocate(count: number): number {
    const start = this.end;
    this.end += 4 * count;
    for (let at = start >> 2; at < this.end >> 2; at++) this.words[at] = 0;
    return start;
  }

  newSlot(): number {
    if (this.freeSlots.length === 0 && this.slots === this.table.length) this.table.grow(this.slots);
    return this.freeSlots.pop() ?? this.slots++;
  }

  install(run: Run): number {
    const slot = this.newSlot();
    this.table.set(slot, run);
    return slot;
  }

  release(slot: number): void {
    this.table.set(slot, null);
    this.freeSlots.push(slot);
  }

  /** Lets branches to registers find a block. */
  announce(pc: number, record: number): void {
    this.words[KNOWN_TARGETS / 4 + ((pc >> 2) & (TARGET_SLOTS - 1))] = record;
  }
}
