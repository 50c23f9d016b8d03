// A form is an instruction with its registers and some immediates left open. All its words share one function.
import type { Feature } from '../../src/core/features.js';
import type { Module, ValueType } from '../backend/wasm/module/code.js';
import { FLAG_KINDS, type FlagKind } from '../runtime/flags.js';
import { type Mode, type ModeNeeds, serves } from '../runtime/mode.js';
import type { Operand } from '../runtime/operands.js';

export type Language = 'js' | 'wasm';

/** Where they are given, a form's code holds only for this mode, with or without these features, and on such a host. */
export interface Validity extends ModeNeeds {
  readonly features?: readonly (readonly [Feature, boolean])[];
  readonly hostFuses?: boolean;
}

/** What a form is wanted for. */
export interface Circumstances {
  readonly mode: Mode;
  readonly features: ReadonlySet<Feature>;
  /** Whether the back end has a fused multiply-add. It takes a while to find out. */
  hostFuses(): boolean;
}

export const isValid = (validity: Validity, { mode, features, hostFuses }: Circumstances): boolean =>
  serves(validity, mode) &&
  (validity.features?.every(([feature, isThere]) => features.has(feature) === isThere) ?? true) &&
  (validity.hostFuses === undefined || validity.hostFuses === hostFuses());

/** Which of a form's functions is wanted. */
export interface Variant {
  /** What has set the flags. Code that reads them does less if it knows. */
  readonly flags?: FlagKind;
  /** In JavaScript, the registers may be negative or large. */
  readonly wide?: boolean;
}

/** Those that get a variant. To test a predicate is too much work to repeat in every form that reads the flags. */
export const VARIANT_FLAGS: readonly FlagKind[] = FLAG_KINDS.filter((kind) => kind !== 'predicate');

/** A variant's number is that of its flags, counted from 1, plus this if it is wide. */
export const WIDE = 8;
export const VARIANT_BITS = 4;

export const variantAfter = (flags: FlagKind): number => VARIANT_FLAGS.indexOf(flags) + 1;
export const variantNumbered = (number: number): Variant => ({
  flags: VARIANT_FLAGS[(number % WIDE) - 1],
  wide: number >= WIDE,
});

/** What planning a form finds out. */
export interface FormFacts extends Validity {
  /** Only the interpreter can run it. */
  readonly isRefused?: true;
  readonly readsFlags?: true;
  /** It counts on what set them. */
  readonly assumesFlags?: true;
  readonly setsFlags?: FlagKind;
  /** A guard asks for small registers, so it has a wide variant. */
  readonly assumesSmall?: true;
  readonly usesVectors?: true;
  /** If it is a loop over the rows of a tile, the size of the tile's elements. */
  readonly tileSize?: number;
  /** It may change the mode. */
  readonly endsBlock?: true;
}

/** One variant of a form, in either language. It is plain data, so that the build can make it ahead of time. */
export interface Form extends FormFacts {
  /** What its closures hold. */
  readonly operands: readonly Operand[];
  /** How many ops it has, and whether they run for each segment of a vector. */
  readonly size: number;
  readonly isPiecewise?: true;
  /** Where its function is, if that is in the module or the script of a pack. */
  readonly packed?: readonly [pack: number, index: number];
}

/** Its function takes the index of the word at which a closure's operands start, and gives one of `OUTCOMES`. */
export interface JavaScriptForm extends Form {
  readonly source: string;
  readonly links: readonly string[];
}

/** Its function takes the place of a closure's operands. */
export interface WasmForm extends Form {
  /** That function, unless it is in a pack. */
  readonly module?: Module;
  /** Without one, baseline code calls the function. A prebuilt one is still JSON, since few are ever pasted. */
  readonly stencil?: Stencil | string;
  /** Its stencil has stretches that are copied for the vector length. */
  readonly repeats?: true;
}

export interface FormsByLanguage {
  readonly js: JavaScriptForm;
  readonly wasm: WasmForm;
}

/**
 * What fills a stencil's hole: an `operand`, the value of a `symbol`, the `local` that holds a general register, or how
 * many labels lie between it and the one for a branch that is `taken` or a guard that has `failed`.
 */
export const HOLES = { operand: 0, symbol: 1, local: 2, taken: 3, failed: 4 } as const;
export const HOLE_NUMBERS = 5;

/** A form's code for pasting. A register in it is the index of an operand with its offset, or that offset inverted. */
export interface Stencil {
  /** Encoded instructions, in hexadecimal. */
  readonly code: string;
  /** For each hole: its place, its kind, the index of its operand or symbol or its register, an offset and a stride. */
  readonly holes: readonly number[];
  readonly symbols: readonly string[];
  /** Where each stretch starts and ends that is copied for every 128 bits of a vector. */
  readonly repeats: readonly number[];
  /** The general registers that must be in their locals before it, and those that it may write there. */
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  /**
   * An access at a register plus an immediate, whose place it expects in its local: how many bytes, 1 for a write, and
   * the operands of the register's offset and of the immediate, or -1.
   */
  readonly access?: readonly [bytes: number, isWrite: number, base: number, offset: number];
  /** It reads general registers from the CPU's state, and not from their locals. */
  readonly readsState?: true;
  readonly callsNative?: true;
}

/** The first locals of every function that holds stencils: its parameter, and then those that the stencils share. */
export const STENCIL_LOCALS: ReadonlyMap<string, ValueType> = new Map([
  ['argument', 'i32'],
  ...[0, 1].map((n) => [`i32 ${n}`, 'i32'] as const),
  ['place', 'i32'],
  ...[0, 1, 2, 3, 4, 5].map((n) => [`i64 ${n}`, 'i64'] as const),
  ...[0, 1].map((n) => [`flag operand ${n}`, 'i64'] as const),
  ...[0, 1].map((n) => [`v128 ${n}`, 'v128'] as const),
]);
