import type { ReadOptions } from '../assembler/statements.js';
import type { ByteString } from './byte-string.js';
import type { HeapGuard } from './heap-guard/heap-guard.js';
import type { Invocation } from './host.js';

export interface Program extends Invocation {
  /** An ELF file, or assembly text. */
  readonly program: Uint8Array | string;
  /** The name that `execve` was given, if it is not the path. */
  readonly calledAs?: ByteString;
}

/** What to run, and where svejit's own words about it go. */
export interface Command extends Program {
  /** How to read assembly text, and where its includes are. */
  readonly assembly?: ReadOptions;
  readonly sysroot?: ByteString;
  /** The lengths that `prctl` may choose from, in rising order. By default, all. */
  readonly vectorLengths?: readonly number[];
  readonly streamingLengths?: readonly number[];
  /** The size of the main stack in bytes, and the release that `uname` gives. */
  readonly stackSize?: number;
  readonly release?: string;
  /** What the user calls the setting that raises the memory limit. */
  readonly memoryOption: string;
  /** The most bytes that all its processes may have together. */
  readonly totalMemoryLimit?: number;
  /** Private mappings are read at once, as they may long outlive their files' contents. */
  readonly copiesFiles?: boolean;
  /** @internal */
  readonly guardHeap?: HeapGuard;
  readonly warn: (message: string) => void;
  readonly trace?: (line: string) => void;
}

/** How a Linux program ended. */
export interface Outcome {
  /** `signal` covers faults too. `budget` and `stopped` mean that the program was cut short. */
  readonly reason: 'exit' | 'signal' | 'deadlock' | 'budget' | 'stopped';
  /** As a shell reports it: the program's own, 128 plus a signal's number, or 124 if it was cut short or deadlocked. */
  readonly status: number;
  /** A line that says what went wrong, unless the program exited or wrote to a closed pipe. */
  readonly message?: string;
}
