import type { Cpu } from '../../core/cpu.js';
import { checkInteger, mustBe } from '../arguments.js';

const LETTERS = 'bhsdq';

/** Live views of the elements of a slice, which is named as in assembly. The tiles of a size take ZA's rows in turn. */
export function sliceElements(cpu: Cpu, name: unknown): Uint8Array[] {
  const [, tile, direction, letter, index] =
    (typeof name === 'string' && /^za(\d+)([hv])\.([bhsdq])\[(\d+)\]$/.exec(name.toLowerCase())) || [];
  if (!tile) throw mustBe('a slice', "a name such as 'za1h.s[3]' for a row, or 'za1v.s[3]' for a column", name);
  const size = 1 << LETTERS.indexOf(letter);
  const side = cpu.svl / 8 / size;
  const first = checkInteger(`the number of a .${letter} tile`, Number(tile), size - 1);
  const slice = checkInteger(`the number of a .${letter} slice`, Number(index), side - 1);
  return Array.from({ length: side }, (_, element) => {
    const [row, column] = direction === 'h' ? [slice, element] : [element, slice];
    return cpu.za(first + row * size).subarray(column * size, (column + 1) * size);
  });
}
