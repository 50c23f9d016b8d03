import { element } from './dom.js';

export interface EditorEvents {
  /** Throws a RangeError to refuse the text. */
  readonly onValue: (text: string) => void;
  /** The focus has left a text that was refused. */
  readonly onLoss: (reason: string) => void;
  /** A key has closed the box, and the selection is to move by so many lanes. */
  readonly onLeave: (step: number) => void;
}

/** The box in which a lane's value is typed. Every way out of it sets the value, except Escape. */
export class LaneEditor {
  isOpen = true;
  readonly #box = element('input', '') as HTMLInputElement;
  readonly #shown: string;

  constructor(
    lane: HTMLElement,
    firstKey: string | undefined,
    private readonly events: EditorEvents,
  ) {
    const box = this.#box;
    this.#shown = (lane.firstChild as Node).textContent as string;
    const value = firstKey ?? this.#shown;
    lane.append(Object.assign(box, { value, ariaLabel: 'New value', spellcheck: false, autocapitalize: 'off' }));
    box.focus();
    if (!firstKey) box.select();
    box.onblur = () => this.finish();
    box.oninput = () => box.setCustomValidity('');
    box.onkeydown = (event) => {
      const step = { Escape: 0, Enter: 0, Tab: event.shiftKey ? -1 : 1 }[event.key];
      if (step === undefined) return;
      event.preventDefault();
      const refusal = event.key === 'Escape' ? undefined : this.#set();
      if (refusal) return this.#complain(refusal);
      this.#close();
      events.onLeave(step);
    };
  }

  finish(): void {
    if (!this.isOpen) return;
    const refusal = this.#set();
    this.#close();
    if (refusal) this.events.onLoss(refusal);
  }

  /** Gives the reason if the text is refused. */
  #set(): string | undefined {
    // Setting the value draws the lanes anew, which takes the focus from the box.
    this.isOpen = false;
    try {
      // What is shown may be rounded, as every NaN is, so it is not written back.
      if (this.#box.value !== this.#shown) this.events.onValue(this.#box.value.trim());
      return undefined;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.isOpen = true;
      return error.message;
    }
  }

  #complain(reason: string): void {
    this.#box.setCustomValidity(reason);
    this.#box.reportValidity();
  }

  #close(): void {
    this.isOpen = false;
    this.#box.remove();
  }
}
