// Deals the changes out to the programs of a round, so that each is met whatever the seed.

import { Random } from '../../scripts/evidence/random.js';
import { SEED } from '../evidence/compare.js';
import { CHANGES, FIRST_INEXACT, FLOAT_CHANGES } from './changes.js';

export interface Plan {
  /** All that is random about its program follows from the seed and these two. */
  readonly round: number;
  readonly turn: number;
  /**
   * A `broad` program has any kernel and options. A `long` one has a tiny kernel, which runs for long in each phase.
   * A `guards` one has a tiny kernel that is sure to grow hot, and changes that break each of its assumptions.
   */
  readonly kind: 'broad' | 'long' | 'guards';
  readonly changes: readonly string[];
}

const BROAD_PROGRAMS = 7;
/** How many of them run under Linux, at least. */
const LINUX_PROGRAMS = 2;

const BREAKING_ASSUMPTIONS = [
  'counters, to past 2^31',
  'addresses, to tagged ones',
  'floats, to NaNs and subnormals',
  'predicates',
  'FPCR',
];

export function shuffled<Item>(random: Random, items: readonly Item[]): Item[] {
  const left = [...items];
  return items.map(() => left.splice(random.below(left.length), 1)[0]);
}

export function drawPlans(round: number): Plan[] {
  const names = shuffled(new Random(SEED, round), Object.keys(CHANGES));
  const hands = Array.from({ length: BROAD_PROGRAMS }, (): string[] => []);
  const fitting = (name: string): string[][] => {
    const { linux } = CHANGES[name];
    return hands.filter((_, n) => linux === undefined || linux === n < LINUX_PROGRAMS);
  };
  for (const name of names) {
    const [smallest] = fitting(name).sort((one, other) => one.length - other.length);
    smallest.push(name);
  }
  const [float, other] = [true, false].map((is) => names.filter((name) => FLOAT_CHANGES.includes(name) === is)[0]);
  // Long programs are dear, so only those for a change of floating-point mode are in every round.
  const long = [[FIRST_INEXACT], ['FPCR', float], [other]];
  return [
    ...hands.map((changes) => ({ kind: 'broad' as const, changes })),
    ...long.map((changes) => ({ kind: 'long' as const, changes })),
    { kind: 'guards' as const, changes: BREAKING_ASSUMPTIONS },
  ].map((plan, turn) => ({ ...plan, round, turn }));
}
