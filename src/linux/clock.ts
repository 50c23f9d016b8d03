import { now } from '../core/clock.js';

/** The time of day at which `now` was 0, in milliseconds. It is rounded up, so that no file seems to be from the future. */
export const CLOCK_ORIGIN: number = Date.now() + 1 - now();

export const nanoseconds = (milliseconds: number): bigint => BigInt(Math.round(milliseconds * 1e6));

export const realTime = (): bigint => nanoseconds(CLOCK_ORIGIN) + nanoseconds(now());

export const BILLION = 1_000_000_000n;

/** The unit of `times`. */
export const TICKS_PER_SECOND = 100;

/** Seconds and nanoseconds, as a `timespec` has them. */
export function splitTime(time: bigint): [bigint, bigint] {
  const fraction = ((time % BILLION) + BILLION) % BILLION;
  return [(time - fraction) / BILLION, fraction];
}

export const ticks = (milliseconds: number): number => Math.floor((milliseconds * TICKS_PER_SECOND) / 1000);

/** Milliseconds as a `timespec`, or with 1,000 nanoseconds to the unit as a `timeval`. */
export function timeFields(milliseconds: number, unit: bigint = 1n): [bigint, bigint] {
  const [seconds, fraction] = splitTime(nanoseconds(Math.max(milliseconds, 0)));
  return [seconds, fraction / unit];
}
