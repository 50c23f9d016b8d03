/** In Node, the first use of `performance` loads several modules, and each use is slower than this. */
const uptime = globalThis.process?.uptime;

/** Milliseconds on a clock that never goes back. */
export const now: () => number = uptime ? () => 1000 * uptime() : () => performance.now();

/** The guest's counter, CNTVCT_EL0, counts nanoseconds. */
export const COUNTER_FREQUENCY = 1e9;
export const counterNow = (): number => Math.floor(now() * (COUNTER_FREQUENCY / 1000));
