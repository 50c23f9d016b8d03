import type { Explanation } from '../explanation.js';
import { overlap } from '../lanes.js';
import { byId, cellOf, element } from './dom.js';

const HINT = 'Select a lane to see where its value came from. Select it again, or press Enter, to edit it.';

/** Lists the sources of the selected lane, and outlines them among the registers and in memory. */
export function showExplanation(explanation: Explanation | undefined): void {
  const { sentence = HINT, instruction, sources = [] } = explanation ?? {};
  const parts: (Node | string)[] = [sentence];
  if (instruction) {
    const items = sources.map(({ name, value }) => element('li', 'lane source-lane', `${name} = ${value}`));
    const list = items.length > 0 ? element('ul', '', ...items) : element('p', 'empty', 'It depends on no other lane.');
    parts.push(' ', element('code', '', instruction), list);
  }
  byId('explanation').replaceChildren(...parts);
  for (const node of byId('inspector').querySelectorAll('.lane')) {
    const cell = cellOf(node);
    if (cell)
      node.classList.toggle(
        'source-lane',
        sources.some((source) => overlap(source, cell)),
      );
  }
}
