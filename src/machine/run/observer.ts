import type { Site } from '../../../interp/interpreter.js';
import type { Probe } from '../../../jit/profiling/probe.js';

/** Follows every instruction that a machine runs, for a profile or a trace. It changes nothing. */
export interface Observer {
  /** Follows generated code. */
  readonly probe?: Probe;
  /** Whether `before` must come even for a system call. */
  readonly needsEachSite: boolean;
  /** The interpreter is about to try an instruction. The result is handed to `after`. */
  before(pc: number, site: Site): number;
  /** It has run. A JavaScript function has no word. */
  after(pc: number, word: number | undefined, noted: number): void;
  /** What runs next belongs to another thread, which is any object that stands for it. */
  switchTo?(thread: object): void;
  /** JavaScript calls the guest, so the current thread has no callers. */
  startCall?(): void;
}
