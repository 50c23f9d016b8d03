import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';

/**
 * Which elements of a size a predicate-as-counter makes active, over the four vectors that it can span.
 * The lowest set bit of its 16 gives the size of what it counts, the bits above that how many, and bit 15 inverts.
 */
export function readCounter(cpu: Cpu, n: number, esize: number): boolean[] {
  const [low, high] = cpu.p(n);
  const counter = low | (high << 8);
  const spanBytes = (4 * cpu.vl) / 8;
  const countedBytes = counter & -counter & 15;
  const count = Math.floor((counter % 2 ** (Math.ceil(Math.log2(spanBytes)) + 1)) / (2 * countedBytes));
  const inverted = counter >> 15 === 1;
  return times(spanBytes / (esize / 8), (index) => {
    const byte = (index * esize) / 8;
    return countedBytes !== 0 && byte % countedBytes === 0 && byte / countedBytes < count !== inverted;
  });
}
