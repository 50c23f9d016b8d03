import type { Watcher } from '../regions/translator.js';
import type { Native } from '../runtime/links.js';

/** All that an engine knows of a profiler. */
export interface Probe extends Watcher {
  /** What its additions to a plan call. */
  readonly natives: readonly Native[];
  /** Its number for the instruction that is at an address now. */
  numberAt(pc: number): number;
  /** Takes what the function of `COUNTING_SLOT` reports. */
  count(report: number): void;
}
