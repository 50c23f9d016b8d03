// A stepper runs the closures of a block, and has the code of the commonest forms within it. A host predicts a few
// comparisons far better than a call that goes somewhere else each time.
import { OUTCOMES } from '../../plan/closure-plan.js';
import { type Closure, type ClosureSource, withOperands } from './closure.js';
import type { Printed } from './compiler.js';

/** A stepper's result has the index of the last closure that it ran above this many bits, and its outcome in them. */
export const OUTCOME_BITS = 3;

/** It runs the closures from `index` up to `end`, which is greater, of a block at `pc`. It stops at one that fails. */
export type Stepper = (closures: readonly Closure[], pc: number, index: number, end: number) => number;

/** The code for the forms with one slot, and how often it is likely to run. Without a source, it calls the closure. */
export interface Case {
  readonly source?: ClosureSource;
  readonly weight: number;
}

const PC = '(pc + 4 * index)';

/** Each test parts the weight evenly, so the commonest forms come after the fewest. */
function search(cases: readonly Case[], first: number, end: number): string {
  if (end - first === 1) {
    const { source } = cases[first];
    return source ? `${withOperands(source, 'closure', PC)}exit = 0;\n` : `exit = closure.run${PC} | 0;\n`;
  }
  const total = cases.slice(first, end).reduce((sum, { weight }) => sum + weight, 0);
  let middle = first + 1;
  for (let below = cases[first].weight; middle < end - 1 && 2 * below + cases[middle].weight < total; middle++)
    below += cases[middle].weight;
  return `if (slot < ${middle}) {\n${search(cases, first, middle)}} else {\n${search(cases, middle, end)}}\n`;
}

/** The cases are in the order of their slots. */
export const stepperSource = (cases: readonly Case[]): Printed => ({
  source: `function stepper(closures, pc, index, end) {
index |= 0;
end |= 0;
for (;; index = index + 1 | 0) {
const closure = closures[index], slot = closure.form.slot;
let exit = 0;
body: {
${search(cases, 0, cases.length)}}
if (exit > ${OUTCOMES.taken} || (index + 1 | 0) === end) return index << ${OUTCOME_BITS} | exit;
}
}`,
  links: [...new Set(cases.flatMap(({ source }) => source?.links ?? []))],
});
