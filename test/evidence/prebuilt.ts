// The tables and forms that the build ships. The library finds them by itself only when it runs from dist.
import * as fs from 'node:fs';
import * as zlib from 'node:zlib';
import { PrebuiltForms } from '../../jit/forms/prebuilt-forms.js';
import { DecodingTables, LEAF } from '../../jit/frontend/tables.js';
import { fileReader, PREBUILT_NAME, prebuilt, usePrebuilt } from '../../jit/prebuilt.js';
import { CPU_MODELS, chooseFeatures } from '../../src/machine/models.js';
import { ROOT } from '../support/command.js';

export const PREBUILT_LENGTHS: readonly number[] = [128, 256, 512];

/** Call it at the top of a test file. Each has a process of its own. */
export const usePrebuiltForms = (): void =>
  usePrebuilt(() => fileReader(fs, () => zlib, `${ROOT}dist/${PREBUILT_NAME}`));

const features = chooseFeatures(CPU_MODELS.max, []);

export function prebuiltFormOf(language: 'js' | 'wasm', word: number, vl = 128) {
  const tables = new DecodingTables(prebuilt());
  const leaf = tables.leafOf(word);
  const circumstances = { mode: { vl, fpcr: 0, flags: 0 }, features, hostFuses: () => false };
  return leaf
    ? new PrebuiltForms(prebuilt(), language).find(tables.words[leaf + LEAF.form], 0, circumstances)
    : undefined;
}
