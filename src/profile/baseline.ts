// Compares a profile with an earlier one.
import { printable } from '../machine/arguments.js';
import { withoutClone } from './chosen.js';
import { PROFILE_VERSION, type Profile } from './profile.js';
import { withUsefulLanes } from './useful/index.js';
import { columns, grouped, percent, scopeWords, shortName, total } from './wording.js';

const FUNCTIONS = 15;

/** Text that is no profile. The message is one line that names the cause. */
export class BaselineError extends Error {}

/** What a value must be: a test, a list of one form, or an object of forms. */
type Form = ((value: unknown) => boolean) | readonly [Form] | { readonly [field: string]: Form };

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isText = (value: unknown): boolean => typeof value === 'string';
const optional = (test: (value: unknown) => boolean) => (value: unknown) =>
  value === undefined || value === null || test(value);
const LANES = { lanes: isCount, activeLanes: isCount };

/** All that a comparison reads. */
const BASELINE: Form = {
  vl: isCount,
  scope: { function: optional(isText) },
  instructions: isCount,
  ...LANES,
  functions: [
    {
      name: isText,
      demangled: optional(isText),
      address: isCount,
      instructions: isCount,
      ...LANES,
      blocks: [
        {
          code: [
            {
              address: isCount,
              word: (word) => word === null || (isCount(word) && (word as number) < 2 ** 32),
              ...LANES,
            },
          ],
        },
      ],
    },
  ],
  stacks: [{ name: isText, instructions: isCount, caller: (caller) => caller === null || isCount(caller) }],
};

function check(value: unknown, form: Form, path: string): void {
  const isObject = typeof value === 'object' && value !== null;
  if (typeof form === 'function' ? !form(value) : !isObject || Array.isArray(value) !== Array.isArray(form)) {
    throw new BaselineError(`it is a damaged profile: ${path} is ${value === undefined ? 'missing' : 'wrong'}`);
  }
  if (Array.isArray(form))
    for (const [index, item] of (value as unknown[]).entries()) check(item, form[0], `${path}[${index}]`);
  else
    for (const [name, part] of Object.entries(form))
      check((value as Record<string, unknown>)[name], part, path ? `${path}.${name}` : name);
}

export function readBaseline(text: string): Profile {
  let profile: Profile;
  try {
    profile = JSON.parse(text);
  } catch {
    throw new BaselineError('it is not JSON; a baseline is what profile --json writes');
  }
  if (typeof profile?.version !== 'number')
    throw new BaselineError('it is no profile; a baseline is what profile --json writes');
  if (profile.version !== PROFILE_VERSION) {
    throw new BaselineError(
      `it is a profile of version ${profile.version}, and this svejit reads version ${PROFILE_VERSION}`,
    );
  }
  check(profile, BASELINE, '');
  if (profile.stacks.some(({ caller }, index) => caller !== null && caller >= index)) {
    throw new BaselineError('it is a damaged profile: a frame of its stacks comes before its caller');
  }
  return withUsefulLanes(profile);
}

interface Totals {
  instructions: number;
  lanes: number;
  usefulLanes: number;
}

const NOTHING: Totals = { instructions: 0, lanes: 0, usefulLanes: 0 };

