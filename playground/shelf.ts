// The user's programs outlive a reload, and whatever else is opened in their place.
import { asShared, type Shared } from './link.js';

/** What was last in the editor. */
const CURRENT = 'svejit.playground.v1';
const KEPT = 'svejit.playground.kept.v1';
const MOST_KEPT = 100;

export const isSameProgram = (a: Shared, b: Shared | undefined): boolean =>
  a.source === b?.source && JSON.stringify(a.inputs) === JSON.stringify(b.inputs);

/** Even naming a storage throws where it is forbidden. */
type StorageName = 'localStorage' | 'sessionStorage';

function read(storage: StorageName, key: string): unknown {
  try {
    return JSON.parse(globalThis[storage].getItem(key) ?? 'null');
  } catch {
    return null;
  }
}

function write(storage: StorageName, key: string, value: unknown): boolean {
  try {
    globalThis[storage].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Keeps every program that the user has written or changed. Several tabs may share it. */
export class Shelf {
  /** The editor's program as it was opened, and as it was last kept. */
  #opened: Shared | undefined;
  #own: Shared | undefined;
  /** The list, once the browser has refused to store it. */
  #unstored: Shared[] | undefined;

  constructor(private readonly onRefusal: () => void) {}

  /** The newest comes first. */
  get programs(): Shared[] {
    const stored = read('localStorage', KEPT);
    return this.#unstored ?? (Array.isArray(stored) ? stored.flatMap((each) => asShared(each) ?? []) : []);
  }

  /** The editor's program, if it is one of the user's. */
  get own(): Shared | undefined {
    return this.#own;
  }

  /** Opens what this tab had before a reload, or else what any had last, or else the program for a first visit. */
  resume(first: Shared): Shared {
    const stored = read('sessionStorage', CURRENT) ?? read('localStorage', CURRENT);
    const last = asShared(stored) ?? first;
    this.open(last);
    // Before programs had inputs, this was the only one that was kept.
    if (!isSameProgram(last, first) && !('inputs' in (stored as object))) this.#own = last;
    return last;
  }

  /** Another program has taken the editor's place. With none, it is one that the user has typed over the old one. */
  open(program?: Shared): void {
    this.#opened = program;
    this.#own = this.programs.find((each) => isSameProgram(each, program));
  }

  /** Notes what the editor has now. It takes the place of its own last version, and of no other program. */
  save(program: Shared): void {
    for (const storage of ['sessionStorage', 'localStorage'] as const) write(storage, CURRENT, program);
    if (!this.#own && isSameProgram(program, this.#opened)) return;
    const all = this.programs;
    const others = all.filter((each) => !isSameProgram(each, this.#own) && !isSameProgram(each, program));
    // Only a change brings a program to the front.
    const place = Math.max(
      0,
      all.findIndex((each) => isSameProgram(each, program)),
    );
    this.#own = program.source.trim() ? program : undefined;
    const programs = (this.#own ? others.toSpliced(place, 0, program) : others).slice(0, MOST_KEPT);
    const isStored = write('localStorage', KEPT, programs);
    if (!isStored && !this.#unstored) this.onRefusal();
    this.#unstored = isStored ? undefined : programs;
  }
}
