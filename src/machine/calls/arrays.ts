// Arrays in guest memory: those from `alloc`, and the copies of plain arrays that last for one call.

import {
  alignDown,
  alignUp,
  hex,
  MemoryLimitError,
  PAGE_SIZE,
  READ,
  type Span,
  sizeOf,
  WRITE,
} from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import type { Fences } from '../../core/memory/address-space.js';
import { covers, type MemoryImage } from '../../core/memory/image.js';
import { CHUNK_SIZE } from '../../core/memory/pool.js';
import { rangeOf } from '../../core/memory/range.js';
import { SpanTree } from '../../core/memory/span-tree.js';
import { reclaim, retire } from '../../core/memory/views.js';
import { show } from '../arguments.js';
import { accessWords } from './lane-at.js';

/** Whether the byte after an array faults, and with `both` the one before it too. */
export type Guard = boolean | 'both';

/** Pages that hold one array. The next page is left unmapped or made a guard, so that an overrun faults there. */
export interface Block extends Readonly<Span> {
  /** Where the array is. */
  readonly address: number;
  readonly size: number;
  readonly guard: Guard;
  /** What an error calls it. */
  readonly describe: () => string;
  /** How many snapshots had been taken when it was made. */
  readonly snapshotsBefore: number;
  /** Whether JavaScript has an array on it, and whether that has been freed. */
  isLive: boolean;
  isFreed: boolean;
}

/** Retired arrays may take a quarter of the memory limit, or this many bytes if that is more. */
const LEAST_RETIRED_BYTES = 4 << 20;

/** Such as `a Float32Array of 1000 elements`. */
export function arrayWords(array: ArrayBufferView): string {
  const { length } = array as { length?: number };
  return show(array).replace(/\d+ bytes$/, (bytes) => (length === undefined ? bytes : `length ${length}`));
}

export class Arrays implements Fences {
  /** Those that are mapped. */
  private blocks = new SpanTree<Block>();
  /** Those that a restore has taken away or may bring back, the oldest first. Nothing else gets their memory. */
  private readonly retired = new Set<Block>();
  private retiredBytes = 0;
  private snapshots = 0;

  constructor(private readonly cpu: Cpu) {}

  endIn(page: number): number {
    const block = this.blocks.at(page);
    return block?.guard === 'both' ? Math.min(block.address + block.size, page + PAGE_SIZE) : page + PAGE_SIZE;
  }

  /** Maps zeros. With one guard the array ends where its last page does, and with two it ends at a fence. */
  map(size: number, guard: Guard, describe: () => string, alignment: number = PAGE_SIZE): Block {
    const { space } = this.cpu.memory;
    const pages = alignUp(Math.max(size, 1));
    const before = guard === 'both' ? alignment : 0;
    const free = space.findFree(before + alignUp(pages + PAGE_SIZE, alignment) + alignment - PAGE_SIZE);
    const start = alignUp(free, alignment) + before;
    const end = start + pages;
    const parts = [rangeOf(start, end, READ | WRITE)];
    if (guard) parts.push(rangeOf(end, end + PAGE_SIZE, 0));
    if (guard === 'both') {
      parts.push(rangeOf(start - PAGE_SIZE, start, 0));
      space.fences = this;
    }
    space.rewrite({ start: start - Math.min(before, PAGE_SIZE), end: end + PAGE_SIZE }, parts);
    const address = guard === true ? end - size : start;
    const block = {
      start,
      end,
      address,
      size,
      guard,
      describe,
      snapshotsBefore: this.snapshots,
      isLive: false,
      isFreed: false,
    };
    // The embedder may have unmapped an array by its address.
    for (const old of this.blocks.overlapping(start, end)) this.blocks.delete(old);
    this.blocks.add(block);
    return block;
  }

