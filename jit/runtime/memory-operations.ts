// The host's own copy and fill, for the stages of FEAT_MOPS. They share the work out as the interpreter's do.
import { alignDown, PAGE_SIZE } from '../../src/core/addresses.js';
import type { Memory } from '../../src/core/memory/memory.js';
import { STAGE } from '../../src/isa/base/memory-operations.js';
import { type Native, native } from './links.js';

/** A request is one of these, plus the stage. */
export const MOVES = { cpyf: 0, cpy: 4, set: 8, backwards: 16 } as const;
/** What it gives where only the interpreter can do the work. */
export const NOT_MOVED: number = 2 ** 31 - 1;

const untagged = (low: number, high: number): number => (high & 0xffffff) * 2 ** 32 + (low >>> 0);

const placeOf = (memory: Memory, address: number, bytes: number, isWrite: boolean): number =>
  address < 0
    ? 0
    : memory.tlb.find(address, bytes, isWrite) ||
      memory.locate(address | 0, Math.floor(address / 2 ** 32), bytes, isWrite);

/** How many bytes are done at the first page boundary, of either address, that lies beyond so many. */
const boundaryAfter = (to: number, from: number, bytes: number): number =>
  bytes + PAGE_SIZE - Math.max((to + bytes) & (PAGE_SIZE - 1), (from + bytes) & (PAGE_SIZE - 1));

/** How many of the bytes that are left a stage does. Going backwards, the addresses are negated. */
function share(request: number, to: number, from: number, left: number): number {
  const stage = request & 3;
  if (stage === STAGE.PROLOGUE) return Math.min(left, boundaryAfter(to, from, 0));
  if (stage === STAGE.EPILOGUE) return left;
  if (left < PAGE_SIZE) return 0;
  return request & MOVES.set ? alignDown(left) : boundaryAfter(to, from, left - PAGE_SIZE);
}

/** Goes page by page, since pages need not be neighbours in the buffer. False if it meets one that is not plain memory. For a fill, `from` is the byte. */
function move(memory: Memory, request: number, to: number, from: number, bytes: number, mayWrite: boolean): boolean {
  const sign = request & MOVES.backwards ? -1 : 1;
  const fills = (request & MOVES.set) !== 0;
  for (let done = 0; done < bytes; ) {
    const piece = Math.min(bytes, boundaryAfter(sign * to, sign * (fills ? to : from), done)) - done;
    const offset = sign < 0 ? -done - piece : done;
    const source = fills ? -1 : placeOf(memory, from + offset, piece, false);
    const target = source === 0 ? 0 : placeOf(memory, to + offset, piece, true);
    if (target === 0) return false;
    if (mayWrite && fills) memory.arena.bytes.fill(from, target, target + piece);
    else if (mayWrite) memory.arena.bytes.copyWithin(target, source, source + piece);
    done += piece;
  }
  return true;
}

/**
 * Takes the next address to write, the next to read or the value, and how many bytes are left. Going backwards, the
 * addresses are just past those bytes. It gives how many it has done.
 */
export const MOVE_BYTES: Native = native(
  'moveBytes',
  [64, 64, 32, 32],
  32,
  ({ memory }) =>
    (toLow, toHigh, fromLow, fromHigh, left, request) => {
      const to = untagged(toLow, toHigh);
      const from = request & MOVES.set ? fromLow & 255 : untagged(fromLow, fromHigh);
      const sign = request & MOVES.backwards ? -1 : 1;
      const bytes = share(request, sign * to, sign * (request & MOVES.set ? to : from), left);
      // A forward copy that reads what it has written shows the size of its pieces.
      if (!(request & (MOVES.cpy | MOVES.set)) && from < to && to < from + bytes) return NOT_MOVED;
      // It does all or nothing, which needs no trial for one piece.
      const isOnePiece = bytes <= boundaryAfter(sign * to, sign * (request & MOVES.set ? to : from), 0);
      const isPlain = isOnePiece || move(memory, request, to, from, bytes, false);
      return isPlain && move(memory, request, to, from, bytes, true) ? bytes : NOT_MOVED;
    },
);
