import { termOf } from '../../jit/frontend/tables.js';

/** The words of the decoding tables. Equal runs of them are kept once. */
export class Words {
  /** No run starts at 0, so that a term is never 0. */
  readonly all: number[] = [0];
  private readonly places = new Map<string, number>();

  place(values: readonly number[]): number {
    const key = values.join();
    if (!this.places.has(key)) {
      this.places.set(key, this.all.length);
      for (const value of values) this.all.push(value | 0);
    }
    return this.places.get(key) as number;
  }

  /** A term that gives what a function does for each value of some neighbouring bits. */
  term(low: number, width: number, entryOf: (bits: number) => number): number {
    return termOf(this.place(Array.from({ length: 2 ** width }, (_, bits) => entryOf(bits))), low, width);
  }

  /** The same as a node of the tree, where one that decides nothing is left out. */
  node(low: number, width: number, childOf: (bits: number) => number): number {
    const children = Array.from({ length: 2 ** width }, (_, bits) => childOf(bits));
    return children.every((child) => child === children[0])
      ? children[0]
      : this.term(low, width, (bits) => children[bits]);
  }
}
