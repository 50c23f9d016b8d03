import type { Field } from '../memory/user-memory.js';

const NAMES =
  `HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU
  URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS`.split(/\s+/);

export const SIG = {
  HUP: 1,
  INT: 2,
  QUIT: 3,
  ILL: 4,
  TRAP: 5,
  BUS: 7,
  FPE: 8,
  KILL: 9,
  USR1: 10,
  SEGV: 11,
  USR2: 12,
  PIPE: 13,
  ALRM: 14,
  TERM: 15,
  CHLD: 17,
  CONT: 18,
  STOP: 19,
  TSTP: 20,
  TTIN: 21,
  TTOU: 22,
  URG: 23,
  XCPU: 24,
  XFSZ: 25,
  VTALRM: 26,
  PROF: 27,
  WINCH: 28,
  /** From here on, signals queue up. */
  REAL_TIME: 32,
} as const;
export const MAX_SIGNAL = 64;

/** Who sent a signal. */
export const SI = { USER: 0, KERNEL: 0x80, TIMER: -2, TKILL: -6 } as const;
/** What happened to a child. */
export const CLD = { EXITED: 1, KILLED: 2, STOPPED: 5, CONTINUED: 6 } as const;

export const signalName = (signal: number): string =>
  NAMES[signal - 1] ? `SIG${NAMES[signal - 1]}` : `signal ${signal}`;

/** 0 for a name that Linux does not have. */
export const signalNumber = (name: string): number => NAMES.indexOf(name.slice(3)) + 1;

export const signalBit = (signal: number): bigint => 1n << BigInt(signal - 1);

export const isStopSignal = (signal: number): boolean => signal >= SIG.STOP && signal <= SIG.TTOU;

export const isHarmless = (signal: number): boolean =>
  signal === SIG.CHLD || signal === SIG.CONT || signal === SIG.URG || signal === SIG.WINCH;

export const FAULT_SIGNALS: readonly number[] = [SIG.ILL, SIG.TRAP, SIG.BUS, SIG.FPE, SIG.SEGV];

/** A signal on its way, with the fields of its `siginfo_t`. */
export interface SignalInfo {
  readonly signal: number;
  readonly code: number;
  readonly errno?: number;
  /** The sender, or for a timer, its id and how many expirations were missed. */
  readonly pid?: number;
  uid?: number;
  /** What was sent with it, or a child's status. */
  readonly value?: bigint;
  /** The two further words that Linux passes on from a sender. */
  readonly rest?: readonly [bigint, bigint];
  /** The address of a fault, and what ESR_EL1 would say of it. */
  readonly address?: number | bigint;
  readonly syndrome?: number;
  /** Words for the user, should it end the process. */
  readonly cause?: string;
  readonly isFromOutside?: boolean;
  readonly isForGroup?: boolean;
}

export const INFO_BYTES = 128;

export const infoFields = ({
  signal,
  errno = 0,
  code,
  pid = 0,
  uid = 0,
  value = 0n,
  rest = [0n, 0n],
  address,
}: SignalInfo): Field[] => [
  [4, signal],
  [4, errno],
  [4, code],
  [4, 0],
  address ?? BigInt(pid >>> 0) | (BigInt(uid) << 32n),
  value,
  ...rest,
  [INFO_BYTES - 48, 0],
];
