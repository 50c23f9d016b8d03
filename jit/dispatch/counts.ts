import type { Failure } from '../plan/exit.js';

/** What the engines of one machine have done. Tests read it to know that the code they mean has run. */
export class Counts {
  /** Instructions by tier: as closures, in a batch or a stepper, and in a region. */
  cold = 0;
  warm = 0;
  hot = 0;
  /** How many of all those ran as WebAssembly. */
  wasm = 0;
  /** How many regions have been made. */
  regions = 0;
  /** How often a region has met something that it assumed away. */
  readonly failures: Record<Failure, number> = { mode: 0, lanes: 0, size: 0, memory: 0, result: 0 };

  get translated(): number {
    return this.cold + this.warm + this.hot;
  }
}
