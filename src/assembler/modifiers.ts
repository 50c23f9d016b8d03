import type { Statement } from './tokens.js';

/** What `:name:` makes of the address after it. */
export interface Modifier {
  /** Whether it starts from the address, from the distance to it, from where that is stored, or from a thread's own data. */
  readonly of: 'address' | 'distance' | 'offset table' | 'thread';
  /** It keeps this many bits, from bit `shift` on. The instruction then shifts them back, unasked. */
  readonly bits?: number;
  readonly shift?: number;
  /** There must be no higher bits. */
  readonly isChecked?: boolean;
  /** It counts from the page on which the offset table starts. */
  readonly isFromTablePage?: boolean;
}

export const OFFSET_TABLE = '_GLOBAL_OFFSET_TABLE_';

export const NO_THREAD_DATA = 'thread-local data needs a linker and a C library: build a program from this source';

/** Where the name of a statement's modifier is, or -1. */
export const modifierIn = (tokens: Statement): number =>
  tokens.findIndex((_, at) => tokens[at - 1]?.text === ':' && tokens[at + 1]?.text === ':');

/** The quarters of a value, for MOVZ and MOVK. */
const quarters = (prefix: string, of: Modifier['of']): [string, Modifier][] =>
  [0, 1, 2, 3].flatMap((index): [string, Modifier][] => [
    [`${prefix}_g${index}`, { of, bits: 16, shift: 16 * index, isChecked: of === 'address' }],
    [`${prefix}_g${index}_nc`, { of, bits: 16, shift: 16 * index }],
  ]);

export const MODIFIERS: ReadonlyMap<string, Modifier> = new Map<string, Modifier>([
  ['lo12', { of: 'address', bits: 12 }],
  ['pg_hi21', { of: 'address' }],
  ['pg_hi21_nc', { of: 'address' }],
  ...quarters('abs', 'address'),
  ...[0, 1, 2].map((index): [string, Modifier] => [
    `abs_g${index}_s`,
    { of: 'address', bits: 16, shift: 16 * index, isChecked: true },
  ]),
  // Clang reads the tag of a variable's address with this.
  ['prel_g3', { of: 'distance', bits: 16, shift: 48 }],
  ['got', { of: 'offset table' }],
  ['got_lo12', { of: 'offset table', bits: 12 }],
  ['gotpage_lo15', { of: 'offset table', bits: 15, isChecked: true, isFromTablePage: true }],
  ...['tprel', 'dtprel', 'gottprel', 'tlsdesc', 'tlsgd', 'tlsldm'].flatMap((name): [string, Modifier][] => [
    [name, { of: 'thread' }],
    [`${name}_lo12`, { of: 'thread', bits: 12 }],
    [`${name}_lo12_nc`, { of: 'thread', bits: 12 }],
    [`${name}_hi12`, { of: 'thread', bits: 12, shift: 12 }],
    ...quarters(name, 'thread'),
  ]),
]);
