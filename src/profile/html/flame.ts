import type { Profile } from '../profile.js';
import { grouped, percent, shownNames } from '../wording.js';
import { html, type Markup } from './markup.js';

/** A frame with less of the whole than this would be too thin to see. */
const LEAST_SHARE = 0.002;
const MAX_DEPTH = 40;

/** Call stacks as nested boxes, callers above. Each is as wide as the instructions of a function and all that it calls. */
export function flameGraph(profile: Profile): Markup {
  const { stacks } = profile;
  const nameOf = shownNames(profile);
  const sveShares = new Map(profile.functions.map(({ name, sve, instructions }) => [name, sve / instructions]));
  const totals = stacks.map(({ instructions }) => instructions);
  const callees = new Map<number | null, number[]>();
  let whole = 0;
  for (let index = stacks.length - 1; index >= 0; index--) {
    const { caller } = stacks[index];
    if (caller === null) whole += totals[index];
    else totals[caller] += totals[index];
    if (!callees.has(caller)) callees.set(caller, []);
    callees.get(caller)?.push(index);
  }
  const boxes = (caller: number | null, depth: number): Markup[] =>
    (callees.get(caller) ?? [])
      .filter((index) => depth < MAX_DEPTH && totals[index] >= LEAST_SHARE * whole)
      .sort((a, b) => totals[b] - totals[a] || a - b)
      .map((index) => {
        const { name } = stacks[index];
        const width = (100 * totals[index]) / (caller === null ? whole : totals[caller]);
        const title = `${nameOf(name)}: ${grouped(totals[index])} instructions, ${percent(totals[index], whole)}`;
        return html`<div style="width:${Math.floor(1000 * width) / 1000}%"><span title="${title}" style="--sve-share:${(100 * (sveShares.get(name) ?? 0)).toFixed(0)}%">${nameOf(name)}</span>${boxes(index, depth + 1)}</div>`;
      });
  return html`<section id="flame"><h2>Flame graph</h2><div class="flame">${boxes(null, 0)}</div>
<p>Width is instructions, with those of callees below. The bluer a function, the more of its own are SVE.</p></section>`;
}
