import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { disassemble } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { asm } from '../support/machine.js';
import { mustAlign } from './addresses.js';
import { singleCase } from './cases.js';
import { Comparison, SCALE, SEED, TIMEOUT, vectorLength } from './compare.js';
import { expectEveryEncoding, isExcused } from './every-encoding.js';
import { LoopMaker, loopCase } from './loops.js';
import { PREBUILT_LENGTHS, prebuiltFormsOf, usePrebuiltForms } from './prebuilt.js';
import { Random } from './random.js';
import { CaseRunner, freshOffset, tierOf, translatedIn } from './runner.js';
import { type Drawn, drawnOf, GROUPS } from './words.js';

usePrebuiltForms();

/** A budget that no loop uses up. */
const WHOLE = 10_000;

/** A MOVPRFX may make a bad pair, an atomic access may be misaligned, and a first-fault load may meet a fault. */
const mayNeedInterpreter = ({ text, address }: Drawn): boolean =>
  /^(movprfx|ld[fn]f1)/.test(text) || (address !== undefined && mustAlign(text));

describe('generated code agrees with the interpreter', { timeout: TIMEOUT }, () => {
  const FORMS = ['prebuilt closures', 'prebuilt wasm closures', 'prebuilt wasm batches'];
  const REGIONS = ['javascript', 'general javascript', 'wasm', 'general wasm'];
  const cases = Object.keys(GROUPS).flatMap((group) => [...FORMS, ...REGIONS].map((engine) => [group, engine]));

  it.each(cases)('on every encoding of the %s group, as %s code', (group, engine) => {
    expectEveryEncoding(engine, GROUPS[group]);
  });

  it.each(PREBUILT_LENGTHS)('on every form of the starter module at %i bits, and needs no other module', (vl) => {
    const common = asm(readFileSync(`${ROOT}scripts/common-forms.s`, 'utf8'));
    const isInStarter = (word: number): boolean =>
      prebuiltFormsOf('wasm', word).every(({ starterIndex }) => starterIndex !== undefined);
    const words = common.filter(isInStarter);
    const comparison = new Comparison('prebuilt wasm closures');
    const runner = new CaseRunner('prebuilt wasm closures', vl);
    const random = new Random(SEED, 'starter', vl);
    const run = (word: number) => {
      const each = { ...singleCase(random, drawnOf(word), vl), offset: freshOffset(1) };
      each.state.control[1] = 0n;
      return comparison.run(each, 1, runner);
    };
    // The first one has the host's features tried.
    run(words[0]);
    const compile = vi.spyOn(WebAssembly, 'Module');
    onTestFinished(() => compile.mockRestore());
    const strays = words.filter((word) => {
      const outcome = run(word);
      return outcome && outcome.tally.wasm !== 1 && !isExcused(drawnOf(word), outcome);
    });
    expect(comparison.report).toBe('');
    expect(words).toContain(asm('ret')[0]);
    expect(strays.map((word) => drawnOf(word).text)).toEqual([]);
    expect(compile).not.toHaveBeenCalled();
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
    const tier = tierOf(engine);
    for (let loop = 0; loop < count * SCALE; loop++) {
      const random = new Random(SEED, engine, loop);
      const [words, vl] = [maker.code(random), vectorLength(random)];
      const [offset, listing] = [freshOffset(words.length), words.map((word) => disassemble(word)).join('\n')];
      for (const [pass, budget] of [WHOLE, WHOLE, random.below(100)].entries()) {
        const outcome = comparison.run({ ...loopCase(random, words, vl), offset }, budget);
        expect(comparison.report).toBe('');
        const { stop, tally, interpreted } = outcome;
        expect(interpreted.map(drawnOf).filter((drawn) => !mayNeedInterpreter(drawn))).toEqual([]);
        expect(tally.wasm, listing).toBe(/steppers|javascript/.test(engine) ? 0 : translatedIn(tally));
        if (stop.reason !== 'brk' || budget !== WHOLE) continue;
        // A machine's first stepper is made during a pass, and counts from the next.
        if (tier === 'warm' && pass > 0) expect(tally.warm, listing).toBeGreaterThan(0);
        // Only a failed guard or the end of a budget makes regions give way. The check engine tries closures first.
        if (tier === 'hot' && engine !== 'check' && tally.failures === 0)
          expect(tally.hot, listing).toBe(stop.executed - interpreted.length);
      }
    }
    expect(comparison.tally[tier]).toBeGreaterThan(0);
  });
});
