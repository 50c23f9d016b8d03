// Lanes that each pick an element of a vector register.
import { Z_STRIDE } from '../../../../src/core/layout.js';
import { splitOffset } from '../../../ir/arithmetic.js';
import { load } from '../../../ir/bits.js';
import { is, type Node, numberOf, placeOf, same, withConstant } from '../../../ir/node.js';
import { ZERO } from '../../../ir/ranges.js';
import type { Op } from '../../op.js';
import { column, everyLane, firstOf, type Lanes, type Rule } from './packer.js';
import { shuffle } from './shuffles.js';
import * as v from './vectors.js';

const isRow = ({ op, args }: Node): boolean => op === 'shiftLeft' && is(args[1], Math.log2(Z_STRIDE));

/** How many bytes apart the entries of a table lie, if they have gaps between them, and otherwise their size. */
function spacingOf(starts: Lanes, size: number): number {
  const amountOf = (start: Node): number => (withConstant(start, 'shiftLeft') ? numberOf(start.args[1]) : 0);
  const amount = amountOf(firstOf(starts));
  return everyLane(starts, (start) => amountOf(start) === amount && start.min === 0)
    ? Math.max(2 ** amount, size)
    : size;
}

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

  const { size } = first;
  const segmentAt = (segment: number): Op => {
    const table = load({ space: place.space, base: row, offset: place.offset + 16 * segment, isIndexed: false }, 16);
    return packer.router.route([table], 128) ?? v.ZEROS;
  };
  // Closing the gaps leaves fewer segments to look in, and all lanes of the transaction share that work.
  const spacing = spacingOf(starts, size);
  const closedUp = (segment: number): Op =>
    shuffle(
      Array.from({ length: 16 }, (_, at) => {
        const byte = ((16 * segment + at - (at % size)) * spacing) / size + (at % size);
        return byte >> 4 > highest ? undefined : { source: segmentAt(byte >> 4), index: byte & 15 };
      }),
    );
  const source =
    spacing > size
      ? v.shiftLeft(packer.pack(column(starts, 0), bits), Math.log2(size), bits)
      : packer.pack(starts, bits);
  const spread = shuffle(Array.from({ length: 16 }, (_, at) => ({ source, index: at - (at % size) })));
  let result = v.ZEROS;
  for (let segment = lowest; segment <= (highest * size) / spacing; segment++) {
    const offsets = v.constantLanes(8, (at) => (at % size) - 16 * segment);
    const indexes = bits === 8 && segment === 0 ? spread : v.onIntegers('add', 8, spread, offsets);
    result = v.or(result, v.vector('i8x16.swizzle', spacing > size ? closedUp(segment) : segmentAt(segment), indexes));
  }
  return result;
};
