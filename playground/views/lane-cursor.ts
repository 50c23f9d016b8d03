import { isBit, overlap } from '../lanes.js';
import { type Cell, cellOf } from './dom.js';
import { LaneEditor } from './lane-editor.js';

export interface LaneEvents {
  readonly onSelect: () => void;
  /** Gets what was typed, or nothing for a bit that is to flip. It throws a RangeError to refuse the text. */
  readonly onEdit: (cell: Cell, text?: string) => void;
  /** What was typed has been refused, and its box has closed. */
  readonly onLoss: (cell: Cell, reason: string) => void;
}

/** The selected lane of a register, which the mouse, a finger and the keyboard move and edit. */
export class LaneCursor {
  selected: Cell | undefined;
  #editor: LaneEditor | undefined;

  constructor(
    private readonly root: HTMLElement,
    private readonly events: LaneEvents,
  ) {
    const laneAt = ({ target }: Event): HTMLElement | null =>
      target instanceof HTMLInputElement ? null : (target as Element).closest('.lane[role]');
    // If the box lost the focus now, the lanes would be drawn anew under the click.
    root.addEventListener('mousedown', (event) => this.isEditing && laneAt(event) && event.preventDefault());
    root.addEventListener('click', (event) => {
      const node = laneAt(event);
      if (!node) return;
      if (node.classList.contains('selected') && !this.isEditing) return this.#edit(node);
      this.finishEditing();
      this.#select(this.#find(cellOf(node) as Cell));
    });
    root.addEventListener('keydown', (event) => {
      const node = event.target as HTMLElement;
      if (!cellOf(node) || event.ctrlKey || event.metaKey || event.altKey) return;
      if (this.#press(node, event.key)) event.preventDefault();
    });
  }

  get isEditing(): boolean {
    return this.#editor?.isOpen ?? false;
  }

  finishEditing(): void {
    this.#editor?.finish();
  }

  get #nodes(): HTMLElement[] {
    return [...this.root.querySelectorAll<HTMLElement>('.lane[role]')];
  }

  /** Draws the lanes anew, and carries the selection and the focus over to them. */
  keepWhile(draw: () => void): void {
    const hadFocus = Boolean(document.activeElement?.closest('.lane'));
    this.finishEditing();
    draw();
    this.#mark(this.selected && this.#find(this.selected), hadFocus);
  }

  #find(cell: Cell): HTMLElement | undefined {
    return this.#nodes.find((node) => overlap(cellOf(node) as Cell, { ...cell, size: 1 }));
  }

  /** All the lanes together are one stop for the Tab key. */
  #mark(chosen: HTMLElement | undefined, takesFocus: boolean): void {
    const nodes = this.#nodes;
    this.selected = chosen && cellOf(chosen);
    for (const node of nodes) {
      node.classList.toggle('selected', node === chosen);
      node.tabIndex = node === (chosen ?? nodes[0]) ? 0 : -1;
    }
    if (takesFocus) chosen?.focus({ preventScroll: true });
  }

  #select(node: HTMLElement | undefined): void {
    this.#mark(node, true);
    this.events.onSelect();
    node?.scrollIntoView({ block: 'nearest' });
  }

  /** Says whether the key means anything here. */
  #press(node: HTMLElement, key: string): boolean {
    const cell = cellOf(node) as Cell;
    const next = this.#neighbour(cell, key);
    if (next || key === 'Escape') this.#select(next);
    else if (key === ' ' && !this.selected) this.#select(node);
    else if (['Enter', ' ', 'F2'].includes(key)) this.#edit(node);
    else if (/^[\d.-]$/.test(key) && !isBit(cell.register)) this.#edit(node, key);
    else return false;
    return true;
  }

  #neighbour(cell: Cell, key: string): HTMLElement | undefined {
    const rows = new Map<string, HTMLElement[]>();
    for (const node of this.#nodes) {
      const { register } = cellOf(node) as Cell;
      if (!rows.get(register)?.push(node)) rows.set(register, [node]);
    }
    const [names, row] = [[...rows.keys()], rows.get(cell.register) as HTMLElement[]];
    const along = (step: number): HTMLElement => {
      const at = row.findIndex((node) => cellOf(node) === cell);
      return row[at + step] ?? row[at];
    };
    const across = (step: number): HTMLElement | undefined => {
      const register = names[names.indexOf(cell.register) + step] ?? cell.register;
      return this.#find({ ...cell, register }) ?? rows.get(register)?.[0];
    };
    const moves: Record<string, () => HTMLElement | undefined> = {
      ArrowLeft: () => along(-1),
      ArrowRight: () => along(1),
      ArrowUp: () => across(-1),
      ArrowDown: () => across(1),
      Home: () => row[0],
      End: () => row.at(-1),
    };
    return moves[key]?.();
  }

  #edit(node: HTMLElement, firstKey?: string): void {
    const cell = cellOf(node) as Cell;
    this.#mark(node, true);
    if (isBit(cell.register)) this.events.onEdit(cell);
    else
      this.#editor = new LaneEditor(node, firstKey, {
        onValue: (text) => this.events.onEdit(cell, text),
        onLoss: (reason) => this.events.onLoss(cell, reason),
        onLeave: (step) => {
          const [nodes, here] = [this.#nodes, this.#find(cell) as HTMLElement];
          this.#select(nodes[nodes.indexOf(here) + step] ?? here);
        },
      });
  }
}
