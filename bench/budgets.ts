// What getting code ready costs, from a profile of the command. The profiler itself adds about a quarter.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { median, printRow } from './measure.js';
import { build, svejit, timed, WORK } from './processes.js';

const RUNS = 7;

interface ProfileNode {
  readonly id: number;
  readonly callFrame: { readonly functionName: string };
  readonly children?: readonly number[];
}

/** Time goes to the innermost of these functions that is on the stack. */
const PARTS: Readonly<Record<string, string | undefined>> = {
  decodeWords: 'decoding',
  share: 'decoding',
  findHome: 'files',
  fromTables: 'forms',
  fromEncoding: 'forms',
  pasteWaiting: 'pasting',
  unlessRefused: 'modules',
  '(garbage collector)': 'garbage',
};

/** Microseconds by part, and in all. */
function profile([node, ...args]: readonly string[]): Record<string, number> {
  timed([node, '--cpu-prof', '--cpu-prof-interval=500', `--cpu-prof-dir=${WORK}`, '--cpu-prof-name=run.json', ...args]);
  const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(join(WORK, 'run.json'), 'utf8'));
  const byId = new Map<number, ProfileNode>(nodes.map((each: ProfileNode) => [each.id, each]));
  const partOf = new Map<number, string>();
  const visit = ({ id, callFrame, children = [] }: ProfileNode, outer: string): void => {
    const own = PARTS[callFrame.functionName.replace(/ \d+$/, '')] ?? outer;
    // The host's making of a module counts for the forms that are in it.
    partOf.set(id, own === 'modules' && outer === 'forms' ? outer : own);
    for (const child of children) visit(byId.get(child) as ProfileNode, partOf.get(id) as string);
  };
  visit(nodes[0], 'other');
  const times: Record<string, number> = { all: 0, pasting: 0, garbage: 0 };
  for (let index = 1; index < samples.length; index++) {
    const part = partOf.get(samples[index - 1]) as string;
    times[part] = (times[part] ?? 0) + timeDeltas[index];
    times.all += timeDeltas[index];
  }
  return times;
}

/** The library runs a static program just as the command does, and can say how much it has decoded and pasted. */
function countsOf(program: string): { decoded: number; pasted: number } {
  const script = `import { readFileSync } from 'node:fs'; import { Machine, runLinux } from './dist/lib/src/index.js';
    const machine = new Machine(); await runLinux(machine, readFileSync(process.argv[1]));
    console.log(JSON.stringify(machine.runner.counts));`;
  return JSON.parse(timed([process.execPath, '--input-type=module', '--eval', script, program]).output);
}

export function budgets(): void {
  const program = build('g++', 'pipeline.cpp', '-static');
  const { decoded, pasted } = countsOf(program);
  const runs = [true, false].map((wasm) =>
    Array.from({ length: RUNS }, () => profile([...svejit(512, wasm), program])),
  );
  const row = (label: string, budget: string, unit: string, figure: (times: Record<string, number>) => number): void =>
    printRow(label, budget + unit, ...runs.map((each) => median(each.map(figure)).toFixed(1) + unit));
  printRow('Getting C++ algorithms ready', 'Budget', 'WebAssembly', 'JavaScript');
  row('Decoding an instruction', '0.5', ' µs', ({ decoding }) => decoding / decoded);
  row('Pasting an instruction', '1.0', ' µs', ({ pasting }) => pasting / pasted);
  row('Loading forms', '3.0', '%', ({ forms, all }) => (100 * forms) / all);
  row('Collecting garbage', '3.0', '%', ({ garbage, all }) => (100 * garbage) / all);
}
