// How a program's machine is made and run.

import { Random } from '../../scripts/evidence/random.js';
import { MAX_MEMORY_LIMIT } from '../../src/core/arena.js';
import type { MachineOptions } from '../../src/index.js';
import { SEED } from '../evidence/compare.js';
import { PAGE } from '../support/machine.js';
import type { Style } from './kernel.js';
import { type Plan, shuffled } from './plans.js';

const LOW_THRESHOLDS = { threshold: 30, baselinePrice: 1 };

/** How code gets from tier to tier. */
export const ENGINES = {
  'through every tier': { engine: 'auto', jit: LOW_THRESHOLDS },
  'to the warm tier': { engine: 'auto', jit: { ...LOW_THRESHOLDS, threshold: 2 ** 20 } },
  'straight to regions': { engine: 'jit' },
  checked: { engine: 'check' },
} satisfies Record<string, MachineOptions>;

/**
 * A tight loop grows hot late in its first phase. A region that no longer fits is then met for thousands of passes
 * before it is replaced, as with the real thresholds. Low ones would replace it before the stack could overflow.
 */
const SLOWLY: MachineOptions = { engine: 'auto', jit: { ...LOW_THRESHOLDS, threshold: 48_000 } };

/** How many passes a phase takes: enough for code to grow hot, and for a guard to fail until its region is replaced. */
const PASSES = { auto: 64, eager: 20, long: 20_000 };

export interface Options {
  readonly machine: MachineOptions & { readonly vl: number; readonly memoryLimit: number };
  readonly isLinux: boolean;
  readonly isProfiled: boolean;
  /** The budgets of successive runs, over and over. Under Linux, its scheduler chooses. */
  readonly slices: readonly number[];
  readonly passes: number;
}

const LONG_SLICE = 2 ** 17;

/** Among them are the oldest cores and the fewest features that can run the kernel. */
function drawCore(random: Random, { groups, format, usesSve }: Style): MachineOptions {
  const cores: MachineOptions[] = [{}, {}, { cpu: 'neoverse-v2' }, { features: ['sve2'] }];
  if (!groups.includes('sve2')) cores.push({ cpu: 'a64fx' }, { cpu: 'neoverse-v1' }, { features: ['-sve2'] });
  if (!usesSve && format !== 'h') cores.push({ cpu: 'cortex-a53' }, { features: ['neon'] });
  return random.pick(cores);
}

export function drawOptions(
  random: Random,
  { round, turn, kind }: Plan,
  style: Style,
  isLinux: boolean,
  needsSme: boolean,
): Options {
  /** The programs of a round take an option's values in turn, so each round has its extremes. */
  const deal = <Value>(option: string, values: readonly Value[]): Value =>
    shuffled(new Random(SEED, round, option), values)[turn % values.length];
  const memoryLimit = deal('memoryLimit', [isLinux ? 2 ** 20 : 16 * PAGE, 2 ** 24, 2 ** 30, MAX_MEMORY_LIMIT]);
  const every = ENGINES['through every tier'];
  const engines = { broad: [every, every, every, ...Object.values(ENGINES)], long: [SLOWLY], guards: [every] };
  const engine = deal<MachineOptions>('engine', engines[kind]);
  // Many passes would take too long on long vectors or in short slices.
  const isBroad = kind === 'broad';
  const vl = deal('vl', [128, 128, 256, 384, 512, 2048, 128 * random.between(1, 16)]);
  const svl = isBroad ? deal('svl', [128, 128, 256, 256, 512, 512, 2048]) : 256;
  const slice = isBroad ? deal('slices', [1, 30, 500, LONG_SLICE, LONG_SLICE, LONG_SLICE]) : LONG_SLICE;
  return {
    machine: {
      ...(needsSme ? { svl } : drawCore(random, style)),
      ...engine,
      vl: isBroad || !style.usesSve ? vl : 128,
      memoryLimit,
      stackSize: deal('stackSize', [PAGE, Math.min(memoryLimit / 4, 2 ** 24)]),
      strict: deal('strict', [false, true]),
    },
    isLinux,
    isProfiled: isBroad && deal('profiler', [true, false, false, false, false, false]),
    slices: Array.from({ length: 5 }, () => random.between(Math.ceil(slice / 4), slice)),
    passes: PASSES[kind === 'long' ? 'long' : engine.engine === 'auto' ? 'auto' : 'eager'],
  };
}
