import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatProfile } from '../../src/index.js';
import { BaselineError, readBaseline } from '../../src/profile/baseline.js';
import { changesSince, comparisonText } from '../../src/profile/comparison.js';
import { ROOT, svejit } from '../support/command.js';

/** As release 0.1.0 wrote it, with no useful lanes. */
const STORED = `${ROOT}test/profile/stored/profile-1.json`;
const PROGRAM = `${ROOT}test/profile/stored/program.s`;
const text = readFileSync(STORED, 'utf8');

it('opens a stored profile in every format, and as a baseline', () => {
  expect(formatProfile(JSON.parse(text))).toContain('18.8% useful, 45.8% active');
  expect(formatProfile(JSON.parse(text), 'html')).toContain('fmul z0.s');
  expect(JSON.parse(formatProfile(JSON.parse(text), 'speedscope')).profiles[0].weights).toEqual([10]);
  const same = svejit(['profile', '--baseline', STORED, '--fail-above', '0', PROGRAM]);
  expect(same).toMatchObject({ status: 0, stderr: expect.stringContaining('No function has changed') });
  const other = svejit(['profile', '--vl', '128', '--baseline', STORED, PROGRAM]).stderr;
  expect(other).toMatch(/18\.8% to 75\.0% {2}_start.*counted at VL 512, and this run at VL 128/s);
});

it.each([
  [['--fail-above', '5'], 'needs --baseline'],
  [['--baseline', STORED, '--fail-above', 'five'], 'must be a percentage'],
  [['--baseline', PROGRAM], 'it is not JSON'],
  [['--baseline', `${ROOT}package.json`], 'it is no profile'],
  [['--baseline', STORED, '--fail-above', '5', '--function', 'absent'], 'nothing was counted (--fail-above 5)'],
])('fails for %j', (args, words) => {
  expect(svejit(['profile', ...args, PROGRAM])).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
});

it('compares with a damaged baseline, or says what is wrong with it', () => {
  const good = readBaseline(text);
  let parts = 0;
  JSON.parse(text, (_, value) => (parts++ < 0 ? undefined : value));
  const counts = { used: 0, refused: 0 };
  const property = fc.property(
    fc.nat(parts - 1),
    fc.oneof(fc.jsonValue(), fc.nat(2 ** 32), fc.constant(undefined)),
    (chosen, other) => {
      let index = 0;
      const damaged = JSON.stringify(JSON.parse(text, (_, value) => (index++ === chosen ? other : value)));
      try {
        expect(comparisonText(changesSince(readBaseline(damaged), good))).not.toMatch(/NaN|undefined/);
        counts.used++;
      } catch (error) {
        if (!(error instanceof BaselineError)) throw error;
        counts.refused++;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(Math.min(counts.used, counts.refused)).toBeGreaterThan(50);
});
