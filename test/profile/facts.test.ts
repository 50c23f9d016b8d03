import { expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { decode } from '../../src/isa/decode.js';
import { FORMATS } from '../../src/isa/table.js';
import { FactTable } from '../../src/profile/fact-table.js';
import { factsOf } from '../../src/profile/facts.js';

it('has the facts of every encoding ready, without decoding a word', () => {
  const table = new FactTable({ decode: () => expect.unreachable('a word was decoded') });
  const random = new Random(24);
  let checked = 0;
  for (const { mask, value } of FORMATS.flatMap(({ encodings }) => encodings)) {
    for (let trial = 0; trial < 24; trial++) {
      // Aliases want fields that are all zeros or all ones.
      const [a, b, c] = [0, 0, 0].map(() => random.below(2 ** 32));
      const word = (value | (~mask & [a, a & b & c, a | b | c][trial % 3])) >>> 0;
      const instruction = decode(word);
      if (!instruction) continue;
      const vl = 128 * (1 + random.below(16));
      expect(table.of(word, vl), word.toString(16)).toEqual(factsOf(instruction, vl));
      checked++;
    }
  }
  expect(checked).toBeGreaterThan(20_000);
});
