// Gathers the effects that the lanes of an instruction have in turn, so that each is done once for all of them.
import type { Effect, Transaction, Vector } from '../../ir/transaction.js';

/** Effects of one kind, with the same guard, native or flags. */
export type Batch = readonly Effect[];

const detailOf = (effect: Effect): unknown =>
  effect.kind === 'guard' ? effect.guard : effect.kind === 'raise' ? effect.flags : effect.node.detail;

/** The batches and the vectors of a transaction, in the order of its instructions. */
export function inProgramOrder({ effects, vectors }: Transaction): (Batch | Vector)[] {
  const groups: Effect[][][] = [];
  for (const effect of effects) {
    groups[effect.group] ??= [];
    const batch = groups[effect.group].find(([first]) => detailOf(first) === detailOf(effect));
    if (batch) batch.push(effect);
    else groups[effect.group].push([effect]);
  }
  const ordered: (Batch | Vector)[] = [];
  let next = 0;
  const addBatchesUpTo = (group: number): void => {
    for (; next < group; next++) ordered.push(...(groups[next] ?? []));
  };
  for (const vector of vectors) {
    addBatchesUpTo(vector.group);
    ordered.push(vector);
  }
  addBatchesUpTo(groups.length);
  return ordered;
}
