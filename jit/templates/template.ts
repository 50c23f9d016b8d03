// How instruction groups describe their translations. See docs/templates.md.
import type { Cpu } from '../../src/core/cpu.js';
import type { FamilyOf, Format } from '../../src/isa/format.js';
import type { OperandName } from '../../src/isa/instruction.js';
import { native } from '../runtime/links.js';

/** Marks template source. It stays a string, so that a minifier leaves it alone. */
export const js: (strings: TemplateStringsArray, ...values: (string | number)[]) => string = String.raw;

/** What source can name besides its own declarations: a library's declarations, or constants, natives and tables. */
export type Import = Library | Readonly<Record<string, unknown>>;

/** Declarations that templates and other libraries share. Calls to them are expanded in place. */
export class Library {
  constructor(
    readonly source: string,
    readonly imports: readonly Import[],
  ) {}
}

export const library = (source: string, ...imports: Import[]): Library => new Library(source, imports);

export interface Template {
  readonly isSegmentwise: boolean;
  readonly body: Library;
  /** Segmentwise statements that follow once all of that is written, perhaps for each row of a tile. They cannot fail. */
  readonly second?: { readonly body: Library; readonly isByRows: boolean };
  /** The operands, besides registers, that a closure may read at run time, so that all their values share it. */
  readonly open: readonly OperandName[];
  /** Values of open operands that are so common, and leave so much less to do, that they get forms of their own. */
  readonly usual: UsualValues;
}

export type UsualValues = Readonly<Partial<Record<OperandName, readonly number[]>>>;

/** Statements that see whole registers. */
export const template = (source: string, ...imports: Import[]): Template => ({
  isSegmentwise: false,
  body: library(source, ...imports),
  open: [],
  usual: {},
});

/** Statements in which no 128-bit segment of a result depends on another, so a vector can be done in pieces. */
export const segmentwise = (source: string, ...imports: Import[]): Template => ({
  ...template(source, ...imports),
  isSegmentwise: true,
});

const stepped =
  (isByRows: boolean) =>
  (prepare: string, finish: string, ...imports: Import[]): Template => ({
    ...segmentwise(prepare, ...imports),
    second: { body: library(finish, ...imports), isByRows },
  });

/** The first statements fill spare vectors, in which the second can reach any element, whichever piece they are at. */
export const inTwoSteps: ReturnType<typeof stepped> = stepped(false);

/** The same, with the second run for each row of a tile. */
export const byRows: ReturnType<typeof stepped> = stepped(true);

/** The same template, with a promise that it does not need these operands to be constants. */
export const opening = (open: readonly OperandName[], closed: Template, usual: UsualValues = {}): Template => ({
  ...closed,
  open,
  usual,
});

export type Routine = (cpu: Cpu, d: number, g: number, n: number, m: number, esize: number) => void;

/** Gives source `runRoutine()`, which calls a function on vector and predicate registers. */
export const calling = (name: string, run: Routine): Library =>
  library(js`const runRoutine = () => callRoutine(routine, d, unsigned(g, 4), n, m, esize);`, {
    routine: native(name, [32, 32, 32, 32, 32], 32, (cpu) => (d, g, n, m, esize) => {
      run(cpu, d, g, n, m, esize);
      return 0;
    }),
  });

/** A template for each family of some formats, so that a missing one is a type error. */
export type Templates<Formats extends readonly Format[]> = { readonly [Family in FamilyOf<Formats>]: Template };
