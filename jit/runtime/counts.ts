/** Why a region may fail: it was made for another mode, a predicate was not all true, or one of its guards failed. */
export type Failure = 'mode' | 'lanes' | 'size' | 'memory' | 'result';

/** What the engines of one machine have done. Tests read it to know that the code they mean has run. */
export class Counts {
  /** Instructions by tier: as closures, as baseline code, and in a region. */
  cold = 0;
  warm = 0;
  hot = 0;
  /** How many of all those ran as WebAssembly. */
  wasm = 0;
  /** How many instructions have been decoded, and how many words were bound without the prebuilt tables and forms. */
  decoded = 0;
  boundOnDemand = 0;
  /** How many instructions have been pasted into baseline code, and how many regions have been made. */
  pasted = 0;
  regions = 0;
  /** How often baseline code has left an instruction to its closure, and how often a region has failed. */
  declined = 0;
  readonly failures: Record<Failure, number> = { mode: 0, lanes: 0, size: 0, memory: 0, result: 0 };

  get translated(): number {
    return this.cold + this.warm + this.hot;
  }
}
