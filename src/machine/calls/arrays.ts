// Arrays in guest memory: those from `alloc`, and the copies of plain arrays that last for one call.

import { alignDown, alignUp, hex, MemoryLimitError, PAGE_SIZE, READ, type Span, WRITE } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import { CHUNK_SIZE } from '../../core/memory/pool.js';
import { rangeOf } from '../../core/memory/range.js';
import { show } from '../arguments.js';
import { laneAt } from './lane-at.js';

/** Pages that hold one array. The next page is left unmapped or made a guard, so that an overrun faults there. */
export interface Block extends Readonly<Span> {
  /** Where the array is. */
  readonly address: number;
  readonly size: number;
  readonly hasGuard: boolean;
  /** What an error calls it. */
  readonly describe: () => string;
}

/** Such as `a Float32Array of 1000 elements`. */
export function arrayWords(array: ArrayBufferView): string {
  const { length } = array as { length?: number };
  return show(array).replace(/\d+ bytes$/, (bytes) => (length === undefined ? bytes : `length ${length}`));
}

export class Arrays {
  /** By the address of the page that follows. */
  private readonly blocks = new Map<number, Block>();

  constructor(private readonly cpu: Cpu) {}

  /** Maps zeros. With a guard, the array ends where its last page does. */
  map(size: number, hasGuard: boolean, describe: () => string, alignment: number = PAGE_SIZE): Block {
    const { space } = this.cpu.memory;
    const pages = alignUp(Math.max(size, 1));
    const start = alignUp(space.findFree(alignUp(pages + PAGE_SIZE, alignment) + alignment - PAGE_SIZE), alignment);
    const end = start + pages;
    const parts = [rangeOf(start, end, READ | WRITE)];
    if (hasGuard) parts.push(rangeOf(end, end + PAGE_SIZE, 0));
    space.rewrite({ start, end: end + PAGE_SIZE }, parts);
    const block = { start, end, address: hasGuard ? end - size : start, size, hasGuard, describe };
    this.blocks.set(end, block);
    return block;
  }

  /** The same, in one piece in the buffer. Where it cannot lie beside its neighbours, it gets chunks of its own. */
  mapLive(size: number, hasGuard: boolean, describe: () => string): { block: Block; place: number } {
    const { space } = this.cpu.memory;
    for (const alignment of [PAGE_SIZE, CHUNK_SIZE]) {
      const block = this.map(size, hasGuard, describe, alignment);
      const place = space.own.pin(block.address, block.address + Math.max(size, 1), block);
      if (place !== undefined) return { block, place };
      this.unmap(block);
    }
    throw new MemoryLimitError(size, space.limit);
  }

  unmap({ start, end, hasGuard }: Block): void {
    this.blocks.delete(end);
    this.cpu.memory.space.unmap(start, end - start + (hasGuard ? PAGE_SIZE : 0));
  }

  /** The array that an access to an address has run over the end of. */
  overrunAt(address: number): Block | undefined {
    const block = this.blocks.get(alignDown(address));
    return block && this.cpu.memory.space.isMapped(block.start, 1) ? block : undefined;
  }

  /** Words for a fault of the instruction at the pc, if it is an overrun. */
  explain(address: number): string | undefined {
    const block = this.overrunAt(address);
    if (!block) return undefined;
    const lane = laneAt(this.cpu, address);
    const what = lane === undefined ? 'the access' : `lane ${lane}`;
    return `${what} is past the end of ${block.describe()} at ${hex(block.address)}`;
  }
}
