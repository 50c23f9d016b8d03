// How instruction groups describe their translations. See docs/templates.md.
import type { Cpu } from '../../src/core/cpu.js';
import type { FloatEnvironment } from '../../src/core/float-control.js';
import type { FamilyOf, Format } from '../../src/isa/format.js';
import type { Instruction } from '../../src/isa/instruction.js';

/** Marks template source. It stays a string, so that a minifier leaves it alone. */
export const js: (strings: TemplateStringsArray, ...values: (string | number)[]) => string = String.raw;

/** Where a native function leaves bits 32 to 63 of its result. */
export const highWord: Int32Array = new Int32Array(1);

/** The modes that native functions read, and the flags that they raise. Flags reach FPSR when the code commits. */
export const floatEnvironment: FloatEnvironment & { fpcr: number } = { fpcr: 0, fpsr: 0 };

export interface Signature {
  /** The bits in each argument. A 64-bit argument arrives as two int32, the low one first. */
  readonly args: readonly (32 | 64)[];
  readonly returns: 32 | 64;
  /** It uses `floatEnvironment`. */
  readonly float?: boolean;
}

/** A function that generated code calls. Templates see its result as unsigned. */
export class Native {
  constructor(
    readonly signature: Signature,
    readonly run: (...words: number[]) => number,
  ) {}
}

export const native = (signature: Signature, run: (...words: number[]) => number): Native => new Native(signature, run);

/** What source can name besides its own declarations: a library's declarations, or constants and natives. */
export type Import = Library | Readonly<Record<string, unknown>>;

/** Declarations that templates and other libraries share. Calls to them are expanded in place. */
export class Library {
  constructor(
    readonly source: string,
    readonly imports: readonly Import[],
  ) {}
}

export const library = (source: string, ...imports: Import[]): Library => new Library(source, imports);

export type Routine = (cpu: Cpu, instruction: Instruction) => void;

export type Template =
  | { readonly kind: 'whole' | 'segmentwise'; readonly body: Library }
  | { readonly kind: 'routine'; readonly run: Routine };

/** Statements that see whole registers. */
export const template = (source: string, ...imports: Import[]): Template => ({
  kind: 'whole',
  body: library(source, ...imports),
});

/** Statements in which no 128-bit segment of a result depends on another, so a vector can be done in pieces. */
export const segmentwise = (source: string, ...imports: Import[]): Template => ({
  kind: 'segmentwise',
  body: library(source, ...imports),
});

/** A function on vector and predicate registers that generated code calls, for loops that should not be unrolled. */
export const routine = (run: Routine): Template => ({ kind: 'routine', run });

export type Templates<Formats extends readonly Format[]> = { readonly [Family in FamilyOf<Formats>]?: Template };
