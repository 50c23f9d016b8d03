import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { svejit } from '../support/command.js';
import { tryWords } from '../support/machine.js';
import { hasRecentMc, scratchFolders } from '../support/toolchain.js';

const newFolder = scratchFolders();

function runWord(word, env = process.env) {
  const path = join(newFolder(), 'word.s');
  writeFileSync(path, `_start: .inst ${word}\n`);
  return svejit([path], { env });
}

it.each([
  ['irg x0, sp', 0x9adf13e0, 'mte'],
  ['addg x0, x1, #16, #2', 0x91810820, 'mte'],
  ['st2g sp, [x1, #-32]!', 0xd9bfec3f, 'mte'],
  ['stgp x0, x1, [x2], #16', 0x68808440, 'mte'],
  ['setgmt [x0]!, x1!, x2', 0x1dc25420, 'mte'],
  ['dc gzva, x0', 0xd50b7480, 'mte'],
  ['msr TCO, #1', 0xd503419f, 'mte'],
  ['mrs x0, TCO', 0xd53b42e0, 'mte'],
  ['gcsss1 x0', 0xd50b7740, 'gcs'],
])('names %s and its feature', (text, word, feature) => {
  expect(tryWords([word]).stop.message).toMatch(`: ${text} (`);
  expect(tryWords([word]).stop.message).toMatch(`it needs the feature ${feature}, which svejit lacks)`);
});

it.skipIf(!hasRecentMc).each([
  ['ld64b x0, [x1] (it needs the feature ls64,', 0xf83fd020],
  ['abs z0.s, p0/z, z1.s (it needs the feature sme2p2 or sve2p2,', 0x0486a020],
  [': .inst 0xffffffff\n', 0xffffffff],
])('has LLVM say %s', (text, word) => {
  expect(runWord(word)).toMatchObject({ status: 132, stderr: expect.stringContaining(text) });
});

it('gives the word where there is no LLVM', () => {
  expect(runWord(0xf83fd020, { PATH: newFolder() }).stderr).toMatch(/: \.inst 0xf83fd020\n$/);
});
