import { printable } from '../machine/arguments.js';
import { columns, grouped, percent, quotient, ratio } from '../profile/wording.js';
import type { Output, Result } from './sweep-job.js';

const FORMAT_VERSION = 1;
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

/** What svejit said last in a run, which for one that died is why. */
const lastWords = ({ stderr }: Result): string | undefined =>
  stderr.start
    .toString()
    .match(/(?<=^svejit: ).*/gm)
    ?.at(-1);

/** A table and the differences, and the same as data, for results in rising order of length. */
export function sweepReport(results: readonly Result[]): {
  text: string;
  data: object;
  hasPassed: boolean;
  whyEmpty?: string;
} {
  const [shortest] = results;
  const exited = results.filter(({ isCutShort, hasDied }) => !isCutShort && !hasDied);
  const reference = referenceOf(exited.length > 0 ? exited : results);
  const odd = exited.filter((result) => !agree(result, reference));
  const verdict = (result: Result): string => {
    if (!exited.includes(result)) return result.hasDied ? 'died' : 'cut short';
    if (odd.includes(result)) return 'differs';
    return result === reference && odd.length > 0 ? 'reference' : 'same';
  };
  const rows = results.map((result) => [
    String(result.vl),
    grouped(result.instructions),
    quotient(result.instructions, shortest.instructions),
    percent(result.usefulLanes, result.lanes),
    percent(result.activeLanes, result.lanes),
    String(result.status),
    verdict(result),
  ]);
  // A program may choose its functions by the length, so one need not run at all of them.
  const whyEmpty = results.every((result) => result.whyEmpty) ? shortest.whyEmpty : undefined;
  const deaths = results
    .filter(({ hasDied }) => hasDied)
    .map((result) => `VL ${result.vl} died of a signal: ${lastWords(result) ?? `status ${result.status}`}`);
  const hasPassed = odd.length === 0 && exited.length === results.length && !whyEmpty;
  const lines = [
    ...columns([
      ['VL', 'instructions', `ratio to ${shortest.vl}`, 'useful lanes', 'active', 'status', 'result'],
      ...rows,
    ]),
    ...odd.flatMap((result) => differences(result, reference)),
    ...(deaths.length > 0 ? ['', ...deaths] : []),
    ...(hasPassed ? ['', 'The output and the exit status are the same at every length.'] : []),
  ];
  const runs = results.map((result) => ({
    vl: result.vl,
    result: verdict(result),
    status: result.status,
    instructions: result.instructions,
    usefulLaneUse: ratio(result.usefulLanes, result.lanes),
    laneUse: ratio(result.activeLanes, result.lanes),
    stdoutSha256: result.stdout.digest,
    stderrSha256: result.stderr.digest,
  }));
  const problems = [...deaths, ...(whyEmpty ? [`nothing was counted: ${whyEmpty}`] : [])];
  const data = { version: FORMAT_VERSION, passed: hasPassed, reference: reference.vl, problems, runs };
  return { text: lines.map((line) => `${printable(line)}\n`).join(''), data, hasPassed, whyEmpty };
}
