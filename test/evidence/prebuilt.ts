// Looks into the tables and forms that the build ships.
import { PrebuiltForms } from '../../jit/forms/prebuilt-forms.js';
import { DecodingTables, LEAF } from '../../jit/frontend/tables.js';
import { prebuilt } from '../../jit/prebuilt.js';
import { CPU_MODELS, chooseFeatures } from '../../src/machine/models.js';

export const PREBUILT_LENGTHS: readonly number[] = [128, 256, 512];

const features = chooseFeatures(CPU_MODELS.max, []);

let known: DecodingTables;
export function decodingTables(): DecodingTables {
  known ??= new DecodingTables(prebuilt(), new Int32Array(1 << 19));
  return known;
}

export function prebuiltFormOf(language: 'js' | 'wasm', word: number, vl = 128) {
  const tables = decodingTables();
  const leaf = tables.leafOf(word);
  const circumstances = { mode: { vl, svl: vl, svcr: 0, fpcr: 0, flags: 0 }, features, hostFuses: () => false };
  return leaf
    ? new PrebuiltForms(prebuilt(), language).find(tables.words[leaf + LEAF.form], 0, circumstances)
    : undefined;
}
