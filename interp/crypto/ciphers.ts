import { times } from '../../src/core/big-integers.js';
import { S_BOXES } from '../../src/core/substitution-boxes.js';
import type { CIPHER_FORMATS } from '../../src/isa/crypto/ciphers.js';
import type { Semantics } from '../semantics.js';
import { diffuse, eachSegment, type SegmentOperation, type Segments } from './segments.js';

/** AddRoundKey, ShiftRows and SubBytes. Byte `i` is in row `i % 4`, which moves by `step` columns for each row. */
const aesRound = ({ n, m }: Segments, step: number, box: Uint8Array): bigint[] =>
  times(16, (i) => {
    const from = (i + 4 * step * (i % 4)) % 16;
    return BigInt(box[Number(n[from] ^ m[from])]);
  });

/** The product in AES's field. */
function fieldProduct(x: bigint, factor: number): bigint {
  if (factor === 0) return 0n;
  return (factor & 1 ? x : 0n) ^ fieldProduct((x << 1n) ^ (x & 0x80n ? 0x11bn : 0n), factor >> 1);
}

/** Multiplies each column by the circulant matrix with this first row. */
const mixColumns =
  (factors: readonly number[]): SegmentOperation =>
  ({ n }) =>
    times(16, (i) => factors.reduce((sum, factor, k) => sum ^ fieldProduct(n[(i & 12) + ((i + k) % 4)], factor), 0n));

const substituteWord = (word: bigint): bigint =>
  [0n, 8n, 16n, 24n].reduce((sum, at) => sum | (BigInt(S_BOXES.sm4[Number((word >> at) & 0xffn)]) << at), 0n);

const sm4Rounds =
  (...rotations: number[]): SegmentOperation =>
  ({ n, m }) =>
    m.reduce(([a, b, c, d], key) => [b, c, d, a ^ diffuse(substituteWord(b ^ c ^ d ^ key), ...rotations)], n);

export const CIPHER_SEMANTICS: Semantics<typeof CIPHER_FORMATS> = {
  aes: eachSegment({
    aese: (segments) => aesRound(segments, 1, S_BOXES.aes),
    aesd: (segments) => aesRound(segments, 3, S_BOXES.aesInverse),
    aesmc: mixColumns([2, 3, 1, 1]),
    aesimc: mixColumns([14, 11, 13, 9]),
  }),
  sm4: eachSegment({ sm4e: sm4Rounds(2, 10, 18, 24), sm4ekey: sm4Rounds(13, 23) }),
};
