import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  DIGESTS_HEADER,
  DIGESTS_PATH,
  digestOf,
  RECORDED_LENGTHS,
  recordedCases,
  SERIES,
  whyUnrecorded,
} from '../../scripts/evidence/digests.js';
import { runnerFor } from '../../scripts/evidence/runner.js';
import { ENCODINGS, GROUPS, nameOf } from '../../scripts/evidence/words.js';
import { TIMEOUT } from './compare.js';

const lines = readFileSync(DIGESTS_PATH, 'utf8').trim().split(/\r?\n/);
const digests = new Set(lines.filter((line) => !line.startsWith('#')));
const isRecorded = (encoding) => !whyUnrecorded(encoding);

describe("QEMU's digests", () => {
  it('are there for every encoding without a reason to have none, and for nothing else', () => {
    expect(lines[0]).toBe(DIGESTS_HEADER);
    const recorded = [...digests].map((line) => line.split(' ', 2).join(' '));
    expect(recorded.sort(), 'npm run record brings them up to date').toEqual(
      ENCODINGS.filter(isRecorded).map(nameOf).sort(),
    );
  });

  it.each(Object.keys(GROUPS))('match the interpreter in the %s group', { timeout: TIMEOUT }, (group) => {
    const differing = GROUPS[group].filter(isRecorded).filter((encoding) => {
      const outcomes = SERIES.map((series) =>
        RECORDED_LENGTHS.flatMap((vl) =>
          recordedCases(encoding, series, vl).map((each) => runnerFor('interp', vl).run(each)),
        ),
      );
      const line = [nameOf(encoding), ...outcomes.map((series) => digestOf(series.map(({ state }) => state)))];
      return !digests.has(line.join(' ')) || outcomes.flat().some(({ stop }) => stop.reason !== 'budget');
    });
    expect(differing.map(nameOf), 'npm run record shows the differences').toEqual([]);
  });
});
