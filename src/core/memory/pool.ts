import { PAGE_SHIFT, PAGE_SIZE, PAGE_WORDS, type Span } from '../addresses.js';
import type { Arena } from '../arena.js';
import { Code } from './code.js';
import { SpanTree } from './span-tree.js';
import { Tlb } from './tlb.js';

/** The buffer is lent out, and files are read, 16 pages at a time. */
export const CHUNK_SIZE = 1 << 16;

export const chunkOf = (position: number): number => position - (position & (CHUNK_SIZE - 1));
/** The bit of a page in the masks of its chunk. */
export const bitOf = (position: number): number => 1 << ((position >>> PAGE_SHIFT) & 15);

/** So many places are tried for a chunk before any is taken, and so many chunks are looked at for one to push out. */
const TRIES = 12;

/** Whose pages a chunk holds. */
export interface Tenant {
  /** Takes a chunk's pages out of the buffer, and keeps what they hold. */
  evict(chunk: Chunk): void;
}

/** Some neighbouring pages of one tenant, while they have a place in the buffer. Its masks have a bit for each page. */
export class Chunk {
  readonly end: number;
  /** The page holds what it should, may have been written since it was last saved, or has a live array on it. */
  present = 0;
  changed = 0;
  pinned = 0;
  /** The page has an array on it that is no longer the guest's, so its place must be given to nothing else. */
  retired = 0;
  /** What is added to its positions to give each of the addresses under which the TLB may know it. */
  readonly aliases: Set<number> = new Set();

  constructor(
    readonly tenant: Tenant,
    readonly start: number,
    readonly place: number,
  ) {
    this.end = start + CHUNK_SIZE;
  }

  placeOf(position: number): number {
    return this.place + position - this.start;
  }

  /** The mask of the pages that lie in a range. */
  maskOf(start: number, end: number): number {
    const below = (position: number): number =>
      (1 << Math.ceil(Math.min(Math.max(position - this.start, 0), CHUNK_SIZE) / PAGE_SIZE)) - 1;
    return below(end) & ~below(start);
  }

  /** The positions of the pages in a mask. */
  pages(mask: number): number[] {
    const positions: number[] = [];
    for (let rest = mask; rest !== 0; rest &= rest - 1)
      positions.push(this.start + PAGE_SIZE * (31 - Math.clz32(rest & -rest)));
    return positions;
  }
}

export function isZero(words: Int32Array, start = 0): boolean {
  for (let index = start; index < start + PAGE_WORDS; index++) if (words[index] !== 0) return false;
  return true;
}

/** The part of the buffer that holds guest pages, for all processes and files. When it is full, chunks take turns. */
export class Pool {
  readonly tlb: Tlb;
  readonly code: Code;
  /** The parts that are set aside for live arrays. Other chunks may use them until then. */
  readonly windows: SpanTree<Span> = new SpanTree();
  /** Changes whenever a live array may have lost its pages. */
  generation = 0;
  /** While generated code holds places, no chunk may be pushed out. */
  isFrozen = false;
  /** Its chunks are the last to be pushed out. */
  favoured: Tenant | undefined = undefined;
  private readonly chunks: (Chunk | undefined)[];
  private free: number;
  private hand = 0;
  /** For each chunk of the buffer, the pages that may hold more than zeros. */
  private readonly soiled: Uint16Array;
  private seeds = 0;
  private readonly spareSeeds: number[] = [];

  constructor(readonly arena: Arena) {
    this.tlb = new Tlb(arena.words);
    this.code = new Code(arena.words);
    this.free = (arena.buffer.byteLength - arena.poolStart) / CHUNK_SIZE;
    this.chunks = new Array(this.free);
    this.soiled = new Uint16Array(arena.buffer.byteLength / CHUNK_SIZE);
  }

  /** Each tenant has a seed, which decides where its chunks go. Seeds are used again, so that the host's pages are. */
  takeSeed(): number {
    return this.spareSeeds.pop() ?? this.seeds++;
  }

  returnSeed(seed: number): void {
    this.spareSeeds.push(seed);
  }

  chunkAt(place: number): Chunk | undefined {
    return this.chunks[Math.floor((place - this.arena.poolStart) / CHUNK_SIZE)];
  }

  /**
   * A place for the chunk at a position. Neighbours try neighbouring places in the same order, so they mostly end up
   * side by side, and an access that spans two needs no special care. The golden ratio keeps tenants far apart.
   */
  findPlace(start: number, seed: number): number | undefined {
    const { chunks } = this;
    const slotOf = (turn: number): number =>
      (start / CHUNK_SIZE + Math.floor(chunks.length * ((0.618034 * seed + 0.414214 * turn) % 1))) % chunks.length;
    for (let turn = 0; turn < TRIES; turn++) {
      const chunk = chunks[slotOf(turn)];
      if (!chunk || (this.free === 0 && chunk.tenant !== this.favoured && this.pushOut(chunk)))
        return this.placeOf(slotOf(turn));
    }
    if (this.free === 0 && this.isFrozen) return undefined;
    for (let turn = 0; turn < chunks.length + TRIES; turn++) {
      this.hand = (this.hand + 1) % chunks.length;
      const chunk = chunks[this.hand];
      if (!chunk || (this.free === 0 && (turn >= TRIES || chunk.tenant !== this.favoured) && this.pushOut(chunk)))
        return this.placeOf(this.hand);
    }
    return undefined;
  }

  add(chunk: Chunk): void {
    this.chunks[(chunk.place - this.arena.poolStart) / CHUNK_SIZE] = chunk;
    this.free--;
  }

  remove(chunk: Chunk): void {
    this.chunks[(chunk.place - this.arena.poolStart) / CHUNK_SIZE] = undefined;
    this.free++;
  }

  /** Makes the TLB stop all accesses to some pages of a chunk, or only writes. */
  close(chunk: Chunk, mask: number, readsToo: boolean): void {
    if (mask === 0) return;
    const start = chunk.start + PAGE_SIZE * (31 - Math.clz32(mask & -mask));
    const end = chunk.start + PAGE_SIZE * (32 - Math.clz32(mask));
    for (const alias of chunk.aliases) this.tlb.close(start + alias, end + alias, readsToo);
    if (readsToo && (chunk.present & ~mask) === 0) chunk.aliases.clear();
  }

  /** A live view of the page at a place. */
  page(place: number): Int32Array {
    return this.arena.words.subarray(place / 4, place / 4 + PAGE_WORDS);
  }

  /** Comes before anything is written to the page at a place. */
  soil(place: number): void {
    this.soiled[place >>> 16] |= bitOf(place);
  }

  /** It does not write to a page that the host has not had to provide yet. */
  zero(place: number): void {
    const { words } = this.arena;
    if (this.soiled[place >>> 16] & bitOf(place) && !isZero(words, place / 4))
      words.fill(0, place / 4, place / 4 + PAGE_WORDS);
    this.soiled[place >>> 16] &= ~bitOf(place);
  }

  private placeOf(slot: number): number {
    return this.arena.poolStart + slot * CHUNK_SIZE;
  }

  /** The current space's code stays, since it may be in the middle of being translated. */
  private pushOut(chunk: Chunk): boolean {
    if (this.isFrozen || (chunk.pinned | chunk.retired) !== 0) return false;
    if (chunk.pages(chunk.present).some((page) => this.code.isFetched(chunk.placeOf(page), PAGE_SIZE))) return false;
    chunk.tenant.evict(chunk);
    return true;
  }
}
