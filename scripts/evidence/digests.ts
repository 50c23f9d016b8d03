// The cases that QEMU's results are recorded for, and the file that holds a digest of them for each encoding.
import { createHash } from 'node:crypto';
import { FFR } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import type { Encoding } from '../../src/isa/format.js';
import { type Case, singleCase } from './cases.js';
import { Random } from './random.js';
import { drawWord, nameOf, stemOf } from './words.js';

export const DIGESTS_PATH = 'test/evidence/digests.txt';
export const DIGESTS_HEADER = '# svejit digests, version 1';

/** QEMU unzips predicates wrongly at 640, 768, 896, 1664, 1792 and 1920 bits, so those are not among them. */
export const RECORDED_LENGTHS: readonly number[] = [128, 384, 1024];
const CASES_PER_LENGTH = 12;

/** The encodings that have no digest, by mnemonic, and why. Tests of whole programs cover them. */
const UNRECORDED: readonly (readonly [mnemonics: RegExp, reason: string])[] = [
  [/^(b|bc|bl|bra?|blra?|reta?|cbn?z|tbn?z)$/, 'it leaves the case'],
  [/^(svc|hvc|smc|eret|ereta[ab]|drps|dcps\d|sysl|brk|hlt|udf)$/, 'it raises an exception'],
  [/^(mrs|msr|sys)$/, 'it depends on the system'],
  [/^(pac|aut|ldra)/, "QEMU's keys cannot be disabled"],
];

export function whyUnrecorded(encoding: Encoding): string | undefined {
  if (/^ldr.*<Label/.test(encoding.syntax)) return 'it reads the code round the case';
  if (encoding.feature === 'rcpc3') return 'QEMU lacks it';
  return UNRECORDED.find(([mnemonics]) => mnemonics.test(stemOf(encoding)))?.[1];
}

/** Changes a state so that QEMU's known faults make no difference to the result. */
function avoidQemuFaults({ words: [word], state }: Case): void {
  const text = disassemble(word);
  if (/^ld[fn]f1/.test(text)) {
    // It loads the wrong data if the first active element is late. Past a clear bit of FFR any value is allowed.
    state.p(Number(text.match(/ p(\d+)/)?.[1]))[0] |= 1;
    state.p(FFR).fill(0xff);
  }
  // These fail to clear a Z register above bit 127.
  if (/^(shll|ld[1-4] .*\}\[)/.test(text)) for (let n = 0; n < 32; n++) state.z(n).fill(0, 16);
}

/** The 64-bit matrix extension works on 256 bits, and its instructions are undefined on less. */
const exists = ({ words: [word], state }: Case): boolean => state.vl >= 256 || decode(word)?.feature !== 'f64mm';

/**
 * With an odd number of segments, QEMU leaves one out of a floating-point reduction of segments, its UZP of
 * quadwords pairs the last of one source with the first of the other, and its FMMLA of doubles does not clear the last.
 */
const isRightInQemu = ({ words: [word], state }: Case): boolean =>
  state.vl !== 384 || !/^(f\w+qv |uzp[12] z\d+\.q|fmmla z\d+\.d)/.test(disassemble(word));

/** Some hints sign or authenticate, with keys that QEMU draws at random. */
const usesNoKey = ({ words: [word] }: Case): boolean => !/^(pac|aut)/.test(disassemble(word));

export function recordedCases(encoding: Encoding, vl: number): Case[] {
  const random = new Random('digest', nameOf(encoding), vl);
  const cases = Array.from({ length: CASES_PER_LENGTH }, () => singleCase(random, drawWord(random, encoding), vl));
  cases.forEach(avoidQemuFaults);
  return cases.filter(exists).filter(isRightInQemu).filter(usesNoKey);
}

/** One line of the file, from the final states of an encoding's cases at every length. */
export function digestLine(encoding: Encoding, results: readonly Uint8Array[]): string {
  const hash = createHash('sha256');
  for (const bytes of results) hash.update(bytes);
  return `${nameOf(encoding)} ${hash.digest('hex').slice(0, 8)}`;
}
