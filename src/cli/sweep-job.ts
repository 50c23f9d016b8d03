// One run of a sweep, in a process of its own.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { Command } from 'commander';
import type { ProfileOptions } from '../profile/profile.js';
import { attachProfiler } from '../profile/profiler.js';
import { loadProgram, runProgram } from './launch.js';
import { createMachine, type RunOptions } from './options.js';
import { scopeOf, whyEmpty } from './profile.js';
import { collect, type Output, watchFile } from './sweep-outputs.js';
import { createDemangler } from './toolchain/demangle.js';

const COMMAND = 'sweep-job';
const MILLISECONDS_BETWEEN_LOOKS = 100;

export interface Job {
  readonly path: string;
  readonly args: readonly string[];
  readonly options: RunOptions & ProfileOptions & { readonly vl: number; readonly svl: number };
  /** The files to collect after it. */
  readonly files: readonly string[];
  readonly sweepPid: number;
  /** Where it leaves its summary. Deno gives a child no descriptor beyond the standard three. */
  readonly summaryPath: string;
}

interface Summary {
  readonly status: number;
  /** It was stopped before its end. */
  readonly isCutShort: boolean;
  /** A signal ended it. */
  readonly hasDied: boolean;
  readonly instructions: number;
  readonly lanes: number;
  readonly activeLanes: number;
  readonly usefulLanes: number;
  readonly usesSme: boolean;
  readonly tileProducts: number;
  readonly activeTileProducts: number;
  readonly whyEmpty: string | undefined;
  /** Where the heap was not guarded as asked. */
  readonly remark: string | undefined;
}

export interface Result extends Summary {
  readonly vl: number;
  readonly svl: number;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly files: ReadonlyMap<string, Output | undefined>;
}

/** A sweep that is killed outright cannot end its jobs, so each looks whether it is still there. */
function endWithSweep({ sweepPid, summaryPath }: Job): void {
  const look = (): void => {
    if (process.ppid === sweepPid) return;
    rmSync(dirname(summaryPath), { recursive: true, force: true });
    process.kill(process.pid, 'SIGKILL');
  };
  setInterval(look, MILLISECONDS_BETWEEN_LOOKS);
}

async function doJob(job: Job): Promise<never> {
  const { path, args, options, summaryPath } = job;
  endWithSweep(job);
  const machine = createMachine(options);
  const guest = loadProgram(machine, path, args, options);
  const profiler = attachProfiler(machine, scopeOf(options), { demangle: createDemangler(), isBrief: true });
  const { status, reason } = await runProgram(guest, options);
  const profile = profiler.stop();
  const { instructions, lanes, activeLanes, usefulLanes, tileProducts, activeTileProducts } = profile;
  const isCutShort = reason !== 'exit' && reason !== 'signal';
  const summary: Summary = {
    status,
    isCutShort,
    hasDied: reason === 'signal',
    instructions,
    lanes,
    activeLanes,
    usefulLanes,
    usesSme: profile.svl !== undefined,
    tileProducts,
    activeTileProducts,
    whyEmpty: whyEmpty(profile, profiler.hasFunction()),
    remark: guest.command.guardHeap?.remark(),
  };
  writeFileSync(summaryPath, JSON.stringify(summary));
  process.exit(0);
}

export const sweepJobCommand = (): Command =>
  new Command(COMMAND).argument('<job>').action((text: string) => doJob(JSON.parse(text)));

export async function runJob(job: Job, input: AsyncIterable<Buffer>, signal: AbortSignal): Promise<Result> {
  const [{ spawn }, { pipeline }] = [await import('node:child_process'), await import('node:stream/promises')];
  const { vl, svl } = job.options;
  const watched = job.files.map((path) => [path, watchFile(path)] as const);
  const child = spawn(process.execPath, [process.argv[1], COMMAND, JSON.stringify(job)], {
    signal,
    killSignal: 'SIGKILL',
  });
  // A program need not read all its input.
  pipeline(input, child.stdin as Writable).catch(() => {});
  const [stdout, stderr, ending] = await Promise.all([
    collect(child.stdout as Readable),
    collect(child.stderr as Readable),
    new Promise((resolve, reject) => child.on('error', reject).on('exit', (code, name) => resolve(name ?? code))),
  ]);
  const files = new Map<string, Output | undefined>();
  for (const [path, take] of watched) files.set(path, await take());
  if (ending === 0)
    return { vl, svl, stdout, stderr, files, ...(JSON.parse(readFileSync(job.summaryPath, 'utf8')) as Summary) };
  const lastWords = stderr.start
    .toString()
    .match(/^svejit: .*/gm)
    ?.at(-1);
  throw new Error(`the run at VL ${vl} and SVL ${svl} failed (${lastWords?.replace('svejit: ', '') ?? ending})`);
}
