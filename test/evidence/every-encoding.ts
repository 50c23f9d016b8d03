// Runs every encoding in one tier, and accounts for each case that the tier did not run.
import { expect } from 'vitest';
import { isMemoryOperation } from '../../scripts/evidence/addresses.js';
import { type Case, singleCase } from '../../scripts/evidence/cases.js';
import { Random } from '../../scripts/evidence/random.js';
import { freshOffset, type Outcome, type Tested, tierOf, translatedIn } from '../../scripts/evidence/runner.js';
import { DATA_CENTRE, streamingLengthFor } from '../../scripts/evidence/state.js';
import { type Drawn, drawnOf, nameOf, tryWord } from '../../scripts/evidence/words.js';
import { decode } from '../../src/isa/decode.js';
import type { Encoding } from '../../src/isa/format.js';
import { asm } from '../support/machine.js';
import { Comparison, SCALE, SEED, vectorLength } from './compare.js';
import { PREBUILT_LENGTHS, prebuiltFormOf } from './prebuilt.js';

/** How many words of an encoding are tried before it counts as one that the tier never runs. */
const MAX_WORDS = 100;

/** Which of a word's cases may be in modes that it does not need. The one after it meets the code that it leaves. */
const VARIED_TURN = 1;

/** Prebuilt lengths whose streaming lengths are short. */
const SHORT_IN_STREAMING = PREBUILT_LENGTHS.filter((vl) => streamingLengthFor(vl) <= 256);

/** Exceptions, and MSR of an immediate, which sets a part of PSTATE that generated code does not have. */
const isInterpreterOnly = (encoding: Encoding): boolean =>
  encoding.family === 'exception' || /^msr \w+, #/.test(encoding.syntax);

/** A switch of SME's state ends a region, and runs as a closure. */
const staysOutOf = (engine: Tested, encoding: Encoding): boolean =>
  isInterpreterOnly(encoding) || (encoding.family === 'switchState' && tierOf(engine) === 'hot');

/** Few system registers and operations are translated, and chance would not bring one. */
const SYSTEM_WORDS = asm('mrs x0, tpidr_el0; msr tpidr_el0, x0; dc zva, x0');

/** Whether a case has a reason not to have run in its tier. */
export function isExcused({ text }: Drawn, { stop, tally }: Outcome): boolean {
  // Only the interpreter raises an exception, and it did so in the reference too.
  if (stop.reason !== 'budget') return true;
  // A guard failed, and closures took over.
  if (tally.failures > 0) return true;
  // Most system registers are the interpreter's, and so is a copy or a fill that is long or crosses a page.
  return translatedIn(tally) === 0 && (/^(mrs|msr) /.test(text) || isMemoryOperation(text));
}

class Sweep {
  readonly comparison: Comparison;
  /** Cases that ran elsewhere for no known reason. */
  readonly strays: string[] = [];
  boundOnDemand = 0;
  readonly isPrebuilt: boolean;
  private readonly isWasm: boolean;

  constructor(
    private readonly engine: Tested,
    private readonly states: number,
  ) {
    this.comparison = new Comparison(engine);
    this.isPrebuilt = engine.startsWith('prebuilt');
    this.isWasm = engine.includes('wasm');
  }

  /** Runs words of an encoding, and tells whether the tier ran any. */
  run(encoding: Encoding): boolean {
    const random = new Random(SEED, nameOf(encoding));
    const accept = ({ word }: Drawn): boolean =>
      !this.isPrebuilt || prebuiltFormOf(this.isWasm ? 'wasm' : 'js', word) !== undefined;
    const known = SYSTEM_WORDS.find((word) => decode(word)?.encoding === encoding);
    let hasRun = known !== undefined && this.runWord(random, drawnOf(known));
    const most = staysOutOf(this.engine, encoding) ? 0 : MAX_WORDS;
    for (let round = 0; round < SCALE || (!hasRun && round < most); round++) {
      const drawn = tryWord(random, encoding, { accept });
      if (drawn && this.runWord(random, drawn, round % 4 === 3)) hasRun = true;
    }
    return hasRun;
  }

  private runWord(random: Random, drawn: Drawn, isPositive = false): boolean {
    const { engine, isPrebuilt } = this;
    // An instruction of SME's does the work of several others.
    const isDear = decode(drawn.word)?.encoding.needs !== 0 && !random.oneIn(8);
    const vl = isDear
      ? random.pick(SHORT_IN_STREAMING)
      : isPrebuilt
        ? random.pick(PREBUILT_LENGTHS)
        : vectorLength(random);
    const lengths: number[] = new Array(this.states - Number(isDear)).fill(vl);
    // One source may serve closures of every length.
    if (engine.endsWith('closures') && !isDear)
      lengths.push(isPrebuilt ? random.pick(PREBUILT_LENGTHS) : (vl % 512) + 128);
    // Closures that are made on demand share an address, whose failures soon call for their general variants.
    const offset = engine.endsWith('closures') && !isPrebuilt ? 0 : freshOffset(1);
    const cases = lengths.map((length, turn) => ({
      ...singleCase(random, drawn, length, turn === VARIED_TURN),
      offset,
    }));
    // By chance, a guard against negative numbers would hardly ever hold for a whole list.
    for (const { state } of isPositive ? cases : [])
      for (let n = 0; n < 32; n++) state.z(n).set(state.z(n).map((byte) => byte & 0x7f));
    return cases.filter((each) => this.runCase(drawn, each)).length > 0;
  }

  private runCase(drawn: Drawn, each: Case): boolean {
    // The build makes forms only for the default FPCR.
    if (this.isPrebuilt) each.state.control[1] = 0n;
    if (drawn.text.startsWith('dc zva')) each.state.x[0] = BigInt(DATA_CENTRE);
    const outcome = this.comparison.run(each);
    if (!outcome) return false;
    const { tally } = outcome;
    this.boundOnDemand += tally.boundOnDemand;
    const hasRun = tally[tierOf(this.engine)] === 1 && tally.wasm === Number(this.isWasm);
    const isSwitchInRegion = drawn.text.startsWith('smst') && tierOf(this.engine) === 'hot' && tally.cold === 1;
    if (!hasRun && !isSwitchInRegion && !isExcused(drawn, outcome))
      this.strays.push(`${drawn.text} ${JSON.stringify(tally)}`);
    return hasRun;
  }
}

/** Checks that a tier runs each encoding, agrees with the interpreter, and leaves no case to another without reason. It tells how many words were bound on demand. */
export function expectEveryEncoding(engine: Tested, encodings: readonly Encoding[], states = 3): number {
  const sweep = new Sweep(engine, states);
  const neverRun = encodings.filter((encoding) => !sweep.run(encoding));
  expect(sweep.comparison.report).toBe('');
  expect(sweep.strays).toEqual([]);
  expect(neverRun.map(nameOf)).toEqual(encodings.filter((encoding) => staysOutOf(engine, encoding)).map(nameOf));
  if (sweep.isPrebuilt) expect(sweep.boundOnDemand).toBe(0);
  return sweep.boundOnDemand;
}
