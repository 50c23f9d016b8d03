import type { Instruction } from '../../src/isa/instruction.js';
import { add } from '../ir/arithmetic.js';
import { less } from '../ir/conditions.js';
import type { Node } from '../ir/node.js';
import { ONE, within, ZERO } from '../ir/ranges.js';
import { TILE_ROW } from '../runtime/scratch.js';
import { partsOfVector } from '../specializer/array.js';
import { TransactionBuilder } from '../specializer/builder.js';
import { TEMPLATES } from '../templates/index.js';
import type { Library } from '../templates/template.js';
import { type Part, readState, when, writeState } from './parts.js';

/** What follows an instruction's first transaction, if its template has two steps. `label` is for a loop over a tile's rows. */
export function secondStep(
  { family, esize }: Instruction,
  build: (body: Library) => TransactionBuilder,
  label: string,
): Part[] {
  const { second } = TEMPLATES[family];
  if (!second) return [];
  const builder = build(second.body);
  const transaction = builder.finish([]);
  if (transaction.effects.some(({ kind }) => kind === 'guard')) throw new Error('a second step cannot have guards');
  const once: Part = { kind: 'transaction', transaction, exits: {}, afterwards: [] };
  if (!second.isByRows) return [once];
  const row = (): Node => within(readState(TILE_ROW, 4), 0, 256);
  const body: Part[] = [
    once,
    writeState(TILE_ROW, 4, add(row(), ONE)),
    when(less(row(), partsOfVector(new TransactionBuilder(builder.settings), esize / 8)), [{ kind: 'repeat', label }]),
    { kind: 'leave', label: `${label}_end` },
  ];
  return [
    writeState(TILE_ROW, 4, ZERO),
    { kind: 'block', label: `${label}_end`, body: [{ kind: 'loop', label, body }] },
  ];
}
