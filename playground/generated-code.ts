import type { Machine } from '../src/index.js';
import { withRegisterNames } from './register-names.js';

const MAX_CHARACTERS = 2_000_000;

/** The functions that a machine has generated. */
export class GeneratedCode {
  /** Each with the text that is shown for it, once that has been asked for. */
  readonly #sources = new Map<string, string | undefined>();
  #characters = 0;
  #omitted = 0;

  constructor(machine: Machine) {
    machine.onTranslate(({ source }) => {
      // Code is translated again after a step back or a change of breakpoints.
      if (this.#sources.has(source)) return;
      this.#characters += source.length;
      if (this.#characters <= MAX_CHARACTERS) this.#sources.set(source, undefined);
      else this.#omitted++;
    });
  }

  get text(): string {
    for (const [source, shown] of this.#sources) this.#sources.set(source, shown ?? withRegisterNames(source));
    const rest = this.#omitted > 0 ? [`// There is no room for the other ${this.#omitted} functions.`] : [];
    return [...this.#sources.values(), ...rest].join('\n\n');
  }
}
