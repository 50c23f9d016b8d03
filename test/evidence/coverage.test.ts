import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { COVERAGE_PATH, coveragePage } from '../../scripts/evidence/coverage.js';
import { TIMEOUT } from './compare.js';

it('has a current page of instructions', { timeout: TIMEOUT }, () => {
  const page = readFileSync(COVERAGE_PATH, 'utf8').replaceAll('\r', '');
  expect(page, 'npm run docs brings it up to date').toBe(coveragePage());
});
