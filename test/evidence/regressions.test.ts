import { expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { freshOffset } from '../../scripts/evidence/runner.js';
import { asm } from '../support/machine.js';
import { Comparison } from './compare.js';
import { loopCase } from './loops.js';

/** What random cases have caught, cut down to the words that matter. */
const SEQUENCES = {
  'an element chosen by a predicate, of a register that was just written': asm(`
    lsr z2.b, p2/m, z2.b, z2.d
    clastb z2.h, p1, z2.h, z2.h
  `),
  'COMPACT in place': asm('ptrue p0.d; compact z2.d, p0, z2.d'),
  'PMOV to a vector, which at the greatest lengths shifts by over a thousand bits': asm('pmov z2[1], p1.d'),
  'BR to the zero register': asm('br xzr'),
  'BLR to the zero register': asm('blr xzr'),
  'RET to the zero register': asm('ret xzr'),
};

it.each(Object.keys(SEQUENCES).flatMap((name) => ['javascript', 'wasm'].map((tier) => [name, tier])))(
  'translates %s to %s',
  (name, tier) => {
    const comparison = new Comparison(tier);
    const random = new Random(name);
    const offset = freshOffset(SEQUENCES[name].length);
    for (let round = 0; round < 40; round++)
      comparison.run({ ...loopCase(random, SEQUENCES[name], round % 8 ? 384 : 1792), offset }, 1000);
    expect(comparison.report).toBe('');
    expect(comparison.tally.hot).toBeGreaterThan(0);
    expect(comparison.tally.wasm > 0).toBe(tier === 'wasm');
  },
);