/** A compiler's clones come and go between builds, so they count with their function. */
function byFunction({ functions }: Profile, names: Map<string, string>): Map<string, Totals> {
  const totals = new Map<string, Totals>();
  for (const each of functions) {
    const key = withoutClone(each.name);
    const sum = totals.get(key) ?? { ...NOTHING };
    for (const field of Object.keys(sum) as (keyof Totals)[]) sum[field] += each[field];
    totals.set(key, sum);
    if (each.demangled) names.set(key, each.demangled.replace(/ \[clone .*| \(\..*/, ''));
  }
  return totals;
}

/** By what percentage the count of instructions has risen. */
const growth = (old: number, now: number): number => (old === now ? 0 : (100 * (now - old)) / old);

/** The frame at which a program's own work begins. It is main's caller, since a tail call replaces main itself. */
const BEGINNINGS: readonly ((stacks: Profile['stacks']) => number)[] = [
  (stacks) => stacks.find(({ name }) => name === 'main')?.caller ?? -1,
  (stacks) => stacks.findIndex(({ name }) => name === '__libc_start_main'),
];

/**
 * The instructions of two profiles, without the start of the loader and the C library: that reads every variable of
 * the environment, at some 600 instructions each. Frames are in the order of their first calls.
 */
function afterStartUp(old: Profile, now: Profile): number[] | undefined {
  const both = [old, now];
  if (both.some(({ scope }) => scope.function || scope.markers)) return undefined;
  const beginning = BEGINNINGS.find((find) => both.every(({ stacks }) => find(stacks) > 0));
  return beginning && both.map(({ stacks }) => total(stacks.slice(beginning(stacks)).map((each) => each.instructions)));
}

const unlike = (old: Profile, now: Profile): string | undefined =>
  scopeWords(old) === scopeWords(now)
    ? undefined
    : `baseline was counted ${scopeWords(old)}, and this run ${scopeWords(now)}`;

/** Why a profile does not pass a limit on its growth. An empty one, or one of something else, could only pass by mistake. */
export function whyAbove(old: Profile, now: Profile, limit: number): string | undefined {
  if (now.instructions === 0) return 'nothing was counted';
  if (unlike(old, now)) return `the ${unlike(old, now)}`;
  const own = afterStartUp(old, now);
  const [before, after] = own ?? [old.instructions, now.instructions];
  const change = growth(before, after);
  if (change <= limit) return undefined;
  if (before === 0) return 'the baseline has no instructions';
  return `${own ? 'after start-up ' : ''}there are ${change.toFixed(2)}% more instructions than in the baseline`;
}

function row(old: Totals, now: Totals, name: string): string[] {
  const change = growth(old.instructions, now.instructions);
  const words =
    old.instructions === 0 && change > 0
      ? 'new'
      : now.instructions === 0 && change < 0
        ? 'gone'
        : `${change > 0 ? '+' : ''}${change.toFixed(1)}%`;
  const [before, after] = [old, now].map(({ usefulLanes, lanes }) => percent(usefulLanes, lanes));
  return [
    grouped(old.instructions),
    grouped(now.instructions),
    words,
    before === after ? after : `${before} to ${after}`,
    shortName(name),
  ];
}

/** A table of what changed, by function, the largest change first. */
export function comparison(old: Profile, now: Profile): string {
  const names = new Map<string, string>();
  const [before, after] = [byFunction(old, names), byFunction(now, names)];
  const changed = [...new Set([...after.keys(), ...before.keys()])]
    .map((key) => ({ name: names.get(key) ?? key, a: before.get(key) ?? NOTHING, b: after.get(key) ?? NOTHING }))
    .filter(({ a, b }) => a.instructions !== b.instructions || a.usefulLanes !== b.usefulLanes || a.lanes !== b.lanes)
    .sort((x, y) => Math.abs(y.b.instructions - y.a.instructions) - Math.abs(x.b.instructions - x.a.instructions));
  const own = afterStartUp(old, now)?.map((instructions) => ({ ...NOTHING, instructions }));
  const lines = [
    ...(unlike(old, now) ? [`The ${unlike(old, now)}.`] : []),
    ...columns([
      ['baseline', 'now', 'change', 'useful lanes', 'function'],
      row(old, now, '(all)'),
      ...(own ? [row(own[0], own[1], '(after start-up)')] : []),
      ...changed.slice(0, FUNCTIONS).map(({ a, b, name }) => row(a, b, name)),
      ...(changed.length > FUNCTIONS ? [['', '', '', '', `and ${changed.length - FUNCTIONS} more`]] : []),
    ]),
    ...(changed.length === 0 ? ['No function has changed.'] : []),
  ];
  return lines.map((line) => `${printable(line)}\n`).join('');
}
