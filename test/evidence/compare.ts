import { isDeepStrictEqual } from 'node:util';
import type { Encoding } from '../../src/isa/format.js';
import { type Case, singleCase } from './cases.js';
import { Random } from './random.js';
import { describeDifference, runnerFor, type Tested } from './runner.js';
import { drawWord, nameOf } from './words.js';

/** Multiplies how many cases the random tests draw. */
export const SCALE: number = Number(process.env.SVEJIT_TEST_SCALE ?? 1);
export const SEED: string = process.env.SVEJIT_TEST_SEED ?? '1';
export const TIMEOUT: number = 300_000 * SCALE;

const NOP = 0xd503201f;
const MAX_REPORTED = 5;

/** Runs cases in the interpreter and in another engine, and gathers where they disagree. */
export class Comparison {
  executed = 0;
  translated = 0;
  wasm = 0;
  #failures = 0;
  readonly #examples: string[] = [];

  constructor(private readonly engine: Tested) {}

  run(each: Case, budget?: number): void {
    const difference = this.#difference(each, budget);
    if (difference && ++this.#failures <= MAX_REPORTED) this.#examples.push(this.#shrunk(each, budget) ?? difference);
  }

  /** Empty if the engines agreed. */
  get report(): string {
    return this.#failures > 0 ? [`${this.#failures} cases differ, among them:`, ...this.#examples].join('\n\n') : '';
  }

  #difference(each: Case, budget?: number): string | undefined {
    const { vl } = each.state;
    const wanted = runnerFor('interp', vl).run(each, budget);
    try {
      const { stop, state, translated, wasm } = runnerFor(this.engine, vl).run(each, budget);
      this.executed += stop.executed;
      this.translated += translated;
      this.wasm += wasm;
      if (isDeepStrictEqual(stop, wanted.stop) && Buffer.compare(state.bytes, wanted.state.bytes) === 0)
        return undefined;
      const stops = `the stop should be ${JSON.stringify(wanted.stop)}\nand it is ${JSON.stringify(stop)}`;
      return `${describeDifference(each, wanted.state, state)}\n${stops}`;
    } catch (error) {
      return `${describeDifference(each, wanted.state, wanted.state)}\n${(error as Error).stack}`;
    }
  }

  /** The difference that is left when every word that it does not need is a NOP. */
  #shrunk({ words, state }: Case, budget?: number): string | undefined {
    let [needed, smallest]: [readonly number[], string?] = [words];
    for (let at = words.length - 1; at >= 0; at--) {
      const fewer = needed.with(at, NOP);
      const difference = this.#difference({ words: fewer, state }, budget);
      if (difference) [needed, smallest] = [fewer, difference];
    }
    return smallest;
  }
}

/** Mostly short vectors, which are quick, and now and then any. */
export const vectorLength = (random: Random): number => 128 * random.between(1, random.oneIn(10) ? 16 : 3);

/** Runs a word of each encoding on some states. */
export function compareEncodings(engine: Tested, encodings: readonly Encoding[], states = 3): Comparison {
  const comparison = new Comparison(engine);
  for (const encoding of encodings) {
    const random = new Random(SEED, nameOf(encoding));
    for (let round = 0; round < SCALE; round++) {
      const [drawn, vl] = [drawWord(random, encoding), vectorLength(random)];
      for (let state = 0; state < states; state++) comparison.run(singleCase(random, drawn, vl));
      // One source may serve closures of every length.
      if (engine.endsWith('closures')) comparison.run(singleCase(random, drawn, (vl % 512) + 128));
    }
  }
  return comparison;
}
