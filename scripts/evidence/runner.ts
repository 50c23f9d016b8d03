import { PAGE_SIZE } from '../../src/core/addresses.js';
import type { Cpu } from '../../src/core/cpu.js';
import { FFR, SP, Z_STRIDE } from '../../src/core/layout.js';
import { type EngineName, Machine, type Stop } from '../../src/index.js';
import { disassemble, hexWord } from '../../src/isa/disassemble.js';
import type { Case } from './cases.js';
import { CODE_ADDRESS, DATA_CENTRE, dataLength, State, streamingLengthFor } from './state.js';

export interface Outcome {
  readonly stop: Stop;
  readonly state: State;
  readonly tally: Tally;
  /** The words that generated code left to the interpreter, and that did not trap. */
  readonly interpreted: readonly number[];
}

/** How many instructions ran in each tier and as WebAssembly, and how many guards failed in regions or baseline code. */
export type Tally = Record<'cold' | 'warm' | 'hot' | 'wasm' | 'failures' | 'boundOnDemand', number>;

export const translatedIn = ({ cold, warm, hot }: Tally): number => cold + warm + hot;

function tallyOf({ runner }: Machine): Tally {
  const { cold, warm, hot, wasm, failures, declined, boundOnDemand } = runner.counts;
  // A region that meets another floating-point mode is followed by one for that mode.
  return {
    cold,
    warm,
    hot,
    wasm,
    boundOnDemand,
    failures: declined + failures.lanes + failures.size + failures.memory + failures.result,
  };
}

const UNASSUMING = { smallValues: false, deferMasks: false, directMemory: false, speculateFloats: false };

const CLOSURES = { wasm: false, jit: { threshold: Infinity } };
const WASM_CLOSURES = { jit: { threshold: Infinity, baselinePrice: Infinity } };
const BASELINE = { jit: { threshold: Infinity, baselinePrice: 0 } };

/** The general code takes over when guards keep failing, which short cases would never reach. */
const TIERS = {
  closures: CLOSURES,
  'prebuilt closures': CLOSURES,
  'wasm closures': WASM_CLOSURES,
  'prebuilt wasm closures': WASM_CLOSURES,
  'wasm baseline': BASELINE,
  'prebuilt wasm baseline': BASELINE,
  javascript: { engine: 'jit', wasm: false },
  'general javascript': { engine: 'jit', wasm: false, jit: { passes: UNASSUMING } },
  wasm: { engine: 'jit' },
  'general wasm': { engine: 'jit', jit: { passes: UNASSUMING } },
} as const;

export type Tested = EngineName | keyof typeof TIERS;

const BRK = 0xd4200000;
const CODE_BYTES = 128 * PAGE_SIZE;

let codeEnd = 0;

/** A place for some words that no recent case has had. What failed guards teach stays with an address. */
export function freshOffset(words: number): number {
  const bytes = 4 * (words + 1);
  if (codeEnd + bytes > CODE_BYTES) codeEnd = 0;
  codeEnd += bytes;
  return codeEnd - bytes;
}

/** The counter of the tier that an engine is there to test. */
export const tierOf = (engine: Tested): 'cold' | 'warm' | 'hot' =>
  /closures|auto/.test(engine) ? 'cold' : /baseline/.test(engine) ? 'warm' : 'hot';

/** Gives a CPU the registers of a state. */
export function loadRegisters(core: Cpu, state: State): void {
  core.switchTo(state.svcr);
  core.x.fill(0n).set(state.x);
  const [nzcv, fpcr, fpsr] = [...state.control].map(Number);
  Object.assign(core, { nzcv: nzcv >>> 28, fpcr, fpsr, fpmr: state.fpmr, tpidr2: 0n });
  for (let n = 0; n < 32; n++) core.z(n).set(state.z(n));
  for (let n = 0; n <= FFR; n++) core.p(n).set(state.p(n));
  for (const [n, vector] of state.array.entries()) core.array.set(vector, n * Z_STRIDE);
}

/** Runs case after case on one machine. */
export class CaseRunner {
  readonly #machine: Machine;
  readonly #start: number;
  /** The pages that hold the data. A stray store may reach their margins. */
  readonly #pages: Uint8Array;
  #interpreted: number[] = [];
  #code = { words: [] as readonly number[], address: CODE_ADDRESS };

