import { termOf } from '../../jit/frontend/tables.js';
import type { Field } from '../../src/isa/bit-pattern.js';

/** The most bits that a node looks at. */
export const NODE_BITS = 7;

/** The words of the decoding tables. Equal runs of them are kept once. */
export class Words {
  /** No run starts at 0, so that a term is never 0. */
  private readonly all: number[] = [0];
  private readonly places = new Map<string, number>();

  get bytes(): Uint8Array {
    return new Uint8Array(Int32Array.from(this.all).buffer);
  }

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

  /** Nodes of at most so many bits, which lead to a child for each value of a field. */
  byField(field: Field, childOf: (value: number) => number, most: number = NODE_BITS): number {
    const byBits = ([piece, ...later]: Field['pieces'], value: number): number => {
      if (!piece) return childOf(value);
      const width = Math.min(piece.width, most);
      const others = width < piece.width ? [{ low: piece.low, width: piece.width - width }, ...later] : later;
      return this.node(piece.low + piece.width - width, width, (bits) => byBits(others, (value << width) | bits));
    };
    return byBits(field.pieces, 0);
  }
}
