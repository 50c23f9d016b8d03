// How the table says what a family reads, writes and computes. See docs/adding-an-instruction.md.
import type { FamilyOf, Format } from '../format.js';
import type { Instruction } from '../instruction.js';

/** A constant, or what follows from the instruction. */
export type Varying<Value> = Value | ((instruction: Instruction) => Value);

/**
 * What becomes of the data in the lanes of its vectors:
 * - `load`, `store`: they come from memory, or go there, in the active lanes.
 * - `fill`: the result is the same in all lanes or counts them, and so holds no data of its own.
 * - `lanewise`: they stay in their lanes.
 * - `regroup`: half of a vector's lanes may fill a whole one, or the reverse.
 * - `reduce`: the active lanes give a scalar or a predicate.
 * - `opaque`: any lane may be read, and any written.
 */
export type Role = 'load' | 'store' | 'fill' | 'lanewise' | 'regroup' | 'reduce' | 'opaque';

/** What lanes hold. `bits` are moved or mixed with no regard to their value. */
export type LaneKind = 'integer' | 'float' | 'bfloat' | 'bits';

/** So much for each execution, and so much for each active lane. */
export type Rate = readonly [each: number, perLane: number];

export interface Family {
  /**
   * What it reads, then `>`, then what it writes, apart from flags and a governing predicate. `zn` is the vector register
   * that the operand `n` names, and `x` and `p` are the other banks. A `*` makes it `count` registers in a row. `zd?` is
   * read only so that the inactive lanes keep their values.
   */
  readonly registers: Varying<string>;
  readonly role: Varying<Role>;
  readonly lanes?: Varying<LaneKind | readonly [result: LaneKind, source: LaneKind, secondSource?: LaneKind]>;
  /** For each element of the result. */
  readonly flops?: Varying<number>;
  /** How many bytes it loads and stores at a vector length. */
  readonly loads?: (instruction: Instruction, vl: number) => Rate | false;
  readonly stores?: (instruction: Instruction, vl: number) => Rate | false;
  /** How many lanes its predicate switches on, and their bits, unless that is all of `esize`. False if it only selects or masks. */
  readonly governs?: false | ((instruction: Instruction, vl: number) => readonly [lanes: number, size: number]);
}

/** An entry for each family of some formats, so that a missing one is a type error. */
export type Families<Formats extends readonly Format[]> = { readonly [Name in FamilyOf<Formats>]: Family };

export const when = (condition: unknown, text: string): string => (condition ? text : '');