  constructor(tested: Tested, vl: number) {
    const engine = tested in TIERS ? TIERS[tested as keyof typeof TIERS] : { engine: tested as EngineName };
    this.#machine = new Machine({
      memoryLimit: 1 << 23,
      ...engine,
      vl,
      svl: streamingLengthFor(vl),
      onWarning: () => {},
    });
    // The check engine runs everything in the interpreter too.
    if (tested !== 'interp' && tested !== 'check') this.#watchInterpreter();
    const { memory } = this.#machine;
    const reach = dataLength(vl, true) / 2;
    const start = (DATA_CENTRE - reach) & -PAGE_SIZE;
    const length = ((DATA_CENTRE + reach + PAGE_SIZE) & -PAGE_SIZE) - start;
    memory.map(CODE_ADDRESS, CODE_BYTES, 'rwx');
    memory.map(start, length, 'rw');
    this.#pages = memory.view(start, Uint8Array, length);
    this.#start = start;
  }

  /** Runs up to `budget` instructions. A BRK follows the words. */
  run({ words, state, offset = 0 }: Case, budget: number = 1): Outcome {
    const machine = this.#machine;
    this.#place(words, CODE_ADDRESS + offset);
    loadRegisters(machine.core, state);
    this.#pages.fill(0).set(state.data, state.dataAddress - this.#start);
    this.#interpreted = [];
    const before = tallyOf(machine);
    const stop = machine.run({ budget });
    const tally = tallyOf(machine);
    for (const name of Object.keys(tally) as (keyof Tally)[]) tally[name] -= before[name];
    return { stop, state: this.#save(state.data.length), tally, interpreted: this.#interpreted };
  }

  #watchInterpreter(): void {
    const { interpreter } = this.#machine.runner;
    const execute = interpreter.execute.bind(interpreter);
    interpreter.execute = (site) => {
      execute(site);
      if (site) this.#interpreted.push(site.word);
    };
  }

  #place(words: readonly number[], address: number): void {
    const { cpu, memory } = this.#machine;
    const old = this.#code;
    cpu.pc = address;
    // Code that stays the same keeps its translation, and so meets states that it was not made for.
    if (old.address === address && old.words.join() === words.join()) return;
    // A load of a literal may read what is round the case.
    memory.write(old.address, new Uint32Array(old.words.length + 1));
    memory.write(address, Uint32Array.of(...words, BRK));
    this.#code = { words, address };
  }

  #save(dataBytes: number): State {
    const { core } = this.#machine;
    const state = new State(core.nvl, core.svcr, dataBytes);
    state.head.set([core.fpmr, BigInt(core.pc === this.#code.address + 8)], 1);
    state.x.set(core.x.subarray(0, SP + 1));
    state.control.set([core.nzcv * 2 ** 28, core.fpcr, core.fpsr].map(BigInt));
    for (let n = 0; n < 32; n++) state.z(n).set(core.z(n));
    for (let n = 0; n <= FFR; n++) state.p(n).set(core.p(n));
    const { array } = core;
    for (const [n, vector] of state.array.entries())
      vector.set(array.subarray(n * Z_STRIDE, n * Z_STRIDE + vector.length));
    const data = state.dataAddress - this.#start;
    state.data.set(this.#pages.subarray(data, data + dataBytes));
    return state;
  }
}

const runners = new Map<string, CaseRunner>();

export function runnerFor(engine: Tested, vl: number): CaseRunner {
  const runner = runners.get(`${engine} ${vl}`) ?? new CaseRunner(engine, vl);
  runners.set(`${engine} ${vl}`, runner);
  return runner;
}

const MAX_DIFFERENCES = 4;

/** A case's code, the registers that it names, and where two final states differ. */
export function describeDifference({ words, state }: Case, wanted: State, got: State): string {
  const listing = words.map((word) => `${hexWord(word)}  ${disassemble(word)}`).join('\n');
  const named = [...listing.matchAll(/ [[{]?([wxzvbhsdq]|pn?)(\d+)\b/g)].map(
    ([, bank, n]) => (/[wx]/.test(bank) ? 'x' : bank[0] === 'p' ? 'p' : 'z') + n,
  );
  const [before, want, have] = [state, wanted, got].map((each) => each.describe());
  const differing = Object.keys(want)
    .filter((name) => want[name] !== have[name])
    .slice(0, MAX_DIFFERENCES);
  const shown = new Set([...named, 'nzcv', 'fpcr', 'fpsr', 'fpmr', 'svcr', ...differing]);
  return [
    `At VL ${state.nvl} and SVL ${state.svl}:`,
    listing,
    ...[...shown].map((name) => `${name} was ${before[name]}`),
    ...differing.map((name) => `${name} should be ${want[name]}\n${name} but it is ${have[name]}`),
  ].join('\n');
}
