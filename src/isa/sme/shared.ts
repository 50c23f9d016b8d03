import { STREAMING, ZA_ON } from '../../core/layout.js';
import type { Details, Fields, Speller } from '../format.js';
import { SLICING } from '../lists.js';
import { sizeLetter } from '../spellers.js';

export const ON_ZA = { feature: 'sme', needs: STREAMING | ZA_ON } as const;

export const SME_SPELLERS: Readonly<Record<string, Speller>> = {
  Tile: ({ esize }, tile) => `za${tile}.${sizeLetter(esize)}`,
  Slices: ({ esize, slicing }, tile) => `za${tile}${slicing === SLICING.vertical ? 'v' : 'h'}.${sizeLetter(esize)}`,
  /** The last offset of a range that starts at an operand. */
  Last: ({ vectors, rows, slicing }, first) => first + (slicing === SLICING.group ? rows : vectors) - 1,
};

type SliceField = 'v' | 'select' | 'place';

/**
 * The operands of so many slices of a tile. The field `place` has the tile's number above the offset. The wider the
 * elements, the more of its bits are the tile's.
 */
export function slices<Name extends string>(
  sizeOf: (fields: Fields<Name>) => number,
  vectors = 1,
): NonNullable<Details<Name | SliceField>['operands']> {
  const offsetsOf = (f: Fields<Name>): number => Math.max(128 / sizeOf(f) / vectors, 1);
  return {
    esize: sizeOf,
    vectors,
    slicing: (f) => (f.v ? SLICING.vertical : SLICING.horizontal),
    s: (f) => 12 + f.select,
    tile: (f) => Math.floor(f.place / offsetsOf(f)),
    slice: (f) => (f.place % offsetsOf(f)) * vectors,
  };
}
