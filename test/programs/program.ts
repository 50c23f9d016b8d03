// Draws a whole program: a kernel, the options of its machine, and the phases that call it.

import { Random } from '../../scripts/evidence/random.js';
import { assemble } from '../../src/index.js';
import { SEED } from '../evidence/compare.js';
import { executable } from '../support/executable.js';
import { PAGE } from '../support/machine.js';
import { LOW_ARENA, move } from './arena.js';
import { CHANGES, FIRST_INEXACT } from './changes.js';
import { ALL_LANES, MAX_COUNT, steer, X } from './conventions.js';
import { drawKernel, drawStyle } from './kernel.js';
import { END, START } from './linux.js';
import { drawOptions, type Options } from './options.js';
import type { Context, Phase } from './phase.js';
import type { Plan } from './plans.js';

/** The interpreter is slow on long vectors, so their loops are shorter. */
const [FEW_STATEMENTS, MOST_STATEMENTS] = [3, 9];

const CODE_ADDRESSES = [0x10000, 0x10000, 0x10000, 0x40080000, 0x80080000, 0x7f0000000000];
const ELF_ENTRY_AT = 24;

export interface NamedPhase extends Phase {
  readonly name: string;
}

export interface Program {
  readonly options: Options;
  readonly phases: readonly NamedPhase[];
  readonly source: string;
  /** Where its code starts, and that code: an executable under Linux, and bare words otherwise. */
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly symbols: ReadonlyMap<string, number>;
}

function drawPhases(context: Context, { kind, changes }: Plan): NamedPhase[] {
  // Code that grows hot before any result is inexact assumes less.
  const isExact = changes[0] === FIRST_INEXACT || (kind === 'broad' && context.random.oneIn(3));
  return [
    { ...move(context, LOW_ARENA, isExact ? 'exact' : 'ordinary'), name: 'the start' },
    ...changes.flatMap((name) => CHANGES[name].draw(context).map((phase) => ({ ...phase, name }))),
    // The last change's hooks are gone by then.
    ...(kind === 'broad' ? [{ name: 'the end' }] : []),
  ];
}

function startingValues({ random, style }: Context): string[] {
  const numbers = Array.from({ length: 8 }, (_, n) => `ldr x${n}, =${random.bits(random.pick([6, 31, 64]))}`);
  const vectors = [8, 9, 10, 11, 12, 13].map((n) =>
    style.usesSve ? `index z${n}.d, x${n - 8}, x${n - 6}` : `dup v${n}.2d, x${n - 8}`,
  );
  const count = random.pick([MAX_COUNT, 32]);
  return [
    steer({ arena: LOW_ARENA, input: 256, output: 2 * PAGE + 256, count }),
    numbers.join('; '),
    vectors.join('; '),
    style.usesSve ? ALL_LANES : '',
  ];
}

function sourceOf(context: Context, phases: readonly NamedPhase[]): string {
  const { options, style } = context;
  const { isLinux } = options;
  // A system call makes all predicates false, and the kernel would then do next to nothing.
  const keepingLanes = (code: string): string =>
    style.usesSve && code.includes('svc') ? `${code}\n${ALL_LANES}` : code;
  const calls = phases.flatMap(({ name, guest = '', habit, passes = options.passes }, n) => [
    `// Phase ${n}: ${name}`,
    keepingLanes(guest),
    steer({ passes, countdown: habit?.period ?? 0 }),
    habit ? `adr ${X.habit}, habit${n}` : '',
    'bl pause; bl kernel; bl pause',
  ]);
  const habits = phases.map(({ habit }, n) =>
    habit ? `habit${n}: mov ${X.countdown}, #${habit.period}\n${keepingLanes(habit.code)}\nret` : '',
  );
  const parts = [
    isLinux ? START : '',
    ...startingValues(context),
    ...calls,
    isLinux ? END : '',
    // The host takes over here. Under Linux it does so in a hook, since an SVC would be a system call.
    `pause: ${isLinux ? 'nop' : 'svc #1'}; ret`,
    ...drawKernel(
      context.random,
      style,
      Math.max(options.machine.vl, options.machine.svl ?? 0) > 512 ? FEW_STATEMENTS : MOST_STATEMENTS,
    ),
    ...habits,
  ];
  return parts.join('\n').replace(/\n+/g, '\n');
}

export function drawProgram(plan: Plan): Program {
  const random = new Random(SEED, plan.round, plan.turn);
  const changes = plan.changes.map((name) => CHANGES[name]);
  const linux = changes.find((change) => change.linux !== undefined)?.linux ?? random.oneIn(4);
  const needsSve = changes.some((change) => change.needsSve);
  const style = drawStyle(random, plan.kind !== 'broad', needsSve);
  const options = drawOptions(
    random,
    plan,
    style,
    linux,
    changes.some((change) => change.needsSme),
  );
  const context = { random, style, options };
  const phases = drawPhases(context, plan);
  const source = sourceOf(context, phases);
  const file = linux ? Buffer.from(executable(source)) : undefined;
  const address = file ? Number(file.readBigUInt64LE(ELF_ENTRY_AT)) : random.pick(CODE_ADDRESSES);
  const { bytes, symbols } = assemble(source, { address });
  return { options, phases, source, address, bytes: file ?? bytes, symbols };
}
