import { DEFAULT_SVL } from '../core/cpu.js';
import { printable } from '../machine/arguments.js';
import { columns, grouped, percent, quotient, ratio } from '../profile/wording.js';
import type { Result } from './sweep-job.js';
import { firstDifference, type Leniency, type Output } from './sweep-outputs.js';

const FORMAT_VERSION = 1;
const USUAL_VL = 512;

const outputsOf = ({ stdout, stderr, files }: Result): (readonly [string, Output | undefined])[] => [
  ['stdout', stdout],
  ['stderr', stderr],
  ...files,
];

/** The lengths that tell the runs of a sweep apart. */
type Axes = readonly ('vl' | 'svl')[];

function axesOf(results: readonly Result[]): Axes {
  const varies = (axis: 'vl' | 'svl'): boolean => results.some((result) => result[axis] !== results[0][axis]);
  if (!varies('svl')) return ['vl'];
  return varies('vl') ? ['vl', 'svl'] : ['svl'];
}

/** Such as `256/512`, and `VL 256, SVL 512`. */
const shortName = (result: Result, axes: Axes): string => axes.map((axis) => result[axis]).join('/');
const fullName = (result: Result, axes: Axes): string =>
  axes.map((axis) => `${axis.toUpperCase()} ${result[axis]}`).join(', ');

/** Lines that say how a run differs from another, if it does. */
function differences(result: Result, reference: Result, leniency: Leniency, axes: Axes = []): string[] {
  const others = outputsOf(reference);
  const inOutputs = outputsOf(result).flatMap(([name, output], index) => {
    const difference = firstDifference(output, others[index][1], leniency);
    const shown = (text: string, at: number): string =>
      `    ${shortName([reference, result][at], axes).padStart(5 * axes.length - 1)}: ${text}`;
    return difference ? [`  ${name}, ${difference.place}`, ...difference.excerpts.map(shown)] : [];
  });
  return [
    ...(result.status === reference.status ? [] : [`  exit status ${result.status}, not ${reference.status}`]),
    ...inOutputs,
  ];
}

/** What most lengths agree on. Failing that, the length at which programs are usually tried. */
function referenceOf(results: readonly Result[], leniency: Leniency): Result {
  const scores = results.map((result) => {
    const alike = results.filter((other) => differences(other, result, leniency).length === 0);
    return 4 * alike.length + 2 * Number(result.vl === USUAL_VL) + Number(result.svl === DEFAULT_SVL);
  });
  return results[scores.indexOf(Math.max(...scores))];
}

function comparedWords(files: readonly string[], { tolerance, ignore = [] }: Leniency): string {
  const parts = [
    ['stdout', 'stderr', 'the exit status', ...files].join(', '),
    files.length === 0 && 'no files (--compare adds one)',
    tolerance !== undefined && `numbers may differ by a fraction of ${tolerance}`,
    ignore.length > 0 && `lines that match ${ignore.join(' or ')} are left out`,
  ];
  return `Compared: ${parts.filter(Boolean).join('; ')}.`;
}

/** What svejit said last in a run, which for one that died is why. */
const lastWords = ({ stderr }: Result): string | undefined =>
  stderr.start
    .toString()
    .match(/(?<=^svejit: ).*/gm)
    ?.at(-1);

/** A table and the differences, and the same as data, for results in rising order of length. */
export function sweepReport(
  results: readonly Result[],
  leniency: Leniency,
): {
  text: string;
  data: object;
  hasPassed: boolean;
  whyEmpty?: string;
} {
  const [shortest] = results;
  const axes = axesOf(results);
  const hasTiles = results.some(({ tileProducts }) => tileProducts > 0);
  const exited = results.filter(({ isCutShort, hasDied }) => !isCutShort && !hasDied);
  const reference = referenceOf(exited.length > 0 ? exited : results, leniency);
  const found = new Map(exited.map((result) => [result, differences(result, reference, leniency, axes)]));
  const odd = exited.filter((result) => found.get(result)?.length);
  const files = [...shortest.files.keys()];
  const unwritten = files.filter((file) => exited.length > 0 && exited.every((result) => !result.files.get(file)));
  const verdict = (result: Result): string => {
    if (!exited.includes(result)) return result.hasDied ? 'died' : 'cut short';
    if (odd.includes(result)) return 'differs';
    return result === reference && odd.length > 0 ? 'reference' : 'same';
  };
  const rows = results.map((result) => [
    ...axes.map((axis) => String(result[axis])),
    grouped(result.instructions),
    quotient(result.instructions, shortest.instructions),
    percent(result.usefulLanes, result.lanes),
    percent(result.activeLanes, result.lanes),
    ...(hasTiles ? [percent(result.activeTileProducts, result.tileProducts)] : []),
    String(result.status),
    verdict(result),
  ]);
  // A program may choose its functions by the length, so one need not run at all of them.
  const whyEmpty = results.every((result) => result.whyEmpty) ? shortest.whyEmpty : undefined;
  const deaths = results
    .filter(({ hasDied }) => hasDied)
    .map((result) => `${fullName(result, axes)} died of a signal: ${lastWords(result) ?? `status ${result.status}`}`);
  const failures = [...deaths, ...unwritten.map((file) => `${file} was written at no length`)];
  const hasPassed = odd.length + failures.length === 0 && exited.length === results.length && !whyEmpty;
  const headings = [
    ...axes.map((axis) => axis.toUpperCase()),
    'instructions',
    `ratio to ${shortName(shortest, axes)}`,
    'useful lanes',
    'active',
    ...(hasTiles ? ['tile use'] : []),
    'status',
    'result',
  ];
  const lines = [
    ...columns([headings, ...rows]),
    ...odd.flatMap((result) => [
      '',
      `${fullName(result, axes)} differs from ${fullName(reference, axes)}:`,
      ...(found.get(result) ?? []),
    ]),
    ...(failures.length > 0 ? ['', ...failures] : []),
    '',
    comparedWords(files, leniency),
    ...(hasPassed ? ['The output and the exit status are the same at every length.'] : []),
  ];
  const runs = results.map((result) => ({
    vl: result.vl,
    svl: result.svl,
    result: verdict(result),
    status: result.status,
    instructions: result.instructions,
    usefulLaneUse: ratio(result.usefulLanes, result.lanes),
    laneUse: ratio(result.activeLanes, result.lanes),
    tileUse: ratio(result.activeTileProducts, result.tileProducts),
    stdoutSha256: result.stdout.digest,
    stderrSha256: result.stderr.digest,
    fileSha256: Object.fromEntries([...result.files].map(([name, output]) => [name, output?.digest ?? null])),
  }));
  const problems = [...failures, ...(whyEmpty ? [`nothing was counted: ${whyEmpty}`] : [])];
  const compared = {
    files,
    tolerance: leniency.tolerance ?? null,
    ignore: leniency.ignore?.map(({ source }) => source) ?? [],
  };
  const data = {
    version: FORMAT_VERSION,
    passed: hasPassed,
    reference: reference.vl,
    referenceSvl: reference.svl,
    compared,
    problems,
    runs,
  };
  return { text: lines.map((line) => `${printable(line)}\n`).join(''), data, hasPassed, whyEmpty };
}
