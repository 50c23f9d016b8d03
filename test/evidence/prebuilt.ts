// The forms that the build ships. The library finds them by itself only when it runs from dist.
import * as fs from 'node:fs';
import { CLOSURE_SOURCES } from '../../jit/backend/js/closure.js';
import { STENCILS } from '../../jit/backend/wasm/stencil.js';
import { formKey } from '../../jit/plan/forms.js';
import { findPrebuilt, openPrebuilt, PREBUILT_NAME } from '../../jit/prebuilt.js';
import { decode } from '../../src/isa/decode.js';
import { ROOT } from '../support/command.js';

export const PREBUILT_LENGTHS: readonly number[] = [128, 256, 512];

/** Call it at the top of a test file. Each has a process of its own. */
export const usePrebuiltForms = (): void => openPrebuilt(fs, `${ROOT}dist/${PREBUILT_NAME}`);

export const prebuiltFormsOf = (language: 'js' | 'wasm', word: number): { starterIndex?: number }[] =>
  findPrebuilt(`${language} ${formKey(decode(word))}`) ?? [];

/** How many forms of each origin were given out during an action. */
export function formsGivenIn(action: () => void): { prebuilt: number; onDemand: number } {
  const total = (origin: 'prebuilt' | 'onDemand'): number => CLOSURE_SOURCES.given[origin] + STENCILS.given[origin];
  const [prebuilt, onDemand] = [total('prebuilt'), total('onDemand')];
  action();
  return { prebuilt: total('prebuilt') - prebuilt, onDemand: total('onDemand') - onDemand };
}
