import type { Compiled } from '../cache/translations.js';
import type { Probe } from '../profiling/probe.js';
import type { TranslatorOptions } from '../regions/translator.js';
import type { Counts } from '../runtime/counts.js';

export interface JitOptions extends TranslatorOptions {
  /** In WebAssembly, how often a function's instructions run as closures, on average, before it is pasted. */
  readonly baselinePrice?: number;
  /** With false, a region is kept however often its guards fail. */
  readonly learns?: boolean;
  readonly cacheBytes?: number;
  /** Where it counts what it does. */
  readonly counts?: Counts;
  /** With false, it makes only JavaScript even on a CPU that has a WebAssembly memory. */
  readonly usesWasm?: boolean;
  /** Told when the host refuses a module. The engine is then spent, and its successor should do without. */
  readonly onRefusal?: (refusal: Error) => void;
  readonly onTranslate?: (compiled: Compiled) => void;
  /** Makes generated code count what it runs. */
  readonly probe?: Probe;
  /** Generated code calls it before each store to memory, with a place in the buffer and a size. */
  readonly journal?: (offset: number, bytes: number) => void;
}
