import { PAGE_SIZE } from '../../src/core/addresses.js';
import { ARENA } from '../../src/core/arena.js';
import type { Cpu } from '../../src/core/cpu.js';
import {
  BLOCK,
  BLOCK_WORDS,
  ENDINGS,
  FIRST_RECORD,
  KNOWN_TARGETS,
  MAX_BLOCK_LENGTH,
  RECORDS_END,
  TARGET_SLOTS,
} from '../runtime/records.js';
import { JUMP_TARGET } from '../runtime/scratch.js';
import type { ModeKeys } from './mode-keys.js';

// V8 folds a module's own constants, but loads and divides an imported one each time.
const END_WORD = RECORDS_END / 4;
const TARGET_WORD = JUMP_TARGET / 4;
const TARGETS_WORD = KNOWN_TARGETS / 4;
const PAGE_WORDS = PAGE_SIZE / 4;
/** More than one turn of the run loop ever needs. */
const MARGIN = 1 << 20;

/** The pages of a range that a map has, by their numbers. It costs the smaller of the two. */
export function pagesIn<Page>(pages: ReadonlyMap<number, Page>, start: number, end: number): [number, Page][] {
  const [first, last] = [Math.floor(start / PAGE_SIZE), Math.floor((end - 1) / PAGE_SIZE)];
  if (last - first >= pages.size) return [...pages].filter(([number]) => number >= first && number <= last);
  const found: [number, Page][] = [];
  for (let number = first; number <= last; number++)
    if (pages.has(number)) found.push([number, pages.get(number) as Page]);
  return found;
}

/** The records of all blocks, and the way from an address to its block. They lie in the buffer, and are no garbage. */
export class Blocks {
  readonly words: Int32Array;
  /** Told of each block that is about to be forgotten. */
  onForget: (block: number) => void = () => {};
  /** For each page of addresses, the word at which its index starts. That has the block, if any, for each address. */
  private readonly indexes: Map<number, number> = new Map();
  private latestStart = -1;
  private latestIndex = 0;

  constructor(cpu: Cpu) {
    this.words = cpu.elements(Int32Array, 0, ARENA.end / 4);
    // An earlier engine may have left its own, and the closures of a block that it never finished.
    if (this.words[END_WORD] !== 0) this.words.fill(0, ARENA.decoded / 4, this.words[END_WORD] / 4 + 2 * PAGE_WORDS);
    this.words[END_WORD] = FIRST_RECORD;
    // An empty slot of the known targets gives this. Its pc is a tag alone, and a branch drops tags.
    this.set(this.allocate(BLOCK_WORDS), BLOCK.pc + 1, 1 << 24);
  }

  get isFull(): boolean {
    return this.words[END_WORD] > ARENA.end - MARGIN;
  }

  /** The place of the words that `allocate` gives next. They are zero. */
  get end(): number {
    return this.words[END_WORD];
  }

  allocate(count: number): number {
    const start = this.words[END_WORD];
    this.words[END_WORD] = start + 4 * (count + (count & 1));
    return start;
  }

  get(block: number, field: number): number {
    return this.words[(block >> 2) + field];
  }

  set(block: number, field: number, value: number): void {
    this.words[(block >> 2) + field] = value;
  }

  pcOf(block: number): number {
    const low = this.words[(block >> 2) + BLOCK.pc];
    const high = this.words[(block >> 2) + BLOCK.pc + 1];
    return high === 0 && low >= 0 ? low : high * 2 ** 32 + (low >>> 0);
  }

  /** The word that holds the block of an address. Those of the following addresses in its page come after it. */
  cellOf(pc: number): number {
    const start = pc - (pc & (PAGE_SIZE - 4));
    if (start !== this.latestStart) {
      // A misaligned address counts as on a page of its own.
      const page = start / PAGE_SIZE;
      this.latestStart = start;
      this.latestIndex = this.indexes.get(page) ?? 0;
      if (this.latestIndex === 0) {
        this.latestIndex = this.allocate(PAGE_WORDS) >> 2;
        this.indexes.set(page, this.latestIndex);
      }
    }
    return this.latestIndex + ((pc >> 2) & (PAGE_WORDS - 1));
  }

