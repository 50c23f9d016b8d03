import { bytesOf, type Lane, type LaneType, laneName, laneText, range } from '../lanes.js';

export const byId = <Type extends HTMLElement = HTMLElement>(id: string): Type => document.getElementById(id) as Type;

/** Every view is built with this, which never reads a string as HTML. */
export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

/** A lane on the page, and how its text is to be read. */
export interface Cell extends Lane {
  readonly type: LaneType;
}

const cells = new WeakMap<Element, Cell>();

export const cellOf = (node: Element): Cell | undefined => cells.get(node);

/** Records which lane an element shows. One that is in a register can be selected and edited. */
export function asCell(node: HTMLElement, cell: Cell, name: string = laneName(cell)): HTMLElement {
  cells.set(node, cell);
  if (cell.register === 'memory') return node;
  node.role = 'button';
  node.tabIndex = -1;
  node.ariaLabel = `${name} = ${(node.firstChild as Node).textContent}`;
  return node;
}

/** One lane, marked if its bytes are not those from before. Bytes that were not there count as zeros. */
export function laneElement(bytes: Uint8Array, before: Uint8Array, offset: number, type: LaneType): HTMLElement {
  const node = element('span', 'lane', laneText(bytes, offset, type));
  const isChanged = range(offset + bytesOf(type), 1, offset).some((index) => bytes[index] !== (before[index] ?? 0));
  node.classList.toggle('changed', isChanged);
  return node;
}
