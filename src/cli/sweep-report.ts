import { printable } from '../machine/arguments.js';
import { columns, grouped, percent, quotient } from '../profile/wording.js';
import type { Output, Result } from './sweep-job.js';

const USUAL_VL = 512;
const [CONTEXT, LONGEST_LINE] = [40, 120];
const NEWLINE = 10;
const STREAMS = ['stdout', 'stderr'] as const;

const agree = (a: Result, b: Result): boolean =>
  a.status === b.status && STREAMS.every((name) => a[name].digest === b[name].digest);

/** What most lengths agree on. Failing that, the length at which programs are usually tried. */
function referenceOf(results: readonly Result[]): Result {
  const score = (result: Result): number =>
    2 * results.filter((other) => agree(result, other)).length + Number(result.vl === USUAL_VL);
  return results.reduce((best, result) => (score(result) > score(best) ? result : best));
}

/** The line that holds a byte, or the part of a long line round it. */
function excerpt({ start: bytes }: Output, lineStart: number, at: number): string {
  if (lineStart === bytes.length) return '(the output has ended)';
  const newline = bytes.indexOf(NEWLINE, lineStart);
  const end = newline < 0 ? bytes.length : newline;
  const from = at - lineStart < LONGEST_LINE ? lineStart : at - CONTEXT;
  const to = Math.min(end, from + LONGEST_LINE);
  const ending = to < end ? '...' : newline < 0 ? ' (with no line break)' : '';
  return `${from > lineStart ? '...' : ''}${bytes.toString('utf8', from, to)}${ending}`;
}

function firstDifference(name: (typeof STREAMS)[number], result: Result, reference: Result): string[] {
  const [own, other] = [result[name].start, reference[name].start];
  if (result[name].digest === reference[name].digest) return [];
  if (own.equals(other)) return [`  ${name}, after its first ${grouped(own.length)} bytes`];
  let [at, line, lineStart] = [0, 1, 0];
  for (; own[at] === other[at]; at++) if (own[at] === NEWLINE) [line, lineStart] = [line + 1, at + 1];
  const show = (each: Result): string => `    ${String(each.vl).padStart(4)}: ${excerpt(each[name], lineStart, at)}`;
  return [`  ${name}, line ${line}`, show(reference), show(result)];
}

function differences(result: Result, reference: Result): string[] {
  return [
    '',
    `VL ${result.vl} differs from VL ${reference.vl}:`,
    ...(result.status === reference.status ? [] : [`  exit status ${result.status}, not ${reference.status}`]),
    ...STREAMS.flatMap((name) => firstDifference(name, result, reference)),
  ];
}

/** A table and the differences, for results in rising order of length. */
export function sweepReport(results: readonly Result[]): { text: string; hasPassed: boolean } {
  const [shortest] = results;
  const finished = results.filter(({ isCutShort }) => !isCutShort);
  const reference = referenceOf(finished.length > 0 ? finished : results);
  const odd = finished.filter((result) => !agree(result, reference));
  const verdict = (result: Result): string =>
    result.isCutShort
      ? 'cut short'
      : odd.includes(result)
        ? 'differs'
        : result === reference && odd.length > 0
          ? 'reference'
          : 'same';
  const rows = results.map((result) => [
    String(result.vl),
    grouped(result.instructions),
    quotient(result.instructions, shortest.instructions),
    percent(result.activeLanes, result.lanes),
    String(result.status),
    verdict(result),
  ]);
  const hasPassed = odd.length === 0 && finished.length === results.length;
  const lines = [
    ...columns([['VL', 'instructions', `ratio to ${shortest.vl}`, 'lane use', 'status', 'result'], ...rows]),
    ...odd.flatMap((result) => differences(result, reference)),
    ...(hasPassed ? ['', 'The output and the exit status are the same at every length.'] : []),
  ];
  return { text: lines.map((line) => `${printable(line)}\n`).join(''), hasPassed };
}
