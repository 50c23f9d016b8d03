// Compares a program's runs in both back ends with its run in the interpreter.
import type { Machine } from '../../src/index.js';
import { SEED } from '../evidence/compare.js';
import type { Plan } from './plans.js';
import { drawProgram, type Program } from './program.js';
import { Run } from './run.js';

export interface Checked {
  readonly wasm: boolean;
  readonly counts: Machine['runner']['counts'];
  /** Those whose phases ran to their end. */
  readonly changes: readonly string[];
  /** If it went wrong, all that is needed to see why. */
  readonly failure?: string;
}

interface Problem {
  readonly phase: number;
  readonly text: string;
}

function firstProblem(wanted: Run, got: Run): Problem | undefined {
  const at = got.notes.findIndex(
    ({ what, value }, n) => what !== wanted.notes[n]?.what || value !== wanted.notes[n].value,
  );
  if (at < 0 && got.troubles.length > 0) return { phase: got.phase, text: got.troubles.join('\n') };
  if (at < 0 && got.notes.length === wanted.notes.length) return undefined;
  const [want, have] = [wanted, got].map(({ notes }) => notes[at < 0 ? got.notes.length : at]);
  const [should, is] = [want, have].map((note) => (note ? `${note.what}: ${note.value}` : 'nothing more'));
  return { phase: (want ?? have).phase, text: `The interpreter has ${should}\nand this engine has ${is}` };
}

function report(title: string, { options, phases, address, source }: Program, { phase, text }: Problem): string {
  return [
    `${title}, with SVEJIT_TEST_SEED=${SEED}, in phase ${phase}:`,
    text,
    `The options are ${JSON.stringify(options)}, and the code is at 0x${address.toString(16)}.`,
    ...phases.map(({ name, text, delay = 0 }, n) => {
      return `Phase ${n}, ${name}${text ? `: after ${delay} instructions the host ${text}` : ''}`;
    }),
    source,
  ].join('\n');
}

export async function checkProgram(plan: Plan): Promise<Checked[]> {
  const title = `Program ${plan.turn} of round ${plan.round}`;
  const program = drawProgram(plan);
  const wanted = await new Run(program, { engine: 'interp' }).toEnd();
  const unsound = firstProblem(wanted, wanted);
  if (unsound) throw new Error(report(`${title}, in the interpreter`, program, unsound));
  const results: Checked[] = [];
  for (const wasm of [true, false]) {
    const got = await new Run(program, { wasm }).toEnd();
    const problem = firstProblem(wanted, got);
    results.push({
      wasm,
      counts: got.machine.runner.counts,
      changes: program.phases.slice(0, got.phase).map(({ name }) => name),
      failure: problem && report(`${title}, with wasm: ${wasm}`, program, problem),
    });
  }
  return results;
}
