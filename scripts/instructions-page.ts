import { writeFileSync } from 'node:fs';
import { COVERAGE_PATH, coveragePage } from './evidence/coverage.js';

writeFileSync(COVERAGE_PATH, coveragePage());
console.log(`Wrote ${COVERAGE_PATH}.`);
