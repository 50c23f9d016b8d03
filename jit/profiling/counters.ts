import type { Cpu } from '../../src/core/cpu.js';
import { isArrayTransfer } from '../../src/isa/classes.js';
import { hasNoRoom } from '../frontend/tallies.js';
import { COUNTERS, COUNTERS_END, ENTRY, ENTRY_WORDS, PROFILE, STATE, TALLY } from '../runtime/profile-records.js';

const AT = PROFILE / 4;

/** Is told what has been counted for one instruction. The same one may come several times. */
export type CountVisitor = (owner: number, pc: number, word: number, vl: number, count: number, lanes: number) => void;

/** The numbers of 64 bits that generated code adds to: those of regions, and those in the tallies of blocks. Each is known by its place. */
export class Counters {
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;
  private readonly settlers: Map<number, (total: number) => void> = new Map();

  /** It clears all that an earlier profiler has left in the buffer. */
  constructor(cpu: Cpu) {
    this.words = cpu.elements(Int32Array, 0, COUNTERS_END / 4);
    this.doubles = cpu.elements(Float64Array, 0, COUNTERS_END / 8);
    if (this.words[AT + STATE.end] !== 0) this.words.fill(0, AT, COUNTERS / 4);
    this.words[AT + STATE.end] = COUNTERS;
  }

  get isFull(): boolean {
    return hasNoRoom(this.words);
  }

  /** `settle` is given its total in the end. Counters that are made one after another are neighbours. */
  create(settle: (total: number) => void): number {
    const place = this.words[AT + STATE.end];
    this.words[AT + STATE.end] += 8;
    this.words[place >> 2] = this.words[(place >> 2) + 1] = 0;
    this.settlers.set(place, settle);
    return place;
  }

  totalOf(place: number): number {
    const low = this.words[place >> 2];
    const high = this.words[(place >> 2) + 1];
    return high === 0 && low >= 0 ? low : (low >>> 0) + 2 ** 32 * high;
  }

  add(place: number, amount: number): void {
    const low = (this.words[place >> 2] >>> 0) + amount;
    this.words[place >> 2] = low;
    if (low > 0xffffffff) this.words[(place >> 2) + 1]++;
  }

  /** Counts some instructions of a block that has stopped part of the way, or takes their counts back. */
  correct(tally: number, from: number, to: number, change: number): void {
    for (let index = from; index < to; index++)
      this.words[(tally >> 2) + TALLY.entries + ENTRY_WORDS * index + ENTRY.extra] += change;
  }

  settle(): void {
    for (const [place, settle] of this.settlers) settle(this.totalOf(place));
  }

  /** Goes through the tallies of all functions, or of some. */
  visitTallies(visit: CountVisitor, owners?: ReadonlySet<number>): void {
    const { words } = this;
    for (let tally = words[AT + STATE.latestTally]; tally !== 0; tally = words[tally + TALLY.earlier])
      if (owners?.has(words[tally + TALLY.owner]) ?? true) this.visitTally(tally, visit);
  }

  private visitTally(tally: number, visit: CountVisitor): void {
    const { words } = this;
    const runs = this.totalOf(4 * tally);
    const pc = this.doubles[(tally + TALLY.pc) >> 1];
    for (let index = 0; index < words[tally + TALLY.length]; index++) {
      const entry = tally + TALLY.entries + ENTRY_WORDS * index;
      const count = runs + words[entry + ENTRY.extra];
      if (count === 0) continue;
      const word = words[entry + ENTRY.word];
      const vl = words[tally + (isArrayTransfer(word) ? TALLY.svl : TALLY.vl)];
      visit(words[tally + TALLY.owner], pc + 4 * index, word, vl, count, this.totalOf(4 * entry));
    }
  }
}
