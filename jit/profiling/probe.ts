import type { Compiled } from '../backend/backend.js';
import type { Closure } from '../backend/js/closure.js';
import type { Instrumentation } from '../plan/block-plan.js';
import type { Native } from '../runtime/links.js';

/** All that the translator knows of a profiler. */
export interface Probe extends Instrumentation {
  /** What its additions to a plan call. */
  readonly natives: readonly Native[];
  /** Gives the closure to use in place of another at an address. */
  counted(closure: Closure, pc: number): Closure;
  /** Makes a translation, and gives the one to use in its place. */
  watch(pc: number, translate: () => Compiled | undefined): Compiled | undefined;
}
