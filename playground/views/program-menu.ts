import type { Lesson } from '../catalogue/lessons.js';
import type { Shared } from '../link.js';
import { isSameProgram } from '../shelf.js';
import { byId, element } from './dom.js';

const LONGEST_TITLE = 40;

export interface MenuEvents {
  readonly onLesson: (lesson: Lesson) => void;
  readonly onProgram: (program: Shared) => void;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function titleOf({ source, inputs }: Shared): string {
  const lines = source.trim().split('\n');
  const first = lines[0].replace(/^\/[/*]/, '').replace(/\s+/g, ' ');
  const sizes = [counted(lines.length, 'line'), ...(inputs.length > 0 ? [counted(inputs.length, 'input')] : [])];
  return `${first.slice(0, LONGEST_TITLE).trim()}${first.length > LONGEST_TITLE ? '…' : ''} (${sizes.join(', ')})`;
}

/** The menu of the user's programs, the forms of the instruction that was last found, and the written examples. */
export class ProgramMenu {
  readonly #select = byId<HTMLSelectElement>('programs');
  /** What each option does. */
  #actions = new Map<HTMLOptionElement, () => void>();

  constructor(private readonly events: MenuEvents) {
    this.#select.addEventListener('change', () => this.#actions.get(this.#select.selectedOptions[0])?.());
  }

  show(current: Shared, programs: readonly Shared[], lessons: ReadonlyMap<string, readonly Lesson[]>): void {
    const other = Object.assign(new Option('Another program'), { disabled: true, hidden: true });
    let chosen: HTMLOptionElement = other;
    this.#actions = new Map();
    const option = (title: string, isCurrent: boolean, action: () => void): HTMLOptionElement => {
      const node = new Option(title);
      if (isCurrent && chosen === other) chosen = node;
      this.#actions.set(node, action);
      return node;
    };
    const group = (label: string, options: HTMLOptionElement[]): HTMLElement[] =>
      options.length > 0 ? [Object.assign(element('optgroup', '', ...options), { label })] : [];
    const { onLesson, onProgram } = this.events;
    const own = programs.map((each) => option(titleOf(each), isSameProgram(each, current), () => onProgram(each)));
    const examples = [...lessons].flatMap(([label, list]) =>
      group(
        label,
        list.map((each) => option(each.title, each.source === current.source, () => onLesson(each))),
      ),
    );
    this.#select.replaceChildren(other, ...group('Your programs', own), ...examples);
    chosen.selected = true;
  }
}
