import type { Span } from '../core/addresses.js';
import type { Cpu } from '../core/cpu.js';
import type { ByteString } from '../linux/byte-string.js';
import type { Outcome } from '../linux/command.js';
import type { SignalInfo } from '../linux/signals/numbers.js';
import type { Point, Points } from './points.js';

export interface TargetThread {
  readonly id: number;
  readonly name: ByteString;
  readonly wait?: { readonly what: string };
}

/** Why all threads have stopped. */
export interface Halt<Thread = TargetThread> {
  readonly thread: Thread;
  readonly signal: number;
  /** The point that was hit, with the first of its bytes that was touched. */
  readonly point?: Point;
  /** The signal that is held back from the program, and whether an instruction raised it. */
  readonly info?: SignalInfo;
  readonly isFault?: boolean;
  /** The system call that is about to be served, or has been. */
  readonly call?: { readonly number: number; readonly isOver: boolean };
}

/** How a thread goes on. One that has no action stays stopped. */
export interface Action {
  readonly isStep: boolean;
  /** A step goes on while it stays in here. */
  readonly range?: Span;
  readonly signal: number;
}

/** What only a Linux process has. */
export interface System {
  /** As the program would read it. */
  readFile(path: ByteString): Uint8Array | undefined;
  programPath(): ByteString;
  auxiliaryVector(): Uint8Array;
  catchCalls(isCaught: (number: number) => boolean): void;
}

/** What GDB debugs: a process or a bare machine. It stops and resumes all its threads at once, and knows no protocol. */
export interface Target<Thread extends TargetThread = TargetThread> {
  readonly cpu: Cpu;
  readonly pid: number;
  readonly threads: readonly Thread[];
  readonly points: Points;
  readonly system?: System;
  /** Nothing while it runs, and once it has ended. */
  readonly halt: Halt<Thread> | undefined;
  onHalt(halt: Halt<Thread>): void;
  onEnd(outcome: Outcome): void;
  /** Puts a thread's registers and memory in the CPU. */
  select(thread: Thread): void;
  resume(actionOf: (thread: Thread) => Action | undefined): void;
  interrupt(): void;
  kill(): void;
  detach(): void;
}
