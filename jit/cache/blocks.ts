// The build compiles what the decoder and the paster use of this to WebAssembly, so it keeps all its state in the buffer.
import { PAGE_SHIFT, PAGE_SIZE, PAGE_WORDS } from '../../src/core/addresses.js';
import { ARENA } from '../../src/core/arena.js';
import type { Cpu } from '../../src/core/cpu.js';
import {
  ACCESS,
  BLOCK,
  BLOCK_WORDS,
  DECODING_TABLES,
  ENDINGS,
  FIRST_RECORD,
  HEADER,
  KNOWN_TARGETS,
  MAX_BLOCK_LENGTH,
  PAGE,
  PAGE_BUCKET_COUNT,
  PAGE_BUCKETS,
  TARGET_SLOTS,
} from '../runtime/records.js';
import { JUMP_TARGET } from '../runtime/scratch.js';
import type { ModeKeys } from './mode-keys.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const TARGET_WORD = JUMP_TARGET / 4;
const TARGETS_WORD = KNOWN_TARGETS / 4;
const BUCKETS_WORD = PAGE_BUCKETS / 4;
/** More than one turn of the run loop ever needs. */
const MARGIN = 1 << 21;
/** A jump through a register that goes no further than this is taken for one through a table, within its function. */
const NEAR_JUMP = 1 << 16;

/** The records of all blocks, and the way from an address to its block. They lie in the buffer, and are no garbage. */
export class Blocks {
  readonly words: Int32Array;
  /** Told of each block that is about to be forgotten. */
  onForget: (block: number) => void = () => {};

  constructor(cpu: Cpu) {
    const words = cpu.elements(Int32Array, 0, ARENA.end / 4);
    this.words = words;
    // An earlier engine may have left its own, and the closures of a block that it never finished.
    if (words[HEADER.end] !== 0) {
      words.fill(0, ARENA.decoded / 4, words[HEADER.end] / 4 + 2 * PAGE_WORDS);
      words.fill(0, words[HEADER.limit] / 4, DECODING_TABLES / 4);
      words.fill(0, HEADER.end, HEADER.decoded + 1);
    }
    words[HEADER.end] = FIRST_RECORD;
    words[HEADER.limit] = DECODING_TABLES;
    // An empty slot of the known targets gives this. Its pc is a tag alone, and a branch drops tags.
    this.set(this.allocate(BLOCK_WORDS), BLOCK.pc + 1, 1 << 24);
  }

  get isFull(): boolean {
    return this.words[HEADER.end] > this.words[HEADER.limit] - MARGIN;
  }

  /** The place of the words that `allocate` gives next. They are zero. */
  get end(): number {
    return this.words[HEADER.end];
  }

  allocate(count: number): number {
    const start = this.words[HEADER.end];
    this.words[HEADER.end] = start + 4 * (count + (count & 1));
    return start;
  }

  /** The same from the other end of the room, for records that are made while closures are being written. */
  allocateApart(count: number): number {
    this.words[HEADER.limit] -= 4 * count;
    return this.words[HEADER.limit];
  }

  get(record: number, field: number): number {
    return this.words[(record >> 2) + field];
  }

  set(record: number, field: number, value: number): void {
    this.words[(record >> 2) + field] = value;
  }

  /** The address at which a block or a page starts. */
  pcOf(record: number): number {
    const low = this.words[(record >> 2) + BLOCK.pc];
    const high = this.words[(record >> 2) + BLOCK.pc + 1];
    return high === 0 && low >= 0 ? low : high * 2 ** 32 + (low >>> 0);
  }

  /** The record of the page that an address is in, or 0. A misaligned address counts as on a page of its own. */
  private knownPage(pc: number): number {
    const start = pc - (pc & (PAGE_SIZE - 4));
    let page = this.words[BUCKETS_WORD + ((pc >>> PAGE_SHIFT) & (PAGE_BUCKET_COUNT - 1))];
    while (page !== 0 && this.pcOf(page) !== start) page = this.words[(page >> 2) + PAGE.next];
    return page;
  }

  pageOf(pc: number): number {
    return this.knownPage(pc) || this.createPage(pc);
  }

  private createPage(pc: number): number {
    const { words } = this;
    const page = this.create(pc - (pc & (PAGE_SIZE - 4)), PAGE.blocks + PAGE_WORDS);
    const bucket = BUCKETS_WORD + ((pc >>> PAGE_SHIFT) & (PAGE_BUCKET_COUNT - 1));
    this.set(page, PAGE.next, words[bucket]);
    this.set(page, PAGE.earlier, words[HEADER.latestPage]);
    words[bucket] = words[HEADER.latestPage] = page;
    words[HEADER.pages]++;
    return page;
  }

  /** The first block at an address. Those for other modes follow from it. */
  at(pc: number): number {
    const cell = ((this.knownPage(pc) || this.createPage(pc)) >> 2) + PAGE.blocks + ((pc >> 2) & (PAGE_WORDS - 1));
    if (this.words[cell] === 0) this.words[cell] = this.create(pc, BLOCK_WORDS);
    return this.words[cell];
  }

  /** The block at an address for the current mode, or 0 if there is none yet. */
  find(pc: number, keys: ModeKeys): number {
    const page = this.knownPage(pc);
    let block = page && this.get(page, PAGE.blocks + ((pc >> 2) & (PAGE_WORDS - 1)));
    while (block !== 0 && !keys.isCurrent(this.get(block, BLOCK.key))) block = this.get(block, BLOCK.otherMode);
    return block;
  }

