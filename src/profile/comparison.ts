// Compares a profile with an earlier one.
import { printable } from '../machine/arguments.js';
import { withoutClone } from './chosen.js';
import type { LoopEstimate, Profile } from './profile.js';
import { columns, grouped, percent, scopeWords, shortName, total } from './wording.js';

const FUNCTIONS = 15;

export const MEASURES = ['instructions', 'cycles'] as const;
export type Measure = (typeof MEASURES)[number];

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
 * The frames of two profiles, without the start of the loader and the C library: that reads every variable of
 * the environment, at some 600 instructions each. Frames are in the order of their first calls.
 */
function ownFrames(old: Profile, now: Profile): Profile['stacks'][] | undefined {
  const both = [old, now];
  if (both.some(({ scope }) => scope.function || scope.markers)) return undefined;
  const beginning = BEGINNINGS.find((find) => both.every(({ stacks }) => find(stacks) > 0));
  return beginning && both.map(({ stacks }) => stacks.slice(beginning(stacks)));
}

const afterStartUp = (old: Profile, now: Profile): number[] | undefined =>
  ownFrames(old, now)?.map((frames) => total(frames.map((each) => each.instructions)));

/** A program may start or cease to use SME. */
const unlike = (old: Profile, now: Profile): string | undefined =>
  scopeWords({ ...old, svl: old.svl ?? now.svl }) === scopeWords({ ...now, svl: now.svl ?? old.svl })
    ? undefined
    : `baseline was counted ${scopeWords(old)}, and this run ${scopeWords(now)}`;

/** Those of each profile, but for the functions that ran only in the start-up. */
function estimatedLoops(old: Profile, now: Profile): LoopEstimate[][] {
  const own = ownFrames(old, now);
  return [old, now].map(({ cycles, stacks }, index) => {
    const names = new Set((own?.[index] ?? stacks).map(({ name }) => name));
    return cycles?.loops.filter((loop) => loop.cyclesPerIteration !== null && names.has(loop.function)) ?? [];
  });
}

const cyclesOf = (loops: readonly LoopEstimate[]): number =>
  Math.round(total(loops.map(({ iterations, cyclesPerIteration }) => iterations * (cyclesPerIteration ?? 0))));

/** Why a baseline's cycles cannot be compared with those of a core. */
export function whyNoCycles({ cycles }: Profile, cpu: string | undefined): string | undefined {
  if (!cycles) return 'baseline has no estimate of cycles, since it was made without --cycles';
  return cycles.cpu === cpu
    ? undefined
    : `baseline's cycles were estimated for ${cycles.cpu}; add --cycles ${cycles.cpu}`;
}

/** Why a profile does not pass a limit on its growth. An empty one, or one of something else, could only pass by mistake. */
export function whyAbove(
  old: Profile,
  now: Profile,
  limit: number,
  measure: Measure = 'instructions',
): string | undefined {
  if (now.instructions === 0) return 'nothing was counted';
  if (unlike(old, now)) return `the ${unlike(old, now)}`;
  const isCycles = measure === 'cycles';
  const own = isCycles ? undefined : afterStartUp(old, now);
  const [before, after] = isCycles
    ? estimatedLoops(old, now).map(cyclesOf)
    : (own ?? [old.instructions, now.instructions]);
  if (isCycles && after === 0) return 'no loop has an estimate of its cycles';
  const change = growth(before, after);
  const what = isCycles ? 'estimated cycles' : 'instructions';
  if (change <= limit) return undefined;
  if (before === 0) return `the baseline has no ${what}`;
  return `${own ? 'after start-up ' : ''}there are ${change.toFixed(2)}% more ${what} than in the baseline`;
}

function changeCells(old: number, now: number): string[] {
  const change = growth(old, now);
  const words =
    old === now || (old > 0 && now > 0) ? `${change > 0 ? '+' : ''}${change.toFixed(1)}%` : old ? 'gone' : 'new';
  return [grouped(old), grouped(now), words];
}

