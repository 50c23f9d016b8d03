import { expect, it } from 'vitest';
import { topByteOf } from '../../src/isa/bit-pattern.js';
import { FORMATS } from '../../src/isa/table.js';

it('the top byte that is read quickly is that of the whole pattern', () => {
  expect(topByteOf('sf:1 0 . ~1 1 imm:s2 1 rest:24')).toBe(0b01001001_00001001);
  for (const { bits, pattern } of FORMATS)
    expect(topByteOf(bits), bits).toBe(((pattern.mask >>> 24) << 8) | (pattern.value >>> 24));
});
