import type { MemoryImage } from '../../core/memory/image.js';
import type { Halt, Stop } from '../run/stop.js';

/** A Linux process that lives in a machine between calls, as that of its libraries does. */
export interface Resident {
  /** How many instructions a call may run before `finish` takes over, and gives other threads their turns. */
  readonly turn: number;
  /** Comes before and after each outermost call or run. */
  exchangeFiles(isBefore: boolean): void;
  /** Goes on with a call that has stopped short of its return, to its end or that of its budget. */
  finish(stop: Stop, budget: number): Halt;
  /** The outermost call has thrown. */
  abandon(): void;
  /** All that it has outside the machine's registers and memory. It throws if some of that could not be brought back. */
  save(): SavedResident;
  /** Stands in for what `save` gave, in a snapshot that has only registers and memory. */
  adopt(): SavedResident;
  /** Ends it, and gives back what it has of the host's. Restoring it brings it back to life. */
  close(): void;
}

export interface SavedResident {
  /** Throws if it cannot go back there any more. */
  check(): void;
  /** Comes before the memory is restored. */
  restore(memory: MemoryImage): void;
}
