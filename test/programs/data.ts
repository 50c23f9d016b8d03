// The floats that fill the arena.
import type { Random } from '../../scripts/evidence/random.js';
import { FORMATS, type Format } from './conventions.js';

/** `exact` is 2, 3, 4 or 6 with either sign. `odd` has NaNs, subnormals and their like among ordinary numbers. */
export type Flavour = 'exact' | 'ordinary' | 'odd';

/** The values repeat after so many, which is no multiple of a vector's length. */
const PERIOD = 127;

export function drawFloats(random: Random, format: Format, flavour: Flavour, length: number): Uint8Array {
  const { shift, fraction } = FORMATS[format];
  const [size, exponentBits] = [1 << shift, (8 << shift) - 1 - fraction];
  const [highest, bias] = [2 ** exponentBits - 1, 2 ** (exponentBits - 1) - 1];
  const rarity = random.pick([2, 6, 12]);
  const fields = (): [exponent: number, fraction: bigint] => {
    if (flavour === 'exact') return [bias + random.between(1, 2), random.bits(1) << BigInt(fraction - 1)];
    if (flavour === 'ordinary' || !random.oneIn(rarity)) return [bias + random.between(-3, 3), random.bits(fraction)];
    return [random.pick([0, 0, 1, highest - 1, highest, highest]), random.oneIn(4) ? 0n : random.bits(fraction)];
  };
  const pattern = Buffer.alloc(PERIOD * size + 8);
  for (let at = 0; at < PERIOD * size; at += size) {
    const [exponent, low] = fields();
    const high = (random.below(2) << exponentBits) | exponent;
    pattern.writeBigUInt64LE((BigInt(high) << BigInt(fraction)) | low, at);
  }
  return Buffer.alloc(length, pattern.subarray(0, PERIOD * size));
}
