import { alignUp, PAGE_SIZE, READ, type Span, sizeOf, WRITE } from '../../core/addresses.js';
import type { AddressSpace, Fences } from '../../core/memory/address-space.js';
import { rangeOf } from '../../core/memory/range.js';
import { SpanTree } from '../../core/memory/span-tree.js';

/** Programs are given no addresses from 2 to 4 GiB, so these, and the same in each 4 GiB, have TLB slots to themselves. */
const [FIRST, PERIOD, LAST] = [2 ** 31, 2 ** 32, 2 ** 46];
/** So many freed blocks are remembered. Their addresses are never used again. */
const FREED_KEPT = 50_000;

/** A call of the allocator: the function, and the return addresses that led to it, the nearest first. */
export interface Call {
  readonly name: string;
  readonly callers: readonly number[];
}

/** It starts a page and ends at a fence, with an unmapped page on each side. The span is its pages. */
export interface Block extends Readonly<Span> {
  readonly size: number;
  readonly made: Call;
  readonly freed?: Call;
}

/** The blocks of one address space. */
export class GuardedHeap implements Fences {
  /** The functions of its allocators, by their addresses. */
  entries: Map<number, string> = new Map();
  /** What was wrong with a call of one. */
  misuse: string | undefined;
  private live = new SpanTree<Block>();
  /** By their addresses, the oldest first. */
  private freed = new Map<number, Block>();
  private next = FIRST + PAGE_SIZE;

  constructor(
    readonly space: AddressSpace,
    readonly excusesRead: () => boolean,
    private readonly onFork: (child: GuardedHeap) => void,
  ) {
    space.fences = this;
  }

  fork(space: AddressSpace): GuardedHeap {
    const child = new GuardedHeap(space, this.excusesRead, this.onFork);
    const { entries, live, freed, next } = this;
    this.onFork(child);
    return Object.assign(child, { entries: new Map(entries), live: live.copy(), freed: new Map(freed), next });
  }

  endIn(page: number): number {
    const block = page < FIRST ? undefined : this.live.at(page);
    return block ? Math.min(block.start + block.size, page + PAGE_SIZE) : page + PAGE_SIZE;
  }

  /** Nothing if it would leave the program less than `spare` bytes of memory. A new block holds zeros. */
  allocate(size: number, alignment: number, spare: number, made: Call): Block | undefined {
    const { space } = this;
    const pages = alignUp(Math.max(size, 1));
    if (pages > space.usage.room - spare) return undefined;
    for (let from = this.next; from < LAST; from += PERIOD - (from % PERIOD) + FIRST) {
      const start = alignUp(from, Math.max(alignment, PAGE_SIZE));
      if (start % PERIOD < FIRST || !space.isFree(start - PAGE_SIZE, pages + 2 * PAGE_SIZE)) continue;
      const block = { start, end: start + pages, size, made };
      this.live.add(block);
      space.add(rangeOf(start, block.end, READ | WRITE));
      this.next = block.end + PAGE_SIZE;
      return block;
    }
    return undefined;
  }

  free(block: Block, freed: Call): void {
    this.live.delete(block);
    this.space.unmap(block.start, sizeOf(block));
    this.freed.set(block.start, { ...block, freed });
    if (this.freed.size > 2 * FREED_KEPT) this.freed = new Map([...this.freed].slice(FREED_KEPT));
  }

  /** The block that is in use at exactly an address. */
  startingAt(address: number): Block | undefined {
    const block = this.live.at(address);
    return block?.start === address ? block : undefined;
  }

  /** Whether an address is in a block, or where one has been or its guards. */
  covers(address: number): boolean {
    const isTaken = address >= FIRST && address < this.next && address % PERIOD >= FIRST;
    return isTaken && (this.live.at(address) !== undefined || !this.space.ranges.at(address));
  }

  /** Of the blocks that are known, the one whose bytes are nearest to an address, if it is within a page of them. */
  nearest(address: number): Block | undefined {
    const distance = ({ start, size }: Block): number => Math.max(start - address, address - start - size + 1, 0);
    const known = [...this.live.overlapping(address - PAGE_SIZE, address + PAGE_SIZE + 1), ...this.freed.values()];
    const near = known.filter(({ start, end }) => start - PAGE_SIZE <= address && address < end + PAGE_SIZE);
    return near.sort((a, b) => distance(a) - distance(b))[0];
  }
}
