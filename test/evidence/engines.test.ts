import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { mustAlign } from '../../scripts/evidence/addresses.js';
import { singleCase } from '../../scripts/evidence/cases.js';
import { Random } from '../../scripts/evidence/random.js';
import { freshOffset, tierOf, translatedIn } from '../../scripts/evidence/runner.js';
import { type Drawn, drawnOf, GROUPS } from '../../scripts/evidence/words.js';
import { disassemble } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { asm } from '../support/machine.js';
import { Comparison, SCALE, SEED, TIMEOUT, vectorLength } from './compare.js';
import { expectEveryEncoding, isExcused } from './every-encoding.js';
import { LoopMaker, loopCase } from './loops.js';
import { prebuiltFormOf } from './prebuilt.js';

/** A budget that no loop uses up. */
const WHOLE = 10_000;

/** A MOVPRFX may make a bad pair, an atomic access may be misaligned, and a first-fault load may meet a fault. */
const mayNeedInterpreter = ({ text, address }: Drawn): boolean =>
  /^(movprfx|ld[fn]f1)/.test(text) || (address !== undefined && mustAlign(text));

describe('generated code agrees with the interpreter', { timeout: TIMEOUT }, () => {
  const FORMS = ['prebuilt closures', 'prebuilt wasm closures', 'prebuilt wasm baseline'];
  const REGIONS = ['javascript', 'general javascript', 'wasm', 'general wasm'];
  const cases = Object.keys(GROUPS).flatMap((group) => [...FORMS, ...REGIONS].map((engine) => [group, engine]));

  it.each(cases)('on every encoding of the %s group, as %s code', (group, engine) => {
    // SME's rows come in runs that differ little, so the general code of a third of them is enough.
    const isSampled = group === 'sme' && engine.startsWith('general') && SCALE === 1;
    const random = new Random(SEED, engine);
    expectEveryEncoding(
      engine,
      GROUPS[group].filter(() => !isSampled || random.oneIn(3)),
    );
  });

  const COMMON = asm(readFileSync(`${ROOT}scripts/prebuild/common-forms.s`, 'utf8'));
  const LENGTHS = Array.from({ length: 16 }, (_, index) => 128 * (index + 1));

  it.each(LENGTHS)('on every common form at %i bits, all of which are prebuilt', (vl) => {
    const random = new Random(SEED, 'common', vl);
    const engine = vl % 256 === 0 ? 'prebuilt wasm closures' : 'prebuilt closures';
    const comparison = new Comparison(engine);
    const strays = COMMON.filter((word) => {
      const each = { ...singleCase(random, drawnOf(word), vl), offset: freshOffset(1) };
      each.state.control[1] = 0n;
      // The clock has moved on by the time that the interpreter reads it.
      const outcome = /cntvct/i.test(drawnOf(word).text) ? undefined : comparison.run(each);
      const isReady = prebuiltFormOf('js', word, vl) && prebuiltFormOf('wasm', word, vl);
      return !isReady || (outcome && outcome.tally.cold !== 1 && !isExcused(drawnOf(word), outcome));
    });
    expect(comparison.report).toBe('');
    expect(strays.map((word) => drawnOf(word).text)).toEqual([]);
  });

  it.each([
    ['closures', 30],
    ['javascript', 30],
    ['general javascript', 20],
    ['wasm baseline', 40],
    ['wasm', 30],
    ['general wasm', 20],
    ['auto', 20],
    ['check', 5],
  ])('on random loops, cut at random budgets, in the %s engine', (engine, count) => {
    const comparison = new Comparison(engine);
    const maker = new LoopMaker(new Random(SEED, engine));
    const tier = tierOf(engine);
    for (let loop = 0; loop < count * SCALE; loop++) {
      const random = new Random(SEED, engine, loop);
      const [words, vl] = [maker.code(random), vectorLength(random)];
      const [offset, listing] = [freshOffset(words.length), words.map((word) => disassemble(word)).join('\n')];
      for (const budget of [WHOLE, WHOLE, random.below(100)]) {
        const outcome = comparison.run({ ...loopCase(random, words, vl), offset }, budget);
        expect(comparison.report).toBe('');
        const { stop, tally, interpreted } = outcome;
        expect(interpreted.map(drawnOf).filter((drawn) => !mayNeedInterpreter(drawn))).toEqual([]);
        expect(tally.wasm, listing).toBe(/^closures|javascript/.test(engine) ? 0 : translatedIn(tally));
        if (stop.reason !== 'brk' || budget !== WHOLE) continue;
        if (tier === 'warm') expect(tally.warm, listing).toBeGreaterThan(0);
        // Only a failed guard, a switch of SME's state or the end of a budget makes regions give way. The check engine
        // tries closures first.
        if (tier === 'hot' && engine !== 'check' && tally.failures === 0 && !listing.includes('smst'))
          expect(tally.hot, listing).toBe(stop.executed - interpreted.length);
      }
    }
    expect(comparison.tally[tier]).toBeGreaterThan(0);
  });
});
