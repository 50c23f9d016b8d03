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

function placeOf(memory: Memory, address: number, bytes: number, isWrite: boolean): number {
  if (address < 0) return 0;
  return (
    memory.tlb.find(address, bytes, isWrite) ||
    memory.locate(address | 0, Math.floor(address / 2 ** 32), bytes, isWrite)
  );
}

/** How many of the bytes that are left a stage does. Going backwards, the addresses are negated. */
function share(request: number, to: number, from: number, left: number): number {
  const boundaryAfter = (bytes: number): number =>
    bytes + PAGE_SIZE - Math.max((to + bytes) & (PAGE_SIZE - 1), (from + bytes) & (PAGE_SIZE - 1));
  const stage = request & 3;
  if (stage === STAGE.PROLOGUE) return Math.min(left, boundaryAfter(0));
  if (stage === STAGE.EPILOGUE) return left;
  if (left < PAGE_SIZE) return 0;
  return request & MOVES.set ? alignDown(left) : boundaryAfter(left - PAGE_SIZE);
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
      const from = request & MOVES.set ? to : untagged(fromLow, fromHigh);
      const sign = request & MOVES.backwards ? -1 : 1;
      const bytes = share(request, sign * to, sign * from, left);
      if (bytes === 0) return 0;
      // A forward copy that reads what it has written shows the size of its pieces.
      if (!(request & (MOVES.cpy | MOVES.set)) && from < to && to <= from + bytes) return NOT_MOVED;
      const offset = sign < 0 ? -bytes : 0;
      const source = request & MOVES.set ? -1 : placeOf(memory, from + offset, bytes, false);
      const target = source === 0 ? 0 : placeOf(memory, to + offset, bytes, true);
      if (target === 0) return NOT_MOVED;
      if (source < 0) memory.arena.bytes.fill(fromLow & 255, target, target + bytes);
      else memory.arena.bytes.copyWithin(target, source, source + bytes);
      return bytes;
    },
);
