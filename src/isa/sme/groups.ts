// The operands of instructions that work on a group of ZA's vectors, such as `za.s[w8, 0:1, vgx4]`.
import type { Feature } from '../../core/features.js';
import { inputOnly } from '../base/general.js';
import type { Details, Format, Row } from '../format.js';
import { D, M, N, PART } from '../lists.js';
import { INDEXED } from '../widening/shapes.js';
import { LIST_SPELLERS, listFormats } from './list-formats.js';
import { ON_ZA, SME_SPELLERS } from './shared.js';

export const GROUP_SPELLERS = { ...SME_SPELLERS, ...LIST_SPELLERS } as const;

/** Given no `vectors`, it leaves their number out, as source may. */
export const groupSyntax = (rows: number, vectors = 1, size = '<T>', gap = ' '): string =>
  `za.${size}[<W:s>, <slice>${rows > 1 ? ':<Last:slice>' : ''}${vectors > 1 ? `,${gap}vgx${vectors}` : ''}]`;

/** From the fields `select` and `slice`. */
export const groupOperands = (rows: number, vectors: number): NonNullable<Details['operands']> => ({
  vectors,
  rows,
  s: (f) => 8 + f.select,
  slice: (f) => f.slice * rows,
});

/** Rows of one family that add to a group, with the same sizes. */
export interface GroupOperation {
  readonly family: string;
  readonly feature?: Feature;
  /** With `za`, if ZA is more than the destination, and `rows`, if each register goes with several of its vectors. */
  readonly operands: { readonly esize: number; readonly ssize: number; readonly za?: number; readonly rows?: number };
  readonly rows: Readonly<Record<string, Exclude<Row, string>>>;
}

/**
 * The sources. The first is a list, and the second a `single` register, a `list`, or an `indexed` part of each segment.
 * A `vertical` product is indexed, and takes one element from each register of its list. With `alone`, `m` is the only list.
 */
export type Sources = 'single' | 'list' | 'indexed' | 'vertical' | 'alone';

const SOURCES: Readonly<Record<Sources, { readonly second: string; readonly lists: number; readonly mode?: number }>> =
  {
    single: { second: 'z<m>.<Ts>', lists: N },
    list: { second: '<Sources:m>', lists: N | M },
    indexed: { second: 'z<m>.<Ts>[<index>]', lists: N, mode: INDEXED },
    vertical: { second: 'z<m>.<Ts>[<index>]', lists: PART, mode: INDEXED },
    alone: { second: '<Sources:m>', lists: M },
  };

/** `bits` are those after the top byte, written as for `listFormats`. A length of 1 gives a register for a list. */
export function groupFormats(
  { family, feature = 'sme2', operands, rows: named }: GroupOperation,
  sources: Sources,
  bits: string,
  lengths?: readonly number[],
): Format[] {
  const { rows = 1, za = D } = operands;
  const { second, lists, mode = 0 } = SOURCES[sources];
  const textOf = (vectors: number): string =>
    sources === 'alone' ? second : `${vectors > 1 ? '<Sources:n>' : 'z<n>.<Ts>'}, ${second}`;
  // LLVM prints two spaces there.
  const gap = rows === 4 && sources === 'single' ? '  ' : ' ';
  const details = (vectors: number): Details => ({
    ...ON_ZA,
    feature,
    syntax: `${groupSyntax(rows, vectors, '<T>', gap)}, ${textOf(vectors)}`,
    spellers: GROUP_SPELLERS,
    operands: { ...operands, ...groupOperands(rows, vectors), za, lists, mode, count: lists === PART ? vectors : 1 },
  });
  const rowsOf = (vectors: number): Record<string, Row> => {
    if (vectors === 1) return named;
    const short = `${groupSyntax(rows)}, ${textOf(vectors)}`;
    const rowsWithAliases: Record<string, Row> = {};
    for (const name in named) rowsWithAliases[name] = { ...named[name], aliases: [inputOnly(`${name} ${short}`)] };
    return rowsWithAliases;
  };
  return listFormats(family, `11000001 ${bits}`, details, rowsOf, lengths);
}
