// What kernels, changes and the code that runs them agree on.
//
// Kernels work on x0-x7, floats in z0-z6, integers in z8-z13, and p3-p5. Their scratch is x8, x9 and z14. They add
// results to x10 and z15, and count with x11, x16, x17 and x19-x24. p0 governs the loop, p1 is all true, and p2 is as
// the last change left it.
import { PAGE } from '../support/machine.js';

/** The numbers of the general registers that steer a kernel. */
export const STEERING = {
  /** How many more passes the inner loop makes. */
  passes: 12,
  /** Masks what branches depend on, so with zero each goes one way. */
  targets: 13,
  /** The inner loop's first index, and how many elements it covers. */
  first: 14,
  count: 15,
  /** Where the data is, and how far from there the kernel reads and writes. */
  arena: 18,
  input: 25,
  output: 26,
  /** After so many passes the kernel calls the routine at `habit`. With zero it never does. */
  countdown: 27,
  habit: 28,
} as const;

type Steering = keyof typeof STEERING;

/** The same registers by their names in assembly. */
export const X = Object.fromEntries(Object.entries(STEERING).map(([name, n]) => [name, `x${n}`])) as Record<
  Steering,
  string
>;

/** Assembly that sets some of them. */
export const steer = (values: Partial<Record<Steering, number | bigint>>): string =>
  Object.entries(values)
    .map(([name, value]) => `ldr ${X[name as Steering]}, =${BigInt.asUintN(64, BigInt(value))}`)
    .join('; ');

export const ALL_LANES = 'ptrue p1.b; ptrue p2.b; ptrue p3.b';

/** The input starts in the first of its pages and the output in the third. Each may run on into the next. */
export const ARENA_BYTES = 4 * PAGE;
export const MAX_COUNT = 128;

/** How many words lie at `spares`, to be swapped with the one at `patched`. */
export const SPARES = 3;

/** The formats of floats, by their letters in assembly. */
export const FORMATS = {
  h: { shift: 1, fraction: 10, memory: 'h' },
  s: { shift: 2, fraction: 23, memory: 'w' },
  d: { shift: 3, fraction: 52, memory: 'd' },
} as const;

export type Format = keyof typeof FORMATS;
