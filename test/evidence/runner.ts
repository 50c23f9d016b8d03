import { FFR, SP } from '../../src/core/layout.js';
import { PAGE_SIZE } from '../../src/core/memory.js';
import { type EngineName, Machine, type Stop } from '../../src/index.js';
import { disassemble, hexWord } from '../../src/isa/disassemble.js';
import type { Case } from './cases.js';
import { CODE_ADDRESS, dataAddress, dataLength, State } from './state.js';

export interface Outcome {
  readonly stop: Stop;
  readonly state: State;
  /** How many instructions ran as generated code. */
  readonly translated: number;
  readonly wasm: number;
}

const UNASSUMING = { smallValues: false, deferMasks: false, directMemory: false, speculateFloats: false };

/** The general code takes over when guards keep failing, which short cases would never reach. */
const TIERS = {
  closures: { wasm: false, jit: { threshold: Infinity } },
  steppers: { wasm: false, jit: { threshold: Infinity, stepperThreshold: 1 } },
  'wasm closures': { jit: { threshold: Infinity, batchThreshold: Infinity } },
  'wasm batches': { jit: { threshold: Infinity, batchThreshold: 0 } },
  javascript: { engine: 'jit', wasm: false },
  'general javascript': { engine: 'jit', wasm: false, jit: { passes: UNASSUMING } },
  wasm: { engine: 'jit' },
  'general wasm': { engine: 'jit', jit: { passes: UNASSUMING } },
} as const;

export type Tested = EngineName | keyof typeof TIERS;

const BRK = 0xd4200000;

/** Runs case after case on one machine. */
export class CaseRunner {
  readonly #machine: Machine;
  readonly #data: Uint8Array;
  /** The pages that hold the data. A stray store may reach their margins. */
  readonly #pages: Uint8Array;
  #code = '';

  constructor(tested: Tested, vl: number) {
    const engine = tested in TIERS ? TIERS[tested as keyof typeof TIERS] : { engine: tested as EngineName };
    this.#machine = new Machine({ ...engine, vl, memoryLimit: 1 << 23, onWarning: () => {} });
    const { memory } = this.#machine;
    const start = dataAddress(vl) & -PAGE_SIZE;
    const length = ((dataAddress(vl) + dataLength(vl) + PAGE_SIZE) & -PAGE_SIZE) - start;
    memory.map(CODE_ADDRESS, PAGE_SIZE, 'rwx');
    memory.map(start, length, 'rw');
    this.#pages = memory.view(start, Uint8Array, length);
    this.#data = memory.view(dataAddress(vl), Uint8Array, dataLength(vl));
  }

  /** Runs up to `budget` instructions. A BRK follows the words. */
  run({ words, state }: Case, budget: number = 1): Outcome {
    const machine = this.#machine;
    // Code that stays the same keeps its translation, and so meets states that it was not made for.
    if (this.#code !== words.join()) machine.memory.write(CODE_ADDRESS, Uint32Array.of(...words, BRK));
    this.#code = words.join();
    this.#load(state);
    const before = machine.stats;
    const stop = machine.run({ budget });
    const [translated, wasm] = (['translated', 'wasm'] as const).map((name) => machine.stats[name] - before[name]);
    return { stop, state: this.#save(state.data.length > 0), translated, wasm };
  }

  #load(state: State): void {
    const { core } = this.#machine;
    core.pc = CODE_ADDRESS;
    core.x.fill(0n).set(state.x);
    const [nzcv, fpcr, fpsr] = [...state.control].map(Number);
    Object.assign(core, { nzcv: nzcv >>> 28, fpcr, fpsr });
    for (let n = 0; n < 32; n++) core.z(n).set(state.z(n));
    for (let n = 0; n <= FFR; n++) core.p(n).set(state.p(n));
    this.#pages.fill(0);
    this.#data.set(state.data);
  }

  #save(hasData: boolean): State {
    const { core } = this.#machine;
    const state = new State(core.vl, hasData);
    state.x.set(core.x.subarray(0, SP + 1));
    state.control.set([core.nzcv * 2 ** 28, core.fpcr, core.fpsr].map(BigInt));
    for (let n = 0; n < 32; n++) state.z(n).set(core.z(n));
    for (let n = 0; n <= FFR; n++) state.p(n).set(core.p(n));
    if (hasData) state.data.set(this.#data);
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
  const inputs = [...new Set([...named, 'nzcv', 'fpcr', 'fpsr'])].map((name) => `${name} was ${before[name]}`);
  const differences = Object.keys(want)
    .filter((name) => want[name] !== have[name])
    .slice(0, MAX_DIFFERENCES)
    .map((name) => `${name} should be ${want[name]}\n${name} but it is ${have[name]}`);
  return [`At VL ${state.vl}:`, listing, ...inputs, ...differences].join('\n');
}
