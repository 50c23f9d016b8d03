// Finds the vectors of ZA that an instruction selects. Templates read and write them like any other register.
import { Z_STRIDE, ZA_OFFSET } from '../../src/core/layout.js';
import { SLICING } from '../../src/isa/lists.js';
import { add, multiply, subtract } from '../ir/arithmetic.js';
import { and, field } from '../ir/bits.js';
import type { Node } from '../ir/node.js';
import { constant, ONE, within } from '../ir/ranges.js';
import { SEGMENTS } from '../runtime/scratch.js';
import { ArrayVector } from './array-vector.js';
import type { TransactionBuilder } from './builder.js';

const times = (value: Node, factor: number): Node => multiply(value, constant(factor));

export const arrayRow = (index: Node): ArrayVector => new ArrayVector(ZA_OFFSET, times(index, Z_STRIDE));

/** How many parts of so many bytes a vector has. A closure serves every length, so it looks. */
export function partsOfVector({ settings, registers, observed }: TransactionBuilder, bytes: number): Node {
  observed.usesLength ||= !settings.isClosure;
  if (!settings.isClosure) return constant(settings.vl / 8 / bytes);
  return times(within(registers.scalar(SEGMENTS, 4), 1, 16), 16 / bytes);
}

/** The operands that select vectors of ZA. */
export interface Selection {
  readonly selector: Node;
  readonly slice: Node;
  readonly tile: Node;
  readonly slicing: number;
  readonly esize: number;
  readonly vectors: number;
  readonly rows: number;
}

/** The vector that goes with one member of an instruction's lists, and with one of that member's rows. */
export function selected(builder: TransactionBuilder, selection: Selection, member: number, row: number): ArrayVector {
  const { selector, slice, tile, slicing, esize, vectors, rows } = selection;
  const wrapped = (index: Node, count: Node): Node => and(field(index, 0, 8), field(subtract(count, ONE), 0, 8));
  if (slicing === SLICING.group) {
    const stride = partsOfVector(builder, vectors);
    const first = and(wrapped(add(selector, slice), stride), constant(256 - rows));
    return new ArrayVector(ZA_OFFSET + row * Z_STRIDE, times(add(first, times(stride, member)), Z_STRIDE));
  }
  const bytes = esize / 8;
  const first = wrapped(add(and(selector, constant(256 - vectors)), slice), partsOfVector(builder, bytes));
  const step = slicing === SLICING.vertical ? bytes : bytes * Z_STRIDE;
  const base = add(times(first, step), times(tile, Z_STRIDE));
  return new ArrayVector(ZA_OFFSET + member * step, base, slicing === SLICING.vertical ? bytes : 0);
}
