// Lanes that each pick an element of a vector register.
import { Z_STRIDE } from '../../../../src/core/layout.js';
import { splitOffset } from '../../../ir/arithmetic.js';
import { load } from '../../../ir/bits.js';
import { is, type Node, placeOf, same } from '../../../ir/node.js';
import { ZERO } from '../../../ir/ranges.js';
import { column, everyLane, type Rule } from './packer.js';
import { shuffle } from './shuffles.js';
import * as v from './vectors.js';

const isRow = ({ op, args }: Node): boolean => op === 'shiftLeft' && is(args[1], Math.log2(Z_STRIDE));

/** Neighbours are one load. Otherwise a swizzle looks in 16 bytes, so it pays while there are fewer of those than lanes. */
export const lookedUp: Rule = (packer, lanes, bits, first) => {
  const place = placeOf(first);
  const isAlike = everyLane(lanes, (lane) => placeOf(lane).isIndexed && placeOf(lane).offset === place.offset);
  if (!isAlike || 8 * first.size !== bits) return undefined;
  const [common, start] = splitOffset(place.base);
  const isInTurn = (lane: Node | undefined, index: number): boolean => {
    const [rest, offset] = lane ? splitOffset(lane.args[0]) : [];
    return rest === common && offset === start + index * first.size;
  };
  if (lanes.length > 1 && lanes.every(isInTurn)) return packer.loadVector(place);
  // In a form, each place starts from the register's own.
  const isOpen = place.base.op === 'add' && isRow(place.base.args[0]);
  const row = isOpen ? place.base.args[0] : ZERO;
  const bases = column(lanes, 0);
  if (isOpen && !everyLane(bases, ({ op, args }) => op === 'add' && same(args[0], row))) return undefined;
  const starts = isOpen ? column(bases, 1) : bases;
  const lowest = Math.min(...starts.map((start) => start?.min ?? Infinity)) >> 4;
  const highest = Math.max(...starts.map((start) => start?.max ?? 0)) >> 4;
  if (highest - lowest >= lanes.length || lowest < 0 || highest > 15) return undefined;

  const source = packer.pack(starts, bits);
  const spread = shuffle(Array.from({ length: 16 }, (_, at) => ({ source, index: at - (at % first.size) })));
  let result = v.ZEROS;
  for (let segment = lowest; segment <= highest; segment++) {
    const table = load({ space: place.space, base: row, offset: place.offset + 16 * segment, isIndexed: false }, 16);
    const offsets = v.constantLanes(8, (at) => (at % first.size) - 16 * segment);
    const indexes = bits === 8 && segment === 0 ? spread : v.onIntegers('add', 8, spread, offsets);
    result = v.or(result, v.vector('i8x16.swizzle', packer.router.route([table], 128) ?? v.ZEROS, indexes));
  }
  return result;
};
