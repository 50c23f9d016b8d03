import { describe, expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { GROUPS, nameOf, tryWord } from '../../scripts/evidence/words.js';
import { assemble, disassemble } from '../../src/index.js';

// Texts are compared, not words: a few words have bits that nothing reads.
describe('what the disassembler prints assembles to the same instruction', () => {
  it.each(Object.keys(GROUPS))('%s', { timeout: 60_000 }, (group) => {
    for (const encoding of GROUPS[group]) {
      const random = new Random('round trip', nameOf(encoding));
      const texts = Array.from({ length: 6 }, () => tryWord(random, encoding)?.text ?? 'nop');
      const words = new Uint32Array(assemble(texts.join('\n')).bytes.buffer);
      expect([...words].map(disassemble)).toEqual(texts);
    }
  });
});
