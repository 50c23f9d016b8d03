// Runs each encoding's cases under QEMU and writes their digests. Says where the interpreter differs.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Encoding } from '../src/isa/format.js';
import {
  DIGESTS_HEADER,
  DIGESTS_PATH,
  digestOf,
  RECORDED_LENGTHS,
  recordedCases,
  SERIES,
  type Series,
  whyUnrecorded,
} from './evidence/digests.js';
import { describeDifference, runnerFor } from './evidence/runner.js';
import type { State } from './evidence/state.js';
import { ENCODINGS, nameOf } from './evidence/words.js';
import { buildReplayer, qemuVersion, replay } from './qemu.js';

/** Encodings for each run of QEMU, to bound the memory that their states take. */
const BATCH = 400;

const differing = new Set<Encoding>();

/** The digest of one series for each encoding. */
function record(program: string, encodings: readonly Encoding[], series: Series): string[] {
  const results = new Map(encodings.map((encoding): [Encoding, State[]] => [encoding, []]));
  for (const vl of RECORDED_LENGTHS) {
    const cases = encodings.flatMap((encoding) =>
      recordedCases(encoding, series, vl).map((each) => ({ ...each, encoding })),
    );
    for (const [index, theirs] of replay(program, vl, cases).entries()) {
      const { encoding } = cases[index];
      results.get(encoding)?.push(theirs);
      const ours = runnerFor('interp', vl).run(cases[index]).state;
      if (differing.has(encoding) || Buffer.compare(ours.bytes, theirs.bytes) === 0) continue;
      differing.add(encoding);
      console.error(`${describeDifference(cases[index], theirs, ours)}\n`);
    }
  }
  return [...results.values()].map(digestOf);
}

function linesOf(program: string, encodings: readonly Encoding[]): string[] {
  const columns = [encodings.map(nameOf), ...SERIES.map((series) => record(program, encodings, series))];
  return encodings.map((_, row) => columns.map((column) => column[row]).join(' '));
}

const folder = mkdtempSync(join(tmpdir(), 'svejit-record-'));
try {
  const program = buildReplayer(folder);
  const encodings = ENCODINGS.filter((encoding) => !whyUnrecorded(encoding));
  const lines: string[] = [];
  for (let at = 0; at < encodings.length; at += BATCH) lines.push(...linesOf(program, encodings.slice(at, at + BATCH)));
  const origin = `# Recorded from QEMU ${qemuVersion()} by npm run record: mnemonic, fixed bits/their mask, digests.`;
  writeFileSync(DIGESTS_PATH, [DIGESTS_HEADER, origin, ...lines.sort(), ''].join('\n'));
  console.log(`Recorded ${lines.length} encodings. The interpreter differs from QEMU on ${differing.size}.`);
  process.exitCode = differing.size > 0 ? 1 : 0;
} catch (error) {
  const { code, path, message } = error as NodeJS.ErrnoException;
  console.error(code === 'ENOENT' ? `Recording needs ${path}, which was not found.` : message);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
