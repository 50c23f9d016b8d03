// The cases that QEMU's results are recorded for, and the file that holds digests of them for each encoding.
import { createHash } from 'node:crypto';
import { AH, NEP } from '../../src/core/float-control.js';
import { FFR } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import type { Encoding } from '../../src/isa/format.js';
import { type Case, singleCase } from './cases.js';
import { Random } from './random.js';
import { HEAD_BYTES, type State } from './state.js';
import { drawWord, nameOf, stemOf, type Wishes } from './words.js';

export const DIGESTS_PATH = 'test/evidence/digests.txt';
export const DIGESTS_HEADER = '# svejit digests, version 2';

/** QEMU unzips predicates wrongly at 640, 768, 896, 1664, 1792 and 1920 bits, so those are not among them. */
export const RECORDED_LENGTHS: readonly number[] = [128, 384, 1024];

/** The encodings that have no digest, by mnemonic, and why. Tests of whole programs cover them. */
const UNRECORDED: readonly (readonly [mnemonics: RegExp, reason: string])[] = [
  [/^(bl|bra?|blra?|reta?)$/, 'it leaves the case'],
  [/^(svc|hvc|smc|eret|ereta[ab]|drps|dcps\d|sysl|brk|hlt|udf)$/, 'it raises an exception'],
  [/^(mrs|msr|sys)$/, 'it depends on the system'],
  [/^(pac|aut|ldra)/, "QEMU's keys cannot be disabled"],
];

const usesFp8 = ({ feature }: Encoding): boolean => typeof feature === 'string' && /fp?8/.test(feature);

export function whyUnrecorded(encoding: Encoding): string | undefined {
  if (/^ldr.*<Label/.test(encoding.syntax)) return 'it reads the code round the case';
  if (encoding.feature === 'rcpc3') return 'QEMU lacks it';
  if (/^fvdot[bt]? /.test(encoding.syntax) && usesFp8(encoding)) return 'QEMU takes the wrong bytes and rows';
  if (/^bfcvt z/.test(encoding.syntax) && usesFp8(encoding)) return 'QEMU takes it for undefined';
  return UNRECORDED.find(([mnemonics]) => mnemonics.test(stemOf(encoding)))?.[1];
}

/** Changes a state so that QEMU's known faults make no difference to the result. */
function avoidQemuFaults({ words: [word], state }: Case, series: Series): void {
  const text = disassemble(word);
  if (/^ld[fn]f1/.test(text)) {
    // It loads the wrong data if the first active element is late. Past a clear bit of FFR any value is allowed.
    state.p(Number(text.match(/ p(\d+)/)?.[1]))[0] |= 1;
    state.p(FFR).fill(0xff);
  }
  // A load of a column keeps the elements after the last active one.
  const [, size, governor] = text.match(/^ld1. \{za\d+v\.(\w).* p(\d)/) ?? [];
  const last = state.vl / 8 - 2 ** 'bhsdq'.indexOf(size);
  if (governor) state.p(Number(governor))[last >> 3] |= 1 << (last & 7);
  // Where the length is no power of two, PSEL indexes by all 64 bits. No plain case shows it.
  if (series === 'varied' && text.startsWith('psel')) for (let n = 12; n < 16; n++) state.x[n] &= 0xffffffffn;
  // These change the sign of a NaN even under AH.
  if (/^(fabs v|fneg v|fcmla z.*\[)/.test(text)) state.control[1] &= ~BigInt(AH);
  // These fail to clear a Z register above bit 127.
  const mergesInteger = Number(state.control[1]) & NEP && /^fcvt[amnpz][su] [hsd]/.test(text);
  if (mergesInteger || /^(shll|ld[1-4] .*\}\[)/.test(text)) for (let n = 0; n < 32; n++) state.z(n).fill(0, 16);
}

/** Some instructions work on so many bits at once that they are undefined on short vectors. */
function leastLength(word: number): number {
  const text = disassemble(word);
  const [, letter, isFour] = text.match(/^(?:zip|uzp) \{ z\d+\.(\w)( -)?/) ?? [];
  if (letter) return (isFour ? 4 : 2) * (8 << 'bhsdq'.indexOf(letter));
  return decode(word)?.feature === 'f64mm' || /[hv]\.d\[w\d+, 0:3|^luti4 z.*\{ z\d+\.h \}/.test(text) ? 256 : 128;
}

const exists = ({ words: [word], state }: Case): boolean => state.vl >= leastLength(word);

/**
 * With an odd number of segments, QEMU leaves one out of a floating-point reduction of segments, its UZP of
 * quadwords pairs the last of one source with the first of the other, and its FMMLA of doubles does not clear the last.
 */
const isRightInQemu = ({ words: [word], state }: Case): boolean =>
  state.vl !== 384 || !/^(f\w+qv |uzp[12] z\d+\.q|fmmla z\d+\.d)/.test(disassemble(word));

/** Some hints sign or authenticate, with keys that QEMU draws at random. */
const usesNoKey = ({ words: [word] }: Case): boolean => !/^(pac|aut)/.test(disassemble(word));

/** An encoding has two digests: one of cases in the modes that it needs, and one of cases in any modes. */
export const SERIES = ['plain', 'varied'] as const;
export type Series = (typeof SERIES)[number];

/** Most modes matter only to floating point. The interpreter takes long over SME's lists, and longer over a tile. */
function casesPerLength({ syntax, family, needs }: Encoding, series: Series): number {
  const cases = series === 'plain' ? 12 : /^(b?f|[su]cvtf)/.test(syntax) ? 8 : 2;
  return Math.ceil(cases / (family === 'outerProduct' ? 4 : needs ? 3 : 1));
}

/** A branch's widest field is its distance. */
const OVER_NEXT_WORD: Wishes = { field: ({ width }) => (width > 8 ? 2 : undefined) };

export function recordedCases(encoding: Encoding, series: Series, vl: number): Case[] {
  const random = new Random(series === 'plain' ? 'digest' : series, nameOf(encoding), vl);
  const wishes = encoding.flow === 'none' ? {} : OVER_NEXT_WORD;
  const cases = Array.from({ length: casesPerLength(encoding, series) }, () =>
    singleCase(random, drawWord(random, encoding, wishes), vl, series === 'varied'),
  );
  for (const each of cases) avoidQemuFaults(each, series);
  return cases.filter(exists).filter(isRightInQemu).filter(usesNoKey);
}

/** The digest of the final states of a series at every length. A head of zeros is left out. */
export function digestOf(states: readonly State[]): string {
  const hash = createHash('sha256');
  for (const { head, bytes } of states) hash.update(head.some(Boolean) ? bytes : bytes.subarray(HEAD_BYTES));
  return hash.digest('hex').slice(0, 8);
}
