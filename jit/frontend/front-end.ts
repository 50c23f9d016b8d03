import type { Cpu } from '../../src/core/cpu.js';
import type { Blocks } from '../cache/blocks.js';
import type { Generalities } from '../cache/generalities.js';
import type { ModeKeys } from '../cache/mode-keys.js';
import type { Counts } from '../runtime/counts.js';
import type { Binder } from './binder.js';
import type { CodeSource } from './code-source.js';
import type { DecoderQuestions } from './decoder.js';
import type { CodeReader } from './reader.js';
import type { ProfilerQuestions } from './tallies.js';

/** What every tier knows of the guest's code. */
export interface FrontEnd {
  readonly cpu: Cpu;
  readonly code: CodeSource;
  readonly blocks: Blocks;
  readonly keys: ModeKeys;
  readonly reader: CodeReader;
  readonly binder: Binder;
  readonly generalities: Generalities;
  readonly counts: Counts;
}

export const answersForDecoder = (
  { reader, binder, generalities }: FrontEnd,
  profiler: ProfilerQuestions = { findStretch: () => {}, watch: () => 0 },
): DecoderQuestions => ({
  open: (page) => reader.open(page),
  wordAt: (pc) => (reader.wordAt(pc) ?? 0) | 0,
  isBadPair: (word, pc) => reader.isBadPair(word, pc),
  bindingOf: (leaf, word, variant) => binder.bindingOf(leaf, word, variant),
  isWide: (pc) => generalities.at(pc).wide === true,
  ...profiler,
});
