import type { Compiled } from '../backend/backend.js';
import type { Passes } from '../passes.js';
import type { Probe } from '../profiling/probe.js';
import type { Counts } from './counts.js';

export interface JitOptions {
  /** How often a block runs as closures before it becomes a region. Without it, the costs decide. */
  readonly threshold?: number;
  /** In WebAssembly, how often a block runs before it is pasted into a batch. */
  readonly batchThreshold?: number;
  /** In JavaScript, how many closures are called before their forms are taken into a stepper. */
  readonly stepperThreshold?: number;
  /** With false, a region is kept however often its guards fail. */
  readonly learns?: boolean;
  /** The optimizations to switch off. */
  readonly passes?: Partial<Passes>;
  readonly cacheBytes?: number;
  /** Where it counts what it does. */
  readonly counts?: Counts;
  /** With false, it makes only JavaScript even on a CPU that has a WebAssembly memory. */
  readonly usesWasm?: boolean;
  /** Told when the host refuses a module. The engine is then spent, and its successor should do without. */
  readonly onRefusal?: (refusal: Error) => void;
  readonly onTranslate?: (compiled: Compiled) => void;
  /** Whether anyone will read the next translation's text. By default, someone will. */
  readonly hasReader?: () => boolean;
  /** Makes generated code count what it runs. */
  readonly probe?: Probe;
  /** Each `run` makes one pass through one block or region, so that it can be checked. */
  readonly isStepwise?: boolean;
  /** Generated code calls it before each store to memory, with a place in the buffer and a size. */
  readonly journal?: (offset: number, bytes: number) => void;
}