function row(old: Totals, now: Totals, name: string): string[] {
  const [before, after] = [old, now].map(({ usefulLanes, lanes }) => percent(usefulLanes, lanes));
  const lanes = before === after ? after : `${before} to ${after}`;
  return [...changeCells(old.instructions, now.instructions), lanes, shortName(name)];
}

/** What changed, by function, the largest change first. The first row has the headings. */
export interface Changes {
  readonly title: string;
  readonly rows: readonly string[][];
  readonly remarks: readonly string[];
}

function instructionChanges(old: Profile, now: Profile, names: Map<string, string>): Changes {
  const [before, after] = [byFunction(old, names), byFunction(now, names)];
  const changed = [...new Set([...after.keys(), ...before.keys()])]
    .map((key) => ({ name: names.get(key) ?? key, a: before.get(key) ?? NOTHING, b: after.get(key) ?? NOTHING }))
    .filter(({ a, b }) => a.instructions !== b.instructions || a.usefulLanes !== b.usefulLanes || a.lanes !== b.lanes)
    .sort((x, y) => Math.abs(y.b.instructions - y.a.instructions) - Math.abs(x.b.instructions - x.a.instructions));
  const own = afterStartUp(old, now)?.map((instructions) => ({ ...NOTHING, instructions }));
  const rows = [
    ['baseline', 'now', 'change', 'useful lanes', 'function'],
    row(old, now, '(all)'),
    ...(own ? [row(own[0], own[1], '(after start-up)')] : []),
    ...changed.slice(0, FUNCTIONS).map(({ a, b, name }) => row(a, b, name)),
    ...(changed.length > FUNCTIONS ? [['', '', '', '', `and ${changed.length - FUNCTIONS} more`]] : []),
  ];
  const remarks = [unlike(old, now) && `The ${unlike(old, now)}.`, changed.length === 0 && 'No function has changed.'];
  return {
    title: 'Instructions against the baseline',
    rows,
    remarks: remarks.filter((each) => typeof each === 'string'),
  };
}

function cycleChanges(old: Profile, now: Profile, names: ReadonlyMap<string, string>): Changes {
  const title = 'Estimated cycles of the hot loops against the baseline';
  const problem = whyNoCycles(old, now.cycles?.cpu);
  if (problem) return { title, rows: [], remarks: [`The ${problem}.`] };
  const both = estimatedLoops(old, now);
  const changed = [...new Set(both.flat().map((loop) => withoutClone(loop.function)))]
    .map((key) => {
      const [a, b] = both.map((loops) => cyclesOf(loops.filter((loop) => withoutClone(loop.function) === key)));
      return { name: names.get(key) ?? key, a, b };
    })
    .filter(({ a, b }) => a !== b)
    .sort((x, y) => Math.abs(y.b - y.a) - Math.abs(x.b - x.a));
  const rows = [
    ['baseline', 'now', 'change', 'function'],
    [...changeCells(cyclesOf(both[0]), cyclesOf(both[1])), '(all estimated loops)'],
    ...changed.map(({ a, b, name }) => [...changeCells(a, b), shortName(name)]),
  ];
  const [before, after] = [old, now].map((each, index) =>
    percent(total(both[index].map((loop) => loop.iterations * loop.instructions)), each.instructions),
  );
  return {
    title,
    rows,
    remarks: [`These loops ran ${before} of the baseline's instructions, and ${after} of this run's.`],
  };
}

export function changesSince(old: Profile, now: Profile): Changes[] {
  const names = new Map<string, string>();
  return [instructionChanges(old, now, names), ...(old.cycles || now.cycles ? [cycleChanges(old, now, names)] : [])];
}

export const comparisonText = (all: readonly Changes[]): string =>
  all
    .map(({ title, rows, remarks }) => [`${title}:`, ...(rows.length > 0 ? columns(rows) : []), ...remarks])
    .map((lines) => lines.map((line) => `${printable(line)}\n`).join(''))
    .join('\n');
