import type { Writer } from './sections.js';
import { ifKnown } from './symbols.js';

/** The fewest bytes that hold a value, at seven bits each. */
function sizeOf(value: bigint, isSigned: boolean): number {
  const fit = isSigned ? BigInt.asIntN : BigInt.asUintN;
  let size = 1;
  while (fit(7 * size, value) !== value) size++;
  return size;
}

/**
 * The LEB128 numbers of a source. One that is a distance to a later label can move that label by its own size, so
 * each starts at one byte, and the source is read again for as long as any has to grow.
 */
export class LebNumbers {
  private readonly sizes: number[] = [];
  private needs: (() => number)[] = [];

  /** The size of the next number in this reading, and how to write it. */
  add(evaluate: () => bigint, isSigned: boolean): [number, Writer] {
    const value = (): bigint => {
      const number = evaluate();
      return isSigned || number >= 0 ? number : BigInt.asUintN(64, number);
    };
    const index = this.needs.push(() => sizeOf(value(), isSigned)) - 1;
    this.sizes[index] ??= ifKnown(this.needs[index]) ?? 1;
    const write: Writer = (bytes) => {
      const number = value();
      for (let at = 0; at < bytes.length; at++) {
        bytes[at] = Number((number >> BigInt(7 * at)) & 127n) | (at < bytes.length - 1 ? 128 : 0);
      }
    };
    return [this.sizes[index], write];
  }

  /** Ends a reading, and says whether every number had room. */
  settle(): boolean {
    const needed = this.needs.map((need) => need());
    const hadRoom = needed.every((size, index) => size <= this.sizes[index]);
    for (const [index, size] of needed.entries()) this.sizes[index] = Math.max(size, this.sizes[index]);
    this.needs = [];
    return hadRoom;
  }
}