  /** The first block at an address. Those for other modes follow from it. */
  at(pc: number): number {
    const cell = this.cellOf(pc);
    if (this.words[cell] === 0) this.words[cell] = this.create(pc);
    return this.words[cell];
  }

  /** The block at an address for the current mode, or 0 if there is none yet. */
  find(pc: number, keys: ModeKeys): number {
    let block = this.words[this.cellOf(pc)];
    while (block !== 0 && !keys.isCurrent(this.get(block, BLOCK.key))) block = this.get(block, BLOCK.otherMode);
    return block;
  }

  /** A block if it is for the current mode, and otherwise the one at its address that is, or that will be. */
  inMode(first: number, keys: ModeKeys): number {
    let block = first;
    for (; !keys.isCurrent(this.get(block, BLOCK.key)); block = this.get(block, BLOCK.otherMode)) {
      if (this.get(block, BLOCK.otherMode) !== 0) continue;
      const other = this.create(this.pcOf(block));
      this.set(block, BLOCK.otherMode, other);
      this.adopt(other, this.get(block, BLOCK.home));
      // A driver goes straight to it.
      this.set(other, BLOCK.isTarget, 1);
    }
    return block;
  }

  /** A block that is not decoded yet, and that no address leads to. */
  private create(pc: number): number {
    const block = this.allocate(BLOCK_WORDS);
    this.words[(block >> 2) + BLOCK.pc] = pc;
    if (pc >>> 0 !== pc) this.words[(block >> 2) + BLOCK.pc + 1] = Math.floor(pc / 2 ** 32);
    return block;
  }

  /** The nearest block for the current mode that holds an address, or 0. */
  holding(pc: number, keys: ModeKeys): number {
    const cell = this.cellOf(pc);
    const most = Math.min((pc >> 2) & (PAGE_WORDS - 1), MAX_BLOCK_LENGTH - 1);
    for (let back = 0; back <= most; back++) {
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

  /** Where the latest branch to a register goes, if `announce` has been told of that block. Otherwise 0. */
  knownTarget(): number {
    const { words } = this;
    const block = FIRST_RECORD + words[TARGETS_WORD + ((words[TARGET_WORD] >> 2) & (TARGET_SLOTS - 1))];
    const pc = (block >> 2) + BLOCK.pc;
    return words[pc] === words[TARGET_WORD] && words[pc + 1] === words[TARGET_WORD + 1] ? block : 0;
  }

  /** Lets branches to registers find a block. */
  announce(block: number): void {
    const slot = (this.get(block, BLOCK.pc) >> 2) & (TARGET_SLOTS - 1);
    this.words[TARGETS_WORD + slot] = block - FIRST_RECORD;
    this.set(block, BLOCK.isTarget, 1);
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

  /** Has a block decoded again when it is next reached. Other blocks go on pointing to its record. */
  forget(block: number): void {
    if (this.get(block, BLOCK.ending) === ENDINGS.undecoded) return;
    this.onForget(block);
    this.grant(block, 0);
    this.set(block, BLOCK.ending, ENDINGS.undecoded);
    this.set(block, BLOCK.length, 0);
  }

  /** Forgets the blocks that hold any of a range. */
  invalidate(start: number, end: number): void {
    for (const [page, index] of pagesIn(this.indexes, start, end)) {
      const first = Math.max(Math.floor(start / 4) - page * PAGE_WORDS, 0);
      const last = Math.min(end / 4 - page * PAGE_WORDS, PAGE_WORDS);
      for (let at = Math.max(first - MAX_BLOCK_LENGTH, 0); at < last; at++) {
        for (let block = this.words[index + at]; block !== 0; block = this.get(block, BLOCK.otherMode))
          if (at + Math.max(this.get(block, BLOCK.length), 1) > first) this.forget(block);
      }
    }
  }
}
