import type { Cpu } from '../../src/core/cpu.js';
import { COUNTERS, COUNTERS_END } from '../runtime/scratch.js';

/** No block or region needs more. */
const MARGIN = 100_000;

/** The numbers of 64 bits that generated code adds to. A counter is known by its place. */
export class Counters {
  private readonly words: Uint32Array;
  private readonly settlers: ((total: number) => void)[] = [];

  constructor(cpu: Cpu) {
    this.words = cpu.elements(Uint32Array, 0, COUNTERS_END / 4);
  }

  /** New code is then left to the interpreter, which counts by itself. */
  get isFull(): boolean {
    return this.settlers.length > (COUNTERS_END - COUNTERS) / 8 - MARGIN;
  }

  /** `settle` is given its total in the end. Counters that are made one after another are neighbours. */
  create(settle: (total: number) => void): number {
    const place = COUNTERS + 8 * (this.settlers.push(settle) - 1);
    this.words[place >> 2] = this.words[(place >> 2) + 1] = 0;
    return place;
  }

  totalOf(place: number): number {
    return this.words[place >> 2] + 2 ** 32 * this.words[(place >> 2) + 1];
  }

  add(place: number, amount: number): void {
    const low = this.words[place >> 2] + amount;
    this.words[place >> 2] = low;
    if (low > 0xffffffff) this.words[(place >> 2) + 1]++;
  }

  settle(): void {
    for (const [index, settle] of this.settlers.entries()) settle(this.totalOf(COUNTERS + 8 * index));
  }
}
