import { SP, X_OFFSET, ZR } from '../../src/core/layout.js';
import { LOCALS, OPS, type Writer } from './writer.js';

/** It takes what is written to the zero register. */
const DISCARDED = SP + 1;

/** A register's bit in a set, by its offset. The zero register has none, since its local is always right. */
export function bitOf(offset: number): number {
  const n = (offset - X_OFFSET) >> 3;
  return n < ZR ? 1 << n : n === SP ? 1 << ZR : 0;
}

function offsetOfLowest(set: number): number {
  const bit = 31 - Math.clz32(set & -set);
  return X_OFFSET + 8 * (bit === ZR ? SP : bit);
}

/** Keeps general registers in locals. They go back to the CPU's state before anything that may leave, or look there. */
export class Registers {
  /** The sets of those whose locals are up to date, and of those that are so nowhere else. */
  held = 0;
  changed = 0;
  /** How many have a local. */
  count = 0;
  private readonly locals: Uint8Array = new Uint8Array(DISCARDED + 1);

  constructor(private readonly out: Writer) {}

  start(): void {
    this.count = this.changed = 0;
    for (let n = 0; n <= DISCARDED; n++) this.locals[n] = 0;
  }

  localOf(offset: number): number {
    const n = Math.min((offset - X_OFFSET) >> 3, DISCARDED);
    if (this.locals[n] === 0) this.locals[n] = LOCALS.registers + this.count++;
    return this.locals[n];
  }

  /** Loads those of a set that are not in their locals. */
  hold(set: number): void {
    for (let rest = set & ~this.held; rest !== 0; rest &= rest - 1) {
      const offset = offsetOfLowest(rest);
      this.out.load(OPS.i64Load, offset);
      this.out.set(this.localOf(offset));
    }
    this.held |= set;
  }

  writeBack(): void {
    for (let rest = this.changed; rest !== 0; rest &= rest - 1) {
      const offset = offsetOfLowest(rest);
      this.out.store(OPS.i64Store, offset, this.localOf(offset));
    }
    this.changed = 0;
  }
}
