// Numbers and phrases that the table and the page share.
import type { Fallback, Fallbacks, FunctionProfile, Profile } from './profile.js';

export const NOT_CYCLES = 'These are exact counts of instructions, not hardware cycles.';

const LONGEST_NAME = 100;

const FALLBACK_WORDS: Readonly<Record<Fallback, string>> = {
  cold: 'not yet hot',
  untranslated: 'no translation',
  access: 'unusual access',
  result: 'unusual result',
  system: 'system call',
  hook: 'hooked',
  engine: 'no JIT',
};

export const ratio = (part: number, whole: number): number | null => (whole === 0 ? null : part / whole);

export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

const plural = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

/** It says 100% only of the whole, and 0% only of nothing. */
export function percent(part: number, whole: number): string {
  if (whole === 0) return '-';
  if (part === 0 || part === whole) return part === 0 ? '0%' : '100%';
  const share = (100 * part) / whole;
  return share < 0.05 ? '<0.1%' : `${Math.min(share, 99.9).toFixed(1)}%`;
}

export const quotient = (part: number, whole: number): string => (whole === 0 ? '-' : (part / whole).toFixed(2));

export const milliseconds = (time: number): string => `${time.toFixed(time < 100 ? 1 : 0)} ms`;

export function byteSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), 4);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(1)} ${'KMGT'[power - 1]}iB`;
}

export const total = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

export const fallbackList = (fallbacks: Fallbacks): string =>
  Object.entries(fallbacks)
    .map(([reason, count]) => `${grouped(count)} ${FALLBACK_WORDS[reason as Fallback]}`)
    .join(', ');

/** Such as `at VL 512, in saxpy and what it calls`. */
export function scopeWords({ vl, svl, scope }: Profile): string {
  const limits = [
    scope.function !== undefined && `in ${scope.function} and what it calls`,
    scope.markers && 'between the markers',
  ];
  return [`at VL ${vl}${svl ? ` and SVL ${svl}` : ''}`, ...limits.filter(Boolean)].join(', ');
}

export function tileWords({ tileProducts, modeSwitches }: Profile): string {
  const switches = `${grouped(modeSwitches)} mode switch${modeSwitches === 1 ? '' : 'es'}`;
  return `${tileProducts > 0 ? `of ${plural(tileProducts, 'product')}` : 'no outer products'}, ${switches}`;
}

export function translatorWords({ translations, interpreted, instructions }: Profile): string {
  const sum = (key: 'versions' | 'translationMs' | 'hostMs' | 'guardFailures'): number =>
    total(translations.map((translation) => translation[key]));
  return [
    `${percent(instructions - total(Object.values(interpreted)), instructions)} translated`,
    `${plural(sum('versions'), 'translation')} made in ${milliseconds(sum('translationMs'))} and run for ${milliseconds(sum('hostMs'))}`,
    plural(sum('guardFailures'), 'failed guard'),
  ].join(', ');
}

export const shortName = (name: string): string =>
  name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}...` : name;

/** The symbol at the end of an instruction's text, as in `b.ne 4006d8 <main+0x18>`. */
export const TARGET: RegExp = /(?<= <)[^<>]+?(?=(?:[+-]0x[\da-f]+)?>$)/;

/** Gives a symbol as people read it. */
export function shownNames({ functions, stacks, targets = [] }: Profile): (symbol: string) => string {
  const names = new Map([...functions, ...stacks, ...targets].map(({ name, demangled }) => [name, demangled]));
  return (symbol) => names.get(symbol) ?? symbol;
}

export const baseName = (path: string): string => path.replace(/^.*[\\/]/, '');

/** Such as `kernel.c:12`: the place of a function's first instruction that has one, from an address on. */
export function placeWords({ blocks }: FunctionProfile, from: number = 0): string {
  const { file, line } = blocks.flatMap(({ code }) => code).find((each) => each.file && each.address >= from) ?? {};
  return file ? `${baseName(file)}:${line}` : '';
}

export const modelWords = (cpu: string): string =>
  `Cycles on ${cpu} are estimates from llvm-mca's model, which knows no caches and no mispredicted branches.`;

/** A heading and a row for each loop that `--cycles` looked at. */
export function loopRows(profile: Profile): string[][] {
  const nameOf = shownNames(profile);
  const rows = (profile.cycles?.loops ?? []).map((loop) => {
    const { address, iterations, instructions, cyclesPerIteration: each, problem } = loop;
    const owner = profile.functions.findLast(({ name, address: start }) => name === loop.function && start <= address);
    const place = owner && (placeWords(owner, address) || `+0x${(address - owner.address).toString(16)}`);
    const name = `${shortName(nameOf(loop.function))} at ${place}${problem ? ` (no estimate: ${problem})` : ''}`;
    const cycles = each === null ? ['-', '-'] : [grouped(Math.round(each * iterations)), each.toFixed(2)];
    return [...cycles, grouped(iterations), grouped(instructions), name];
  });
  return [['cycles', 'cycles/iteration', 'iterations', 'instructions/iteration', 'loop'], ...rows];
}

export const NO_LOOPS = 'No loop ran a hundredth of the instructions.';

/** Lines of a table whose columns are set to the right, all but the last. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row.map((cell, column) => (column < row.length - 1 ? cell.padStart(widths[column]) : cell)).join('  '),
  );
}
