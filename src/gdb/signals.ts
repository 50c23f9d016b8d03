// GDB numbers signals in its own way, whatever the system.
import { MAX_SIGNAL, SIG } from '../linux/signals/numbers.js';

const UNKNOWN = 143;
/** For Linux's signals from 0 to 32. */
// biome-ignore format: a table
const NUMBERS: readonly number[] = [
  0, 1, 2, 3, 4, 5, 6, 10, 8, 9, 30, 11, 31, 13, 14, 15, UNKNOWN, 20, 19, 17, 18, 21, 22, 16, 24, 25, 26, 27, 28, 23, 32, 12, 77,
];

export const toGdbSignal = (signal: number): number =>
  signal <= SIG.REAL_TIME ? NUMBERS[signal] : signal === MAX_SIGNAL ? 78 : signal + 12;

const BY_SIGNAL = Array.from({ length: MAX_SIGNAL + 1 }, (_, signal) => toGdbSignal(signal));

/** -1 for one that Linux does not have. */
export const fromGdbSignal = (number: number): number => BY_SIGNAL.indexOf(number);
