// Orders the warm blocks of a guest function, and finds its loops and the places where it can be entered.
import type { Blocks } from '../cache/blocks.js';
import { BLOCK, ENDINGS } from '../runtime/records.js';

/** Further warm blocks of one guest function stay closures. */
export const MAX_BLOCKS: number = 1 << 14;
const MAX_SUCCESSORS = 3;

/** A block's rank is its place in the order. A piece is the blocks from one rank to another, and becomes one function. */
export class Layout {
  /** The ranks of the current piece. */
  first = 0;
  end = 0;
  /** By rank. */
  readonly order: Int32Array = new Int32Array(MAX_BLOCKS);
  /** The number under which the function is entered there, or -1. Every entry checks the budget. */
  readonly entries: Int32Array = new Int32Array(MAX_BLOCKS);
  /** The most instructions that can run from there before the next such check. */
  readonly reserves: Int32Array = new Int32Array(MAX_BLOCKS);
  /** If a loop that holds no entry starts there, the rank of its last block. Otherwise -1. */
  readonly loopEnds: Int32Array = new Int32Array(MAX_BLOCKS);
  /** The rank of each entry. */
  readonly entryRanks: Int32Array = new Int32Array(MAX_BLOCKS);
  entryCount = 0;
  /** The ranks of the first and the last block that lead there. */
  private readonly firstSources: Int32Array = new Int32Array(MAX_BLOCKS);
  private readonly lastSources: Int32Array = new Int32Array(MAX_BLOCKS);
  /** The warm blocks, and for each how far the search has come with it. Until they are sorted, `rank` is the index here. */
  private readonly warm: Int32Array = new Int32Array(MAX_BLOCKS);
  private readonly progress: Uint8Array = new Uint8Array(MAX_BLOCKS);
  private readonly path: Int32Array = new Int32Array(MAX_BLOCKS);
  private count = 0;

  constructor(private readonly blocks: Blocks) {}

  /** Takes the blocks of a function that have had enough visits or are pasted already, and gives their length. */
  choose(home: number, enough: number): number {
    const { blocks } = this;
    let size = 0;
    this.count = 0;
    for (let block = home; block !== 0 && this.count < MAX_BLOCKS; block = blocks.get(block, BLOCK.sibling)) {
      const isWarm = blocks.visitsOf(block) >= enough || blocks.get(block, BLOCK.baseline) !== 0;
      if (!isWarm || blocks.get(block, BLOCK.length) === 0) continue;
      size += blocks.get(block, BLOCK.length);
      blocks.set(block, BLOCK.rank, this.count);
      this.progress[this.count] = 0;
      this.warm[this.count++] = block;
    }
    return size;
  }

  /** Puts them in reverse postorder, in which only a loop branches backwards. */
  sort(): void {
    const { blocks, warm, progress, path, count } = this;
    let rank = count;
    // The list has the function's start, and then the others from the latest back.
    for (let turn = 0; turn < count; turn++) {
      path[0] = turn && count - turn;
      let depth = progress[path[0]] === 0 ? 0 : -1;
      while (depth >= 0) {
        const index = path[depth];
        const tried = progress[index]++;
        if (tried === MAX_SUCCESSORS) {
          this.order[--rank] = warm[index];
          depth--;
          continue;
        }
        const next = this.successorOf(warm[index], tried);
        const other = next && blocks.get(next, BLOCK.rank);
        if (other < count && warm[other] === next && progress[other] === 0) path[++depth] = other;
      }
    }
    for (; rank < count; rank++) blocks.set(this.order[rank], BLOCK.rank, rank);
    this.end = 0;
  }

  /** Moves on to the next piece, which ends once it has more than so many instructions. False if none is left. */
  cut(maxSize: number): boolean {
    this.first = this.end;
    for (let size = 0; size <= maxSize && this.end < this.count; this.end++)
      size += this.blocks.get(this.order[this.end], BLOCK.length);
    this.connect();
    this.findEntries();
    for (let rank = this.end - 1; rank >= this.first; rank--) this.measure(rank);
    return this.end > this.first;
  }

  /** -1 for a block that is not in the piece. */
  rankOf(block: number): number {
    const rank = block && this.blocks.get(block, BLOCK.rank);
    return rank >= this.first && rank < this.end && this.order[rank] === block ? rank : -1;
  }

  /** Within its function, a block leads to these or to 0. What the search visits last comes first in the order. */
  private successorOf(block: number, index: number): number {
    const { blocks } = this;
    if (index === 0) return blocks.get(block, BLOCK.otherMode);
    if (blocks.get(block, BLOCK.ending) >= ENDINGS.call) return index === 1 ? blocks.get(block, BLOCK.returnSite) : 0;
    const taken = blocks.get(block, BLOCK.taken);
    const next = blocks.get(block, BLOCK.next);
    const goesBack = taken !== 0 && blocks.pcOf(taken) < blocks.pcOf(next);
    return goesBack === (index === 1) ? next : taken;
  }

  private connect(): void {
    const { order, entries, firstSources, lastSources, first, end } = this;
    for (let rank = first; rank < end; rank++) {
      entries[rank] = lastSources[rank] = -1;
      firstSources[rank] = end;
    }
    for (let rank = first; rank < end; rank++) {
      for (let index = 0; index < MAX_SUCCESSORS; index++) {
        const next = this.rankOf(this.successorOf(order[rank], index));
        if (next < 0) continue;
        firstSources[next] = Math.min(firstSources[next], rank);
        lastSources[next] = rank;
        // A call may be given up, and then its return site is entered from outside.
        if (order[next] === this.blocks.get(order[rank], BLOCK.returnSite)) entries[next] = 0;
      }
    }
  }

  private findEntries(): void {
    const { blocks, entries, lastSources } = this;
    this.entryCount = 0;
    for (let rank = this.first; rank < this.end; rank++) {
      const block = this.order[rank];
      const isTarget = blocks.get(block, BLOCK.isTarget) === 1 || blocks.get(block, BLOCK.home) === block;
      if (entries[rank] < 0 && !isTarget && lastSources[rank] >= 0 && lastSources[rank] < rank) continue;
      entries[rank] = this.entryCount;
      this.entryRanks[this.entryCount++] = rank;
    }
  }

  private measure(rank: number): void {
    const { entries, reserves } = this;
    let onward = 0;
    for (let index = 0; index < MAX_SUCCESSORS; index++) {
      const next = this.rankOf(this.successorOf(this.order[rank], index));
      if (next >= 0 && entries[next] < 0) onward = Math.max(onward, reserves[next]);
    }
    reserves[rank] = this.blocks.get(this.order[rank], BLOCK.length) + onward;
    let last = rank;
    while (last < this.lastSources[rank] && entries[last + 1] < 0 && this.firstSources[last + 1] >= rank) last++;
    this.loopEnds[rank] = last === this.lastSources[rank] ? last : -1;
  }
}
