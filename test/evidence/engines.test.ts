import { describe, expect, it } from 'vitest';
import { singleCase } from './cases.js';
import { Comparison, SCALE, SEED, TIMEOUT } from './compare.js';
import { LoopMaker, loopCase } from './loops.js';
import { Random } from './random.js';
import { drawWord, GROUPS, nameOf } from './words.js';

/** Mostly short vectors, which are quick, and now and then any. */
const vectorLength = (random) => 128 * random.between(1, random.oneIn(10) ? 16 : 3);

describe('generated code agrees with the interpreter', { timeout: TIMEOUT }, () => {
  const cases = Object.keys(GROUPS).flatMap((group) =>
    ['closures', 'javascript', 'general javascript', 'wasm closures', 'wasm', 'general wasm'].map((engine) => [
      group,
      engine,
    ]),
  );

  it.each(cases)('on every encoding of the %s group, as %s code', (group, engine) => {
    const comparison = new Comparison(engine);
    for (const encoding of GROUPS[group]) {
      const random = new Random(SEED, nameOf(encoding));
      for (let round = 0; round < SCALE; round++) {
        const [drawn, vl] = [drawWord(random, encoding), vectorLength(random)];
        for (let states = 0; states < 3; states++) comparison.run(singleCase(random, drawn, vl));
        // One source may serve closures of every length.
        if (engine.endsWith('closures')) comparison.run(singleCase(random, drawn, (vl % 512) + 128));
      }
    }
    expect(comparison.report).toBe('');
    expect(comparison.translated).toBeGreaterThan(comparison.executed / 4);
    expect(comparison.wasm > 0).toBe(engine.includes('wasm'));
  });

  it.each([
    ['steppers', 30],
    ['javascript', 30],
    ['general javascript', 20],
    ['wasm batches', 40],
    ['wasm', 30],
    ['general wasm', 20],
    ['auto', 20],
    ['check', 5],
  ])('on random loops, cut at random budgets, in the %s engine', (engine, count) => {
    const comparison = new Comparison(engine);
    const maker = new LoopMaker(new Random(SEED, engine));
    for (let loop = 0; loop < count * SCALE; loop++) {
      const random = new Random(SEED, engine, loop);
      const [words, vl] = [maker.code(random), vectorLength(random)];
      for (const budget of [10_000, 10_000, random.below(100)]) comparison.run(loopCase(random, words, vl), budget);
    }
    expect(comparison.report).toBe('');
    expect(comparison.translated).toBeGreaterThan(comparison.executed / 2);
    if (engine.includes('wasm')) expect(comparison.wasm).toBeGreaterThan(comparison.executed / 2);
  });
});
