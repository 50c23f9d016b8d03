import { isDeepStrictEqual } from 'node:util';
import type { Case } from '../../scripts/evidence/cases.js';
import type { Random } from '../../scripts/evidence/random.js';
import {
  type CaseRunner,
  describeDifference,
  type Outcome,
  runnerFor,
  type Tally,
  type Tested,
} from '../../scripts/evidence/runner.js';

/** Multiplies how many cases the random tests draw. */
export const SCALE: number = Number(process.env.SVEJIT_TEST_SCALE ?? 1);
export const SEED: string = process.env.SVEJIT_TEST_SEED ?? '1';
export const TIMEOUT: number = 300_000 * SCALE;

const NOP = 0xd503201f;
const MAX_REPORTED = 5;

function compare(runner: CaseRunner, each: Case, budget?: number): { outcome?: Outcome; difference?: string } {
  const wanted = runnerFor('interp', each.state.nvl).run(each, budget);
  try {
    const outcome = runner.run(each, budget);
    const { stop, state } = outcome;
    if (isDeepStrictEqual(stop, wanted.stop) && Buffer.compare(state.bytes, wanted.state.bytes) === 0)
      return { outcome };
    const stops = `the stop should be ${JSON.stringify(wanted.stop)}\nand it is ${JSON.stringify(stop)}`;
    return { outcome, difference: `${describeDifference(each, wanted.state, state)}\n${stops}` };
  } catch (error) {
    return { difference: `${describeDifference(each, wanted.state, wanted.state)}\n${(error as Error).stack}` };
  }
}

/** The difference that is left when every word that it does not need is a NOP. */
function shrunk(runner: CaseRunner, each: Case, budget?: number): string | undefined {
  let [needed, smallest]: [readonly number[], string?] = [each.words];
  for (let at = needed.length - 1; at >= 0; at--) {
    const fewer = needed.with(at, NOP);
    const { difference } = compare(runner, { ...each, words: fewer }, budget);
    if (difference) [needed, smallest] = [fewer, difference];
  }
  return smallest;
}

/** Runs cases in the interpreter and in another engine, and gathers where they disagree. */
export class Comparison {
  executed = 0;
  readonly tally: Tally = { cold: 0, warm: 0, hot: 0, wasm: 0, failures: 0 };
  #failures = 0;
  readonly #examples: string[] = [];

  constructor(private readonly engine: Tested) {}

  /** Gives the engine's outcome, unless it threw. */
  run(each: Case, budget?: number, runner = runnerFor(this.engine, each.state.nvl)): Outcome | undefined {
    const { outcome, difference } = compare(runner, each, budget);
    if (difference && ++this.#failures <= MAX_REPORTED) this.#examples.push(shrunk(runner, each, budget) ?? difference);
    if (!outcome) return undefined;
    this.executed += outcome.stop.executed;
    for (const name in this.tally) this.tally[name] += outcome.tally[name];
    return outcome;
  }

  /** Empty if the engines agreed. */
  get report(): string {
    return this.#failures > 0 ? [`${this.#failures} cases differ, among them:`, ...this.#examples].join('\n\n') : '';
  }
}

/** Mostly short vectors, which are quick, and now and then any. */
export const vectorLength = (random: Random): number => 128 * random.between(1, random.oneIn(10) ? 16 : 3);
