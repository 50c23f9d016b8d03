// The source lines of a function, and how many instructions each has run.
import type { FunctionProfile, Profile } from '../profile.js';
import { baseName, grouped, percent } from '../wording.js';
import { bar } from './bars.js';
import { html, type Markup } from './markup.js';

interface LineTotal {
  readonly file: string;
  readonly line: number;
  count: number;
}

export const lineText = ({ sources }: Profile, file: string, line: number): string =>
  sources?.[file]?.[line]?.trim().replaceAll('\t', ' ') ?? '';

/** The compiler scatters a line's instructions, so they are added up over all the blocks. */
function lineTotals({ blocks }: FunctionProfile): LineTotal[] {
  const totals = new Map<string, LineTotal>();
  for (const { file, line, count } of blocks.flatMap(({ code }) => code)) {
    if (!file || !line) continue;
    const total = totals.get(`${line} ${file}`) ?? { file, line, count: 0 };
    total.count += count;
    totals.set(`${line} ${file}`, total);
  }
  return [...totals.values()].sort((a, b) => b.count - a.count || a.line - b.line);
}

/** The busiest line comes first. */
export function sourceLines(profile: Profile, owner: FunctionProfile): Markup | false {
  const totals = lineTotals(owner);
  const rows = totals.map(
    ({ file, line, count }) => html`<tr><td>${grouped(count)}<td>${percent(count, owner.instructions)}
<td class="optional">${bar([['scalar', count]], totals[0].count)}
<td class="name"><span title="${file}">${baseName(file)}:${line}</span> ${lineText(profile, file, line)}`,
  );
  return (
    totals.length > 0 &&
    html`<div class="lines"><table><thead><tr><th>instructions<th>share<th class="optional"><th class="name">source line<tbody>${rows}</table></div>`
  );
}
