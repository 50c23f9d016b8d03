import { S_BOXES } from '../../../src/core/substitution-boxes.js';
import type { CIPHER_FORMATS } from '../../../src/isa/crypto/ciphers.js';
import { table } from '../../runtime/links.js';
import { js, segmentwise, type Templates } from '../template.js';
import { segments } from './segments.js';

const BOXES = Object.fromEntries(
  (['aes', 'aesInverse', 'sm4'] as const).map((name) => [name, table(`${name}Box`, 8, () => S_BOXES[name])]),
);

export const CIPHER_TEMPLATES: Templates<typeof CIPHER_FORMATS> = {
  // A column of the state is one word, and its four bytes are worked on together.
  aes: segmentwise(
    js`
    const round = (box, step) => (e) => {
      const byte = (row) => {
        const from = (e & ~3) + ((e + step * row) & 3);
        return lookup(box, ((z(n, from, 32) ^ z(m, from, 32)) >> (8 * row)) & 255);
      };
      return join(times(4, byte), 8);
    };
    const doubled = (column) => ((column & 0x7f7f7f7f) << 1) ^ (((column >> 7) & 0x01010101) * 0x1b);
    const rotated = (column, rows) => rotateRight(column, 8 * rows, 32);
    const mix = (column) => {
      const pairs = column ^ rotated(column, 1);
      return doubled(pairs) ^ rotated(column, 1) ^ rotated(pairs, 2);
    };
    const COLUMNS = {
      aese: (e) => round(BOXES.aes, 1)(e),
      aesd: (e) => round(BOXES.aesInverse, 3)(e),
      aesmc: (e) => mix(z(n, e, 32)),
      // The inverse matrix is the forward one times the circulant of 5, 0, 4, 0.
      aesimc: (e) => mix(z(n, e, 32) ^ doubled(doubled(z(n, e, 32) ^ rotated(z(n, e, 32), 2)))),
    };
    setZ(d, 32, COLUMNS[op]);
  `,
    { BOXES },
  ),

  sm4: segmentwise(
    js`
    const substitute = (word) => join(split(word, 8, 4).map((byte) => lookup(BOXES.sm4, byte)), 8);
    const rotations = op === 'sm4e' ? [2, 10, 18, 24] : [13, 23];
    const round = ([oldest, ...rest], key) => [...rest, oldest ^ diffuse(substitute(xor([...rest, key])), rotations)];
    eachSegment((read) => read(m).reduce(round, read(n)));
  `,
    segments,
    { BOXES },
  ),
};
