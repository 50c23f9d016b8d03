import { describe, expect, it } from 'vitest';
import { Comparison, compareEncodings, SCALE, SEED, TIMEOUT, vectorLength } from './compare.js';
import { LoopMaker, loopCase } from './loops.js';
import { Random } from './random.js';
import { GROUPS } from './words.js';

describe('generated code agrees with the interpreter', { timeout: TIMEOUT }, () => {
  const cases = Object.keys(GROUPS).flatMap((group) =>
    ['closures', 'javascript', 'general javascript', 'wasm closures', 'wasm', 'general wasm'].map((engine) => [
      group,
      engine,
    ]),
  );

  it.each(cases)('on every encoding of the %s group, as %s code', (group, engine) => {
    const comparison = compareEncodings(engine, GROUPS[group]);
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
