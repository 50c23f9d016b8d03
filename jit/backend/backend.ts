// What the dispatcher asks of a back end, and what it gets.
import type { Flow } from '../../src/isa/format.js';
import type { Style } from '../plan/block-plan.js';
import type { FormFacts } from '../plan/closure-plan.js';
import type { Exit } from '../plan/exit.js';
import type { Lowering } from './lowering.js';
import type { Statement } from './statements.js';

/** A region's function. It runs within a budget, leaves the rest in `BUDGET_LEFT`, and returns the code of an exit. */
export interface RegionCode {
  readonly run: (budget: number) => number;
  /** For readers: its JavaScript, and the WebAssembly that runs instead, if any. Neither shows a profiler's counters. */
  readonly source: string;
  readonly wasm?: string;
}

export interface RegionOptions {
  readonly name: string;
  readonly usesLocals: boolean;
  /** People will read its text. */
  readonly isAnnotated: boolean;
  readonly isCounted: boolean;
  readonly callsRoutine: boolean;
}

export interface Backend {
  readonly style: Style;
  readonly isWasm: boolean;
  /** It has a fused multiply-add. */
  readonly fuses: boolean;
  /** The most ops in one function. */
  readonly maxSize: number;
  newLowering(): Lowering;
  compileRegion(body: readonly Statement[], options: RegionOptions): RegionCode;
}

/** A translated region. */
export interface Compiled extends RegionCode {
  /** The address at which it is entered, and the name of its function. */
  readonly address: number;
  readonly name: string;
  /** The least budget with which it gets anywhere. */
  readonly reserve: number;
  readonly exits: readonly Exit[];
  /** The addresses of its instructions. */
  readonly addresses: ReadonlySet<number>;
  /** How many ops it has. */
  readonly size: number;
  readonly hasLoop: boolean;
  /** Its region was cut short to fit one function. */
  readonly isCut: boolean;
  readonly usesFloatMode: boolean;
  readonly isWasm: boolean;
}

/** A form with its function, on one CPU. */
export interface LoadedForm extends Pick<FormFacts, 'readsFlags' | 'setsFlags'> {
  /** How many ops it has, and how many of them run for a whole vector. */
  readonly size: number;
  readonly work: number;
}

export function measuresOf(made: FormFacts & { size: number; isPiecewise: boolean }, vl: number): LoadedForm {
  const { readsFlags, setsFlags, size, isPiecewise } = made;
  return { readsFlags, setsFlags, size, work: isPiecewise ? (size * vl) >> 7 : size };
}

/** A form with the operands of one word. */
export interface Bound {
  readonly form: LoadedForm;
  readonly flow: Flow | 'none';
  /** How far a direct branch goes. */
  readonly distance: number;
}
