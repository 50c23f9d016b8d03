// Short descriptions of long lists of choices, for messages.
import type { Numeric } from './spellings.js';

/** Evenly spaced integers. */
export interface Span {
  readonly low: bigint;
  readonly high: bigint;
  readonly step: bigint;
}

const MOST_CHOICES = 16;
const MOST_RANGES = 4;

export function oneOf(choices: readonly string[]): string {
  const shown = choices.length > MOST_CHOICES ? [...choices.slice(0, MOST_CHOICES / 2), 'the like'] : choices;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}` : (shown[0] ?? 'something else');
}

const ascending = (a: Numeric, b: Numeric): number => (a < b ? -1 : Number(a > b));

/** Joins numbers and spans wherever they go on in step. Two numbers alone make no span. */
function joined(numbers: readonly bigint[], spans: readonly Span[] = []): Span[] {
  const inSpan = (n: bigint): boolean =>
    spans.some(({ low, high, step }) => n >= low && n <= high && (n - low) % step === 0n);
  const singles = numbers.filter((n) => !inSpan(n)).map((n) => ({ low: n, high: n, step: 0n }));
  const result: Span[] = [];
  for (const next of [...singles, ...spans].sort((a, b) => ascending(a.low, b.low))) {
    const at = result.findLastIndex(({ high, step }, index) => {
      if (next.step === 0n) return index === result.length - 1 && (step === 0n || next.low - high === step);
      return step === next.step && next.low <= high + step && (next.low - high) % step === 0n;
    });
    if (at < 0) result.push(next);
    else if (next.high > result[at].high) {
      const { low, step } = result[at];
      result[at] = { low, high: next.high, step: step || next.low - low };
    }
  }
  return result.flatMap((span) => {
    const { low, high, step } = span;
    return step > 0 && high - low === step ? [low, high].map((n) => ({ low: n, high: n, step })) : span;
  });
}

function range({ low, high, step }: Span, spell: (n: bigint) => string): string {
  if (low === high) return spell(low);
  return `${spell(low)} to ${spell(high)}${step > 1 ? ` in steps of ${step}` : ''}`;
}

export function describeNumbers(numbers: Iterable<Numeric>, spans: readonly Span[]): string[] {
  const sorted = [...numbers].sort(ascending);
  const integers = sorted.filter((n) => typeof n === 'bigint');
  if (integers.length < sorted.length) {
    if (sorted.length <= MOST_RANGES) return sorted.map(String);
    return ['a number of the form ±n/16 × 2^e, with n from 16 to 31 and e from -3 to 4'];
  }
  const ranges = sorted.length > 2048 ? undefined : joined(integers, spans);
  if (ranges && ranges.length <= MOST_RANGES) return ranges.map((span) => range(span, String));
  return ['a constant that this instruction can encode'];
}

const numbersIn = (list: string): number[] => (list.match(/(?<=[{,][vzp])\d+/g) ?? []).map(Number);

/** A list without its registers' numbers. */
export const shapeOfList = (list: string): string => list.replace(/(?<=[{,][vzp])\d+/g, '#');

/** How far apart a list's registers are. */
function strideOf(list: string): number {
  const [first, second] = numbersIn(list);
  return (second - first) & 15;
}

/** Lists that differ only in where they start. */
function describeLists(lists: readonly string[], tellsStarts: boolean): string {
  const [example] = lists;
  const text = example.replaceAll(',', ', ');
  if (lists.length === 1) return text;
  const bank = example[1];
  if (!tellsStarts || lists.length === (bank === 'p' ? 16 : 32)) return `a list like ${text}`;
  const starts = joined(lists.map((list) => BigInt(numbersIn(list)[0])));
  return `a list like ${text} that starts at ${oneOf(starts.map((span) => range(span, (n) => bank + n)))}`;
}

function addTo<Item>(groups: Map<string, Item[]>, key: string, item: Item): void {
  if (!groups.has(key)) groups.set(key, []);
  groups.get(key)?.push(item);
}

/** Names that differ only in a register number are given as ranges, and lists by an example of each shape. */
export function describeNames(names: Iterable<string>, tellsStarts: boolean): string[] {
  const [numbers, lists, others] = [
    new Map<string, bigint[]>(),
    new Map<string, string[]>(),
    new Map<string, string[]>(),
  ];
  for (const name of names) {
    const [, bank, number, suffix] = /^([a-z]{1,3})(0|[1-9]\d*)((?:[hv]?\.\w+)?)$/.exec(name) ?? [];
    if (bank) addTo(numbers, `${bank}#${suffix}`, BigInt(number));
    else if (/^\{[vzp]\d/.test(name)) addTo(lists, shapeOfList(name) + strideOf(name), name);
    else if (name) addTo(others, name.replace(/(?<=^s|_c?)\d+/g, '#'), name);
  }
  return [
    ...[...numbers].flatMap(([shape, all]) =>
      joined(all.sort(ascending)).map((span) => range(span, (n) => shape.replace('#', String(n)))),
    ),
    ...[...lists.values()].map((alike) => describeLists(alike, tellsStarts)),
    ...[...others.values()].map(([name]) => name),
  ];
}
