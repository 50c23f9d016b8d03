// Whole programs grow hot, meet a change, and must still do what the interpreter does.
import { describe, expect, it } from 'vitest';
import { SCALE } from '../evidence/compare.js';
import { CHANGES } from './changes.js';
import { type Checked, checkProgram } from './check.js';
import { drawPlans, type Plan } from './plans.js';

const TIERS = ['cold', 'warm', 'hot'] as const;
const GUARDS = ['mode', 'lanes', 'size', 'memory', 'result'] as const;

describe.each(Array.from({ length: SCALE }, (_, n) => n))('round %i', (round) => {
  const plans = drawPlans(round);
  const checked: Promise<Checked[]>[] = [];

  /** Each program runs once, whichever tests ask for it. */
  function resultsOf(plan: Plan): Promise<Checked[]> {
    checked[plan.turn] ??= checkProgram(plan);
    return checked[plan.turn];
  }

  async function allResults(wasm: boolean): Promise<Checked[]> {
    const results: Checked[] = [];
    for (const plan of plans) results.push(...(await resultsOf(plan)));
    return results.filter((result) => result.wasm === wasm);
  }

  it.each(plans)('the $kind program %# agrees with the interpreter and gives no warning', async (plan) => {
    for (const { failure } of await resultsOf(plan)) if (failure) expect.fail(failure);
    for (const { changes, counts } of await resultsOf(plan)) {
      expect(changes).toEqual(expect.arrayContaining([...plan.changes]));
      // Only the options of a broad program may keep it from growing hot.
      if (plan.kind !== 'broad') expect(counts.hot).toBeGreaterThan(0);
    }
  });

  describe.each([true, false])('with wasm: %s', (wasm) => {
    it('has met every change', async () => {
      const met = (await allResults(wasm)).flatMap(({ changes }) => changes);
      expect(Object.keys(CHANGES).filter((name) => !met.includes(name))).toEqual([]);
    });

    it('has run in every tier, and failed every kind of guard', async () => {
      const all = (await allResults(wasm)).map(({ counts }) => counts);
      for (const counts of all) expect(counts.wasm).toBe(wasm ? counts.cold + counts.warm + counts.hot : 0);
      // Only WebAssembly has baseline code.
      expect(TIERS.filter((tier) => !all.some((counts) => counts[tier] > 0))).toEqual(wasm ? [] : ['warm']);
      expect(GUARDS.filter((guard) => !all.some(({ failures }) => failures[guard] > 0))).toEqual([]);
    });
  });
});
