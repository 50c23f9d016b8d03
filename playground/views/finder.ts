import type { Entry } from '../catalogue/entry.js';
import { search } from '../catalogue/search.js';
import { byId, element } from './dom.js';

const MOST_RESULTS = 50;

/** The box that finds an instruction by its name or its purpose, and the list that drops from it. */
export class Finder {
  readonly #input = byId<HTMLInputElement>('search');
  readonly #list = byId('results');
  #found: readonly Entry[] = [];
  #current = 0;

  constructor(
    private readonly catalogue: readonly Entry[],
    private readonly onChoice: (entry: Entry) => void,
  ) {
    this.#input.addEventListener('input', () => this.#open());
    this.#input.addEventListener('focus', () => this.#input.select());
    this.#input.addEventListener('click', () => this.#open());
    this.#input.addEventListener('blur', () => this.#show(false));
    this.#input.addEventListener('keydown', (event) => this.#press(event.key) && event.preventDefault());
    // A click on the list must leave the focus in the box, or the list would close under it.
    this.#list.addEventListener('mousedown', (event) => event.preventDefault());
  }

  #press(key: string): boolean {
    const step = { ArrowDown: 1, ArrowUp: -1 }[key];
    if (this.#list.hidden && (step || key === 'Enter')) this.#open();
    else if (step) this.#moveTo((this.#current + step + this.#found.length) % this.#found.length);
    else if (key === 'Enter') this.#choose(this.#found[this.#current]);
    else if (key === 'Escape') this.#show(false);
    else return false;
    return true;
  }

  #open(): void {
    this.#found = search(this.catalogue, this.#input.value).slice(0, MOST_RESULTS);
    const options = this.#found.map((entry, index) => {
      const option = element('div', '', element('code', '', entry.mnemonic.toUpperCase()), ' ', entry.summary);
      return Object.assign(option, { id: `result-${index}`, role: 'option', onclick: () => this.#choose(entry) });
    });
    this.#list.replaceChildren(
      ...(options.length > 0 ? options : [element('div', 'empty', 'No instruction fits that.')]),
    );
    this.#show(true);
    this.#moveTo(0);
  }

  #moveTo(index: number): void {
    this.#current = index;
    const options = [...this.#list.querySelectorAll('[role=option]')];
    for (const [at, option] of options.entries()) option.ariaSelected = String(at === index);
    options[index]?.scrollIntoView({ block: 'nearest' });
    this.#input.setAttribute('aria-activedescendant', options[index]?.id ?? '');
  }

  #choose(entry: Entry | undefined): void {
    if (!entry) return;
    this.#show(false);
    this.onChoice(entry);
  }

  #show(isOpen: boolean): void {
    this.#list.hidden = !isOpen;
    this.#input.ariaExpanded = String(isOpen);
  }
}
