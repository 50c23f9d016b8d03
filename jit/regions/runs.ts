// Cuts a block into runs, each with one test of its predicates, and a run into transactions.
import type { Passes } from '../passes.js';
import type { Footprint, Step, VectorUse } from '../plan/footprint.js';

/** Cuts a list before each step for which `ends` holds, given the steps since the last cut. */
export function cut(steps: readonly Step[], ends: (group: readonly Step[], next: Step) => boolean): Step[][] {
  const groups: Step[][] = [];
  for (const step of steps) {
    const group = groups.at(-1);
    if (group && !ends(group, step)) group.push(step);
    else groups.push([step]);
  }
  return groups;
}

const standsAlone = ({ footprint: { observed, stores }, generality }: Step): boolean =>
  observed.callsRoutine || (Boolean(generality.isolated) && (observed.loads || stores));

export function runsOf(block: readonly Step[], passes: Passes): Step[][] {
  return cut(block, (run, next) => {
    const { loads, needsCommit, governors } = next.footprint.observed;
    if (!passes.fuse || needsCommit || standsAlone(next) || standsAlone(run[0])) return true;
    if (run[run.length - 1].footprint.observed.endsTransaction) return true;
    // Stores wait until a transaction commits, so a later load would miss them.
    if (loads && run.some(({ footprint }) => footprint.stores)) return true;
    // A predicate from the likes of WHILELO is usually all true, which only a new run can test.
    return (
      governors.size > 0 &&
      run.some(
        ({ footprint }) => footprint.vectorUse === 'whole' && footprint.writtenPredicates.some((n) => governors.has(n)),
      )
    );
  });
}

/** The predicates that govern a run with the values that they had before it. */
export function governorsOf(run: readonly Step[]): Map<number, number> {
  const governors = new Map<number, number>();
  const written: number[] = [];
  for (const { footprint } of run) {
    if (footprint.vectorUse === 'none') continue;
    for (const [n, size] of footprint.observed.governors)
      if (!written.includes(n)) governors.set(n, Math.min(size, governors.get(n) ?? size));
    written.push(...footprint.writtenPredicates);
  }
  return governors;
}

/** The most bits of each vector that a run can do at a time within a budget. Saving the loop is worth twice that. */
export function pieceFor(run: readonly Step[], vl: number, budget: number): number {
  // A word holds many pieces of a predicate.
  if (!run.some(({ footprint }) => footprint.vectorUse === 'piecewise' && footprint.observed.usesLanes)) return vl;
  const cost = run.reduce(
    (total, { footprint }) => total + (footprint.vectorUse === 'piecewise' ? footprint.cost : 0),
    0,
  );
  if ((cost * vl) / 128 <= 2 * budget) return vl;
  let piece = vl;
  while (piece > 128 && (vl % piece !== 0 || (cost * piece) / 128 > budget)) piece -= 128;
  return piece;
}

export const vectorUseOf = (steps: readonly Step[]): VectorUse =>
  steps.find(({ footprint }) => footprint.vectorUse !== 'none')?.footprint.vectorUse ?? 'none';

/** A store may overlap what a later piece loads or stores, and a gather must check all its pieces first. */
const needsOwnLoop = ({ stores, observed }: Footprint): boolean => stores || observed.isScattered;

/** The transactions of a run whose segmentwise instructions are done in a loop over pieces. */
export function piecewiseGroups(run: readonly Step[]): Step[][] {
  return cut(run, (group, { footprint: next }) => {
    const use = vectorUseOf(group);
    const inLoop = group.map(({ footprint }) => footprint).filter(({ vectorUse }) => vectorUse === 'piecewise');
    if (inLoop.some(({ setsFlags }) => setsFlags) && next.observed.readsFlags) return true;
    if (next.vectorUse === 'none') return false;
    if (next.vectorUse === 'piecewise' && needsOwnLoop(next))
      return use !== 'none' || group.some(({ footprint }) => footprint.stores);
    return (use !== 'none' && use !== next.vectorUse) || inLoop.some(needsOwnLoop);
  });
}
