// Arrays in guest memory: those from `alloc`, and the copies of plain arrays that last for one call.

import type { Cpu } from '../../core/cpu.js';
import { alignDown, alignUp, hex, MemoryLimitError, PAGE_SIZE, type Span } from '../../core/memory-map.js';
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

  /** Maps zeros in one piece. With a guard, the array ends where its last page does. */
  map(size: number, hasGuard: boolean, describe: () => string): Block {
    const { memory } = this.cpu;
    const pages = alignUp(Math.max(size, 1));
    const mapped = pages + (hasGuard ? PAGE_SIZE : 0);
    let start = memory.findFree(pages + PAGE_SIZE);
    // An array that only just fits does without the gap, since a high address would be slow.
    if (start >= memory.limit) start = memory.findFree(mapped);
    const end = start + pages;
    memory.map(start, mapped, 'rw');
    const block = { start, end, address: hasGuard ? end - size : start, size, hasGuard, describe };
    if (memory.offsetOf(start, mapped) === undefined) {
      this.unmap(block);
      throw new MemoryLimitError(size, memory.limit);
    }
    if (hasGuard) memory.protect(end, PAGE_SIZE, '');
    this.blocks.set(end, block);
    return block;
  }

  unmap({ start, end, hasGuard }: Block): void {
    this.blocks.delete(end);
    this.cpu.memory.unmap(start, end - start + (hasGuard ? PAGE_SIZE : 0));
  }

  /** The array that an access to an address has run over the end of. */
  overrunAt(address: number): Block | undefined {
    const block = this.blocks.get(alignDown(address));
    return block && this.cpu.memory.isMapped(block.start, 1) ? block : undefined;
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