  /** A block if it is for the current mode, and otherwise the one at its address that is, or that will be. */
  inMode(first: number, keys: ModeKeys): number {
    let block = first;
    for (; !keys.isCurrent(this.get(block, BLOCK.key)); block = this.get(block, BLOCK.otherMode)) {
      if (this.get(block, BLOCK.otherMode) !== 0) continue;
      const other = this.create(this.pcOf(block), BLOCK_WORDS);
      this.set(block, BLOCK.otherMode, other);
      this.adopt(other, this.get(block, BLOCK.home));
      // A driver goes straight to it.
      this.set(other, BLOCK.isTarget, 1);
    }
    return block;
  }

  /** A record that has nothing but its address. */
  private create(pc: number, size: number): number {
    const record = this.allocate(size);
    this.words[(record >> 2) + BLOCK.pc] = pc;
    if (pc >>> 0 !== pc) this.words[(record >> 2) + BLOCK.pc + 1] = Math.floor(pc / 2 ** 32);
    return record;
  }

  /** The nearest block for the current mode that holds an address, or 0. */
  holding(pc: number, keys: ModeKeys): number {
    const index = (pc >> 2) & (PAGE_WORDS - 1);
    const cell = (this.pageOf(pc) >> 2) + PAGE.blocks + index;
    for (let back = 0; back <= index && back < MAX_BLOCK_LENGTH; back++) {
      for (let block = this.words[cell - back]; block !== 0; block = this.get(block, BLOCK.otherMode))
        if (this.get(block, BLOCK.length) > back && keys.isCurrent(this.get(block, BLOCK.key))) return block;
    }
    return 0;
  }

  /** Makes a block a part of the guest function that starts at `home`, unless it is another's already. */
  adopt(block: number, home: number): void {
    const { words } = this;
    const own = words[(block >> 2) + BLOCK.home];
    if (own !== 0) {
      if (own !== home) words[(block >> 2) + BLOCK.isTarget] = 1;
      return;
    }
    words[(block >> 2) + BLOCK.home] = home;
    if (block === home) return;
    words[(block >> 2) + BLOCK.sibling] = words[(home >> 2) + BLOCK.sibling];
    words[(home >> 2) + BLOCK.sibling] = block;
  }

  /** Where the latest branch to a register goes, if one has gone there before and is remembered. Otherwise 0. */
  knownTarget(): number {
    const { words } = this;
    const block = FIRST_RECORD + words[TARGETS_WORD + ((words[TARGET_WORD] >> 2) & (TARGET_SLOTS - 1))];
    const pc = (block >> 2) + BLOCK.pc;
    return words[pc] === words[TARGET_WORD] && words[pc + 1] === words[TARGET_WORD + 1] ? block : 0;
  }

  /** Finds and remembers where a block's branch to a register goes. 0 if that is beyond all memory, or there is no room. */
  newTarget(from: number): number {
    if (this.words[TARGET_WORD + 1] >>> 16 !== 0 || this.isFull) return 0;
    // The target lies in the buffer as a record's address does.
    const pc = this.pcOf(JUMP_TARGET);
    const target = this.at(pc);
    this.words[TARGETS_WORD + ((pc >> 2) & (TARGET_SLOTS - 1))] = target - FIRST_RECORD;
    this.set(target, BLOCK.isTarget, 1);
    if (this.get(from, BLOCK.ending) === ENDINGS.indirectJump && Math.abs(pc - this.pcOf(from)) <= NEAR_JUMP)
      this.adopt(target, this.get(from, BLOCK.home));
    return target;
  }

  /** How often a block has run where that is counted. */
  visitsOf(block: number): number {
    return (this.get(block, BLOCK.granted) - this.get(block, BLOCK.countdown)) >>> 0;
  }

  /** Lets a block run so many more times before the dispatcher sees it again. */
  grant(block: number, visits: number): void {
    this.set(block, BLOCK.granted, this.visitsOf(block) + visits);
    this.set(block, BLOCK.countdown, visits);
  }

  /** Has the decoder see a block again when it is next reached. Other blocks go on pointing to its record. */
  forget(block: number): void {
    if (this.get(block, BLOCK.ending) === ENDINGS.undecoded) return;
    this.onForget(block);
    this.grant(block, 0);
    this.set(block, BLOCK.ending, ENDINGS.undecoded);
    this.set(block, BLOCK.length, 0);
  }

  /** Forgets the blocks that hold any of a range. It costs the smaller of the range and of all pages of code. */
  invalidate(start: number, end: number): void {
    if ((end - start) / PAGE_SIZE < this.words[HEADER.pages]) {
      for (let pc = start - (start % PAGE_SIZE); pc < end; pc += PAGE_SIZE)
        this.invalidateIn(this.knownPage(pc), start, end);
    } else {
      for (let page = this.words[HEADER.latestPage]; page !== 0; page = this.get(page, PAGE.earlier))
        this.invalidateIn(page, start, end);
    }
  }

  private invalidateIn(page: number, start: number, end: number): void {
    if (page === 0) return;
    const first = Math.max(Math.floor((start - this.pcOf(page)) / 4), 0);
    const last = Math.min((end - this.pcOf(page)) / 4, PAGE_WORDS);
    if (first >= last) return;
    this.set(page, PAGE.access, ACCESS.unknown);
    for (let at = Math.max(first - MAX_BLOCK_LENGTH, 0); at < last; at++) {
      for (let block = this.get(page, PAGE.blocks + at); block !== 0; block = this.get(block, BLOCK.otherMode))
        if (at + Math.max(this.get(block, BLOCK.length), 1) > first) this.forget(block);
    }
  }
}
