// Runs random words of every encoding on random states, under QEMU and in each tier, and compares all that they leave.
import { mkdirSync } from 'node:fs';
import { RECORDED_LENGTHS, recordedCases, whyUnrecorded } from '../scripts/evidence/digests.js';
import { runnerFor, type Tested } from '../scripts/evidence/runner.js';
import { ENCODINGS } from '../scripts/evidence/words.js';
import { buildReplayer, replay } from '../scripts/qemu.js';
import { printRow } from './measure.js';
import { WORK } from './processes.js';

const TIERS: readonly Tested[] = ['interp', 'closures', 'javascript', 'wasm closures', 'wasm'];
const CASES_PER_LENGTH = 2;

export function conformance(): void {
  mkdirSync(WORK, { recursive: true });
  const program = buildReplayer(WORK);
  const totals = TIERS.map(() => ({ cases: 0, different: 0, wasm: 0 }));
  for (const vl of RECORDED_LENGTHS) {
    const cases = ENCODINGS.flatMap((encoding) =>
      whyUnrecorded(encoding) ? [] : recordedCases(encoding, 'plain', vl).slice(0, CASES_PER_LENGTH),
    );
    const wanted = replay(program, vl, cases);
    for (const [tier, total] of totals.entries()) {
      for (const [index, each] of cases.entries()) {
        const { state, tally } = runnerFor(TIERS[tier], vl).run(each);
        total.cases++;
        total.different += Math.abs(Buffer.compare(state.bytes, wanted[index].bytes));
        total.wasm += tally.wasm;
      }
    }
  }
  printRow('Against QEMU', 'Cases', 'Different', 'In WebAssembly');
  for (const [tier, { cases, different, wasm }] of totals.entries())
    printRow(TIERS[tier], `${cases}`, `${different}`, `${((100 * wasm) / cases).toFixed(1)}%`);
}