  /** The same, in one piece in the buffer. Where it cannot lie beside its neighbours, it gets chunks of its own. */
  mapLive(size: number, guard: Guard, describe: () => string): { block: Block; place: number } {
    for (const alignment of [PAGE_SIZE, CHUNK_SIZE]) {
      const block = this.map(size, guard, describe, alignment);
      const place = this.pin(block);
      block.isLive = true;
      if (place !== undefined) return { block, place };
      this.unmap(block);
    }
    if (this.retired.size === 0) throw new MemoryLimitError(size, this.cpu.memory.space.limit);
    this.reclaimBeyond(0);
    return this.mapLive(size, guard, describe);
  }

  has(block: Block): boolean {
    return this.blocks.at(block.start) === block;
  }

  unmap(block: Block): void {
    if (!this.has(block)) return;
    this.blocks.delete(block);
    const start = block.start - (block.guard === 'both' ? PAGE_SIZE : 0);
    this.cpu.memory.space.unmap(start, block.end + (block.guard ? PAGE_SIZE : 0) - start);
  }

  free(block: Block): void {
    block.isFreed = true;
    if (this.has(block) && block.snapshotsBefore < this.snapshots) this.retire([block]);
    this.unmap(block);
  }

  /** Which arrays there are, for a snapshot. */
  save(): SpanTree<Block> {
    this.snapshots++;
    return this.blocks.copy();
  }

  /** Which of these arrays a snapshot that was made elsewhere has the memory of. */
  foundIn(image: MemoryImage): SpanTree<Block> {
    const found = new SpanTree<Block>();
    for (const block of [...this.retired, ...this.blocks.overlapping()]) if (covers(image, block)) found.add(block);
    return found;
  }

  /** Goes back to the arrays of a snapshot, while an action restores its memory. */
  restore(saved: SpanTree<Block>, restoreMemory: () => void): void {
    const [gone, back] = this.blocks.differences(saved).map((some) => some.filter(({ isLive }) => isLive));
    for (const block of back) this.forgetRetired(block);
    if (gone.length > 0) this.retire(gone);
    restoreMemory();
    this.blocks = saved.copy();
    for (const block of back) {
      block.isFreed = false;
      if (this.cpu.memory.space.isMapped(block.start, sizeOf(block))) this.pin(block);
      reclaim(this.cpu.memory.space, block);
    }
  }

  /** The array that an access to an address has run over the end of. */
  overrunAt(address: number): Block | undefined {
    const block = this.blocks.at(alignDown(address) - 1);
    return block?.end === alignDown(address) && this.cpu.memory.space.isMapped(block.start, 1) ? block : undefined;
  }

  /** Words for a fault of the instruction at the pc, if it is just outside an array. */
  explain(address: number): string | undefined {
    const page = alignDown(address);
    const fenced = this.endIn(page) <= address ? this.blocks.at(page) : undefined;
    const overrun = fenced ?? this.overrunAt(address);
    const above = this.blocks.at(page + PAGE_SIZE);
    const block = overrun ?? (above?.guard === 'both' && above.start > page ? above : undefined);
    const side = overrun ? 'past the end' : 'before the start';
    return block && `${accessWords(this.cpu, address)} is ${side} of ${block.describe()} at ${hex(block.address)}`;
  }

  private pin(block: Block): number | undefined {
    return this.cpu.memory.space.own.pin(block.address, block.address + Math.max(block.size, 1), block);
  }

  /** There is no telling when JavaScript has dropped an array and all views of it, so the oldest make room. */
  private retire(blocks: readonly Block[]): void {
    const { space } = this.cpu.memory;
    this.reclaimBeyond(Math.max(space.limit / 4, LEAST_RETIRED_BYTES));
    for (const block of blocks) {
      retire(space, block);
      this.retired.add(block);
      this.retiredBytes += sizeOf(block) + PAGE_SIZE;
    }
  }

  private reclaimBeyond(bytes: number): void {
    for (const block of this.retired) {
      if (this.retiredBytes <= bytes) return;
      this.forgetRetired(block);
      reclaim(this.cpu.memory.space, block);
    }
  }

  private forgetRetired(block: Block): void {
    if (this.retired.delete(block)) this.retiredBytes -= sizeOf(block) + PAGE_SIZE;
  }
}
