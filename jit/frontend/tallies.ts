// The build compiles this to WebAssembly with the decoder, so that a profile costs cold code no call of JavaScript.
import type { Cpu } from '../../src/core/cpu.js';
import { isScalable, REGION_END, REGION_START } from '../../src/isa/classes.js';
import type { Blocks } from '../cache/blocks.js';
import {
  BUCKET_BITS,
  COUNTERS_END,
  ENTRY,
  ENTRY_WORDS,
  NOTE,
  noteOf,
  PROFILE,
  STATE,
  TALLY,
  TALLY_BUCKETS,
} from '../runtime/profile-records.js';
import {
  BLOCK,
  COUNTING_SLOTS,
  ENDINGS,
  GAUGE,
  isDirectEnding,
  MAX_BLOCK_LENGTH,
  SIZE_BITS,
  SIZE_MASK,
  WATCH,
} from '../runtime/records.js';
import { SEGMENTS, STREAMING_BYTES } from '../runtime/scratch.js';

const AT = PROFILE / 4;
/** No block or region needs more room. */
const MARGIN = 1 << 20;
/** Code that keeps changing at one address would make the search for an equal tally long. */
const MAX_SEARCH = 8;

/** What is asked of a profiler. */
export interface ProfilerQuestions {
  /** Puts the stretch that holds an address among the words at `PROFILE`. */
  findStretch(pc: number): void;
  /** Gives a set of `WATCH` for a word. It writes the gauge, if there is one, at the place of the closure. */
  watch(word: number, place: number): number;
}

/** New code is then left to the interpreter, which counts by itself. */
export const hasNoRoom = (words: Int32Array): boolean => words[AT + STATE.end] > COUNTERS_END - MARGIN;

/** The kind of note that follows an instruction in a stretch, or -1. The addresses count from the instruction's. */
export function kindAfter(ending: number, distance: number, start: number, end: number): number {
  if (ending === ENDINGS.call || ending === ENDINGS.indirectCall) return NOTE.call;
  if (ending === ENDINGS.return) return NOTE.return;
  if (ending === ENDINGS.indirectJump) return NOTE.jump;
  return end <= 4 || (isDirectEnding(ending) && (distance < start || distance >= end)) ? NOTE.leave : -1;
}

/** Gives each block its notes, and a tally: a copy of its words with their counters, which outlives the block. */
export class Tallies {
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;

  constructor(
    cpu: Cpu,
    private readonly blocks: Blocks,
    private readonly outside: ProfilerQuestions,
  ) {
    this.words = blocks.words;
    this.doubles = cpu.elements(Float64Array, 0, COUNTERS_END / 8);
  }

  /** How many instructions a block may have. It stays within one function. */
  begin(pc: number): number {
    const { doubles } = this;
    if (hasNoRoom(this.words)) return 0;
    if (pc < doubles[(AT + STATE.stretchStart) >> 1] || pc >= doubles[(AT + STATE.stretchEnd) >> 1])
      this.outside.findStretch(pc);
    return (Math.min(doubles[(AT + STATE.stretchEnd) >> 1] - pc + 3, 4 * MAX_BLOCK_LENGTH) / 4) | 0;
  }

  /** Gives a set of `WATCH` for the word that would have an index in the block, and its closure at a place. */
  add(word: number, index: number, place: number): number {
    const { words } = this;
    words[(words[AT + STATE.end] >> 2) + TALLY.entries + ENTRY_WORDS * index + ENTRY.word] = word;
    const watch = isScalable(word) ? this.outside.watch(word, place) : 0;
    if (!(watch & WATCH.isMarker)) return watch;
    if (word === REGION_START) return watch | WATCH.isLast;
    return index > 0 ? WATCH.isLeftOut : watch;
  }

  /** `first` and `last` are what `add` gave for those instructions, and `distance` is how far the last branches. */
  finish(block: number, first: number, last: number, distance: number): void {
    const { words, blocks, doubles } = this;
    const pc = blocks.pcOf(block);
    const length = blocks.get(block, BLOCK.length);
    const tally = this.tallyFor(pc, length);
    const owner = words[AT + STATE.stretchOwner];
    const start = doubles[(AT + STATE.stretchStart) >> 1] - pc;
    const end = doubles[(AT + STATE.stretchEnd) >> 1] - pc;
    const toLast = 4 * (length - 1);
    let before = words[AT + STATE.isChosen] !== 0 && start === 0 ? NOTE.enter : -1;
    if (first & WATCH.isMarker && words[tally + TALLY.entries + ENTRY.word] === REGION_END) before = NOTE.end;
    const after =
      last & WATCH.isLast
        ? NOTE.start
        : kindAfter(blocks.get(block, BLOCK.ending), distance, start - toLast, end - toLast);
    blocks.set(block, BLOCK.counter, 4 * tally);
    blocks.set(block, BLOCK.noteBefore, before < 0 ? 0 : noteOf(before, owner));
    blocks.set(block, BLOCK.noteAfter, after < 0 ? 0 : noteOf(after, owner));
    let closure = blocks.get(block, BLOCK.closures) >> 2;
    for (let index = 0; index < length; index++) {
      if (words[closure] >> SIZE_BITS === COUNTING_SLOTS.gauged)
        words[closure + GAUGE.counter] = 4 * (tally + TALLY.entries + ENTRY_WORDS * index);
      closure = (closure + ((words[closure] & SIZE_MASK) >> 2)) | 0;
    }
  }

  /** The first word of a tally for the words that have just been added. Code that is decoded again takes no more room. */
  private tallyFor(pc: number, length: number): number {
    const { words } = this;
    const fresh = words[AT + STATE.end] >> 2;
    const bucket = TALLY_BUCKETS / 4 + ((pc >> 2) & ((1 << BUCKET_BITS) - 1));
    this.doubles[(fresh + TALLY.pc) >> 1] = pc;
    words[fresh + TALLY.vl] = 128 * words[SEGMENTS / 4];
    words[fresh + TALLY.svl] = 8 * words[STREAMING_BYTES / 4];
    words[fresh + TALLY.owner] = words[AT + STATE.stretchOwner];
    words[fresh + TALLY.length] = length;
    for (let known = words[bucket], steps = 0; known !== 0 && steps < MAX_SEARCH; steps++) {
      if (this.areSame(known, fresh)) return known;
      known = words[known + TALLY.next];
    }
    words[fresh + TALLY.next] = words[bucket];
    words[fresh + TALLY.earlier] = words[AT + STATE.latestTally];
    words[bucket] = words[AT + STATE.latestTally] = fresh;
    words[AT + STATE.end] += 4 * (TALLY.entries + ENTRY_WORDS * length);
    // What was tried before may have left numbers there.
    words[fresh + TALLY.runs] = words[fresh + TALLY.runs + 1] = 0;
    for (let entry = fresh + TALLY.entries; 4 * entry < words[AT + STATE.end]; entry += ENTRY_WORDS)
      words[entry + ENTRY.lanes] = words[entry + ENTRY.lanes + 1] = words[entry + ENTRY.extra] = 0;
    return fresh;
  }

  private areSame(one: number, other: number): boolean {
    const { words } = this;
    for (let field = TALLY.pc; field <= TALLY.length; field++)
      if (words[one + field] !== words[other + field]) return false;
    for (let index = 0; index < words[one + TALLY.length]; index++) {
      const at = TALLY.entries + ENTRY_WORDS * index + ENTRY.word;
      if (words[one + at] !== words[other + at]) return false;
    }
    return true;
  }
}
