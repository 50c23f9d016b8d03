import { add } from '../ir/arithmetic.js';
import { less } from '../ir/conditions.js';
import type { Node } from '../ir/node.js';
import { ONE, within, ZERO } from '../ir/ranges.js';
import { TILE_ROW } from '../runtime/scratch.js';
import { partsOfVector } from '../specializer/array.js';
import { TransactionBuilder } from '../specializer/builder.js';
import type { Settings } from '../specializer/settings.js';
import { type Part, readState, when, writeState } from './parts.js';

/** Repeats a transaction that cannot fail for each row of a tile. */
export function eachRow(builder: TransactionBuilder, settings: Settings, esize: number, label: string): Part[] {
  const row = (): Node => within(readState(TILE_ROW, 4), 0, 256);
  const transaction = builder.finish([]);
  if (transaction.effects.some(({ kind }) => kind === 'guard')) throw new Error("a tile's rows cannot have guards");
  const body: Part[] = [
    { kind: 'transaction', transaction, exits: {}, afterwards: [] },
    writeState(TILE_ROW, 4, add(row(), ONE)),
    when(less(row(), partsOfVector(new TransactionBuilder(settings), esize / 8)), [{ kind: 'repeat', label }]),
    { kind: 'leave', label: `${label}_end` },
  ];
  return [
    writeState(TILE_ROW, 4, ZERO),
    { kind: 'block', label: `${label}_end`, body: [{ kind: 'loop', label, body }] },
  ];
}
