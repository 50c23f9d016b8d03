import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { STREAMING, ZA_ON } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { allows, legalStates } from '../../src/isa/states.js';
import { requirementsOf } from '../../src/isa/streaming.js';
import { CPU_MODELS, chooseFeatures } from '../../src/machine/models.js';

const RECORDED = readFileSync(new URL('streaming.txt', import.meta.url), 'utf8')
  .split('\n')
  .filter((line) => /^\w/.test(line))
  .map((line) => line.split(' '))
  .flatMap(([kind, ...words]) => words.map((word) => ({ kind, word: Number.parseInt(word, 16) })));

// Each CPU runs the first kinds of word, and none of the second.
it.each([
  [[], 'any sme sme2 sme2p1 option fa64', ''],
  [['-sme-fa64'], 'any sme sme2 sme2p1 option', 'fa64'],
  [['sme', 'i8mm'], 'sme', 'sme2 sme2p1 option fa64'],
  [['sme2', 'i8mm'], 'sme sme2', 'sme2p1 option fa64'],
  [['sme2p1', 'i8mm'], 'sme sme2 sme2p1', 'option fa64'],
])('streaming mode with the features %j allows what QEMU and LLVM do', (choices, legal, illegal) => {
  const features = chooseFeatures(CPU_MODELS.max, choices);
  const runs = (word) => allows(legalStates(requirementsOf(decode(word)), features), STREAMING | ZA_ON);
  const wrong = RECORDED.filter(({ kind, word }) => (runs(word) ? illegal : legal).split(' ').includes(kind));
  expect(wrong.map(({ word }) => disassemble(word))).toEqual([]);
  expect(RECORDED.length).toBeGreaterThan(1500);
});
