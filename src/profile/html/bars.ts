import type { Counts } from '../profile.js';
import { html, type Markup } from './markup.js';

export const SET_NAMES = { sme: 'SME', sve: 'SVE', advsimd: 'AdvSIMD', scalar: 'scalar' } as const;
export const SETS = Object.keys(SET_NAMES) as (keyof typeof SET_NAMES)[];

/** Parts of a whole, each with the class that colours it. */
export const bar = (parts: readonly (readonly [string, number])[], whole: number): Markup =>
  html`<div class="bar">${parts.map(
    ([colour, part]) =>
      part > 0 && html`<span class="${colour}" style="width:${((100 * part) / whole).toFixed(2)}%"></span>`,
  )}</div>`;

export const mixBar = (counts: Counts, whole: number): Markup =>
  bar(
    SETS.map((set) => [set, counts[set]]),
    whole,
  );
