import { Z_STRIDE } from '../../src/core/layout.js';
import type { Node } from '../ir/node.js';

/** A vector that lies outside the Z registers. That of a `column` has its elements, of so many bytes, in the rows of a tile. */
export class ArrayVector {
  constructor(
    readonly offset: number,
    readonly base: Node,
    readonly column: number = 0,
  ) {}

  /** How far one of its bytes lies from the first. */
  distanceOf(byte: number): number {
    const { column } = this;
    return column === 0 ? byte : (byte - (byte % column)) * Z_STRIDE + (byte % column);
  }
}
