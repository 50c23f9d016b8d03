// Puts a form's stencil in the buffer, for one vector length and one host.
import { fromHex } from '../backend/wasm/hex.js';
import { fillHole } from '../backend/wasm/module/binary.js';
import type { Blocks } from '../cache/blocks.js';
import { HOLE_NUMBERS, HOLES, type Stencil } from '../forms/form.js';
import { CALLED, MAX_PASTED_BYTES, STENCIL, TRAITS } from './stencils.js';

/** Gives the place of its record, or `CALLED`. */
export function link(stencil: Stencil, copies: number, resolve: (symbol: string) => number, blocks: Blocks): number {
  const { holes, repeats, reads, writes, access } = stencil;
  let length = stencil.code.length / 2;
  for (let index = 0; index < repeats.length; index += 2)
    length += (copies - 1) * (repeats[index + 1] - repeats[index]);
  if (length > MAX_PASTED_BYTES) return CALLED;
  const source = fromHex(stencil.code);
  const code = blocks.allocate((length + 3) >> 2);
  const bytes = new Uint8Array(blocks.words.buffer, code, length);
  const open: number[] = [];
  let traits = (stencil.readsState ? TRAITS.readsState : 0) | (stencil.callsNative ? TRAITS.callsNative : 0);
  // The stretches take turns at being single and repeated.
  for (let turn = 0, start = 0, to = 0; turn <= repeats.length; start = repeats[turn++]) {
    const end = repeats[turn] ?? source.length;
    for (let copy = 0; copy < (turn % 2 === 0 ? 1 : copies); copy++, to += end - start) {
      bytes.set(source.subarray(start, end), to);
      for (let hole = 0; hole < holes.length; hole += HOLE_NUMBERS) {
        if (holes[hole] < start || holes[hole] >= end) continue;
        const at = to + holes[hole] - start;
        const kind = holes[hole + 1];
        traits |= kind === HOLES.failed ? TRAITS.mayFail : kind === HOLES.taken ? TRAITS.branches : 0;
        if (kind !== HOLES.symbol) open.push(at, kind, holes[hole + 2]);
        else fillHole(bytes, at, resolve(stencil.symbols[holes[hole + 2]]) + holes[hole + 3] + copy * holes[hole + 4]);
      }
    }
  }
  const lists = reads.concat(writes, open);
  const record = blocks.allocate(STENCIL.lists + lists.length);
  const first = (record >> 2) + STENCIL.lists;
  blocks.words.set(
    [code, length, traits, first + reads.length, first + lists.length - open.length, first + lists.length],
    record >> 2,
  );
  if (access) blocks.words.set(access, (record >> 2) + STENCIL.accessBytes);
  blocks.words.set(lists, first);
  return record;
}
