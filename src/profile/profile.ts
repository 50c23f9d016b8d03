// A profile is plain data, and is its own JSON form. docs/profiling.md describes each field.
import type { Feature } from '../core/features.js';
import type { EngineName } from '../machine/options.js';

export const PROFILE_VERSION = 1;

export interface ProfileOptions {
  /** Count only from this function's entry to its return, with all that it calls. */
  readonly function?: string;
  /** Count only between the words 0x2520e020 and 0x2520e040, Arm Instruction Emulator's markers. */
  readonly markers?: boolean;
}

/** Why the interpreter ran an instruction. */
export type Fallback = 'cold' | 'untranslated' | 'access' | 'result' | 'system' | 'hook' | 'engine';
export type Fallbacks = Readonly<Partial<Record<Fallback, number>>>;

export interface Counts {
  readonly instructions: number;
  readonly sme: number;
  readonly sve: number;
  readonly advsimd: number;
  readonly scalar: number;
  /** The lanes of predicated instructions, and how many of them were active. */
  readonly lanes: number;
  readonly activeLanes: number;
  /** An estimate of how many of the active lanes held the program's data. */
  readonly usefulLanes: number;
  /** The products that outer products have room for, and how many were in an active row and an active column. */
  readonly tileProducts: number;
  readonly activeTileProducts: number;
  /** How often SMSTART or SMSTOP set the streaming mode. */
  readonly modeSwitches: number;
  readonly flops: number;
  readonly bytesLoaded: number;
  readonly bytesStored: number;
  /** The part of those bytes that gathers and scatters moved. */
  readonly bytesGathered: number;
  readonly bytesScattered: number;
}

export interface InstructionProfile {
  readonly address: number;
  /** Null for a JavaScript function. */
  readonly word: number | null;
  readonly text: string;
  readonly count: number;
  readonly lanes: number;
  readonly activeLanes: number;
  readonly usefulLanes: number;
  /** Only an outer product has these. */
  readonly tileProducts?: number;
  readonly activeTileProducts?: number;
  readonly interpreted: Fallbacks;
  /** Its place in the source, if the command found one. */
  readonly file?: string;
  readonly line?: number;
}

export interface BlockProfile extends Counts {
  readonly address: number;
  /** How often it ran. */
  readonly count: number;
  readonly code: readonly InstructionProfile[];
  /** The addresses of the translations that hold any of it, the busiest first. */
  readonly translations: readonly number[];
}

/** Each is null where there are no lanes. */
export interface LaneShares {
  readonly usefulLaneUse: number | null;
  readonly laneUse: number | null;
}

export interface Named {
  /** The symbol. */
  readonly name: string;
  /** The same as C++ writes it, if the command found that. */
  readonly demangled?: string;
}

export interface FunctionProfile extends Named, Counts, LaneShares {
  readonly address: number;
  readonly blocks: readonly BlockProfile[];
}

/** A function with one chain of callers. */
export interface StackFrame extends Named {
  /** The index of its caller's frame, which comes before it. */
  readonly caller: number | null;
  readonly instructions: number;
}

export interface TranslationProfile {
  readonly address: number;
  readonly name: string;
  readonly versions: number;
  readonly runs: number;
  readonly instructions: number;
  readonly guardFailures: number;
  readonly hostMs: number;
  readonly translationMs: number;
  readonly guestInstructions: number;
  readonly source: string;
  /** The text of the WebAssembly that ran instead of the source, if any. */
  readonly wasm?: string;
}

/** What llvm-mca's model makes of an innermost loop. */
export interface LoopEstimate {
  readonly function: string;
  readonly address: number;
  readonly iterations: number;
  /** In one iteration. */
  readonly instructions: number;
  readonly cyclesPerIteration: number | null;
  /** Why there is no estimate. */
  readonly problem?: string;
}

/** What a machine ran. These are exact counts, not the cycles of any hardware. */
export interface Profile extends Counts, LaneShares {
  readonly version: typeof PROFILE_VERSION;
  readonly vl: number;
  /** The streaming length, if any of SME ran. */
  readonly svl?: number;
  readonly engine: EngineName;
  readonly scope: ProfileOptions;
  /** Each ratio is null if it would divide by zero. */
  readonly tileUse: number | null;
  readonly flopsPerByte: number | null;
  readonly gatherScatterShare: number | null;
  readonly mnemonics: Readonly<Record<string, number>>;
  readonly features: Readonly<Partial<Record<Feature, number>>>;
  readonly functions: readonly FunctionProfile[];
  readonly stacks: readonly StackFrame[];
  /** The C++ symbols that instructions name and that are none of the functions, if the command found any. */
  readonly targets?: readonly Named[];
  readonly interpreted: Fallbacks;
  readonly translations: readonly TranslationProfile[];
  /** The text of the lines that ran, by file and line. */
  readonly sources?: Readonly<Record<string, Readonly<Record<number, string>>>>;
  readonly cycles?: { readonly cpu: string; readonly loops: readonly LoopEstimate[] };
}
