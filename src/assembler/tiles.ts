// The lists of SME's tiles that ZERO takes.
import { tileList } from '../isa/sme/state.js';
import { type Cursor, unexpected } from './tokens.js';

const TILE = /^za(?:(\d)\.([bhsd]))?$/i;

/** A bit for each 64-bit tile that the next tile is made of. */
function readTile(cursor: Cursor): number {
  const [name, number = 0, letter = 'b'] = TILE.exec(cursor.token.text) ?? [];
  const size = 'bhsd'.indexOf(letter.toLowerCase());
  if (!name || Number(number) >= 2 ** size)
    throw unexpected(cursor.token, 'za, za0.b, za0.h, za1.h, za0.s to za3.s or za0.d to za7.d');
  cursor.next();
  return [0xff, 0x55, 0x11, 0x01][size] << Number(number);
}

/** Reads tiles of any sizes and in any order, up to the closing brace. It gives the list as the disassembler has it. */
export function readTiles(cursor: Cursor): string {
  let mask = 0;
  if (cursor.token.text !== '}') {
    do mask |= readTile(cursor);
    while (cursor.skip(','));
  }
  if (cursor.token.text !== '}') throw unexpected(cursor.token, "',' or '}'");
  return tileList(mask);
}
