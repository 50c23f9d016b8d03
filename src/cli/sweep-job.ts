// One vector length of a sweep, in a process of its own.
import { readFileSync, writeFileSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { Command } from 'commander';
import type { ProfileOptions } from '../profile/profile.js';
import { attachProfiler } from '../profile/profiler.js';
import { loadProgram, runProgram } from './launch.js';
import { createMachine, type RunOptions } from './options.js';
import { scopeOf, whyEmpty } from './profile.js';
import { findDemangler } from './toolchain/demangle.js';

const COMMAND = 'sweep-job';
/** Past this, output is compared only by its digest. */
const KEPT_BYTES = 16 << 20;

export interface Job {
  readonly path: string;
  readonly args: readonly string[];
  readonly options: RunOptions & ProfileOptions & { readonly vl: number };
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
  readonly whyEmpty: string | undefined;
}

export interface Output {
  readonly start: Buffer;
  readonly digest: string;
}

export interface Result extends Summary {
  readonly vl: number;
  readonly stdout: Output;
  readonly stderr: Output;
}

async function doJob({ path, args, options, summaryPath }: Job): Promise<never> {
  const machine = createMachine(options);
  const guest = loadProgram(machine, path, args, options);
  const profiler = attachProfiler(machine, scopeOf(options), options.function ? await findDemangler() : undefined);
  const { status, reason } = await runProgram(guest, options);
  const profile = profiler.stop();
  const { instructions, lanes, activeLanes, usefulLanes } = profile;
  const isCutShort = reason !== 'exit' && reason !== 'signal';
  const summary: Summary = {
    status,
    isCutShort,
    hasDied: reason === 'signal',
    instructions,
    lanes,
    activeLanes,
    usefulLanes,
    whyEmpty: whyEmpty(profile, profiler.hasFunction()),
  };
  writeFileSync(summaryPath, JSON.stringify(summary));
  process.exit(0);
}

export const sweepJobCommand = (): Command =>
  new Command(COMMAND).argument('<job>').action((text: string) => doJob(JSON.parse(text)));

async function collect(stream: Readable): Promise<Output> {
  const hash = (await import('node:crypto')).createHash('sha256');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    hash.update(chunk);
    if (size < KEPT_BYTES) chunks.push(chunk);
    size += chunk.length;
  }
  return { start: Buffer.concat(chunks, Math.min(size, KEPT_BYTES)), digest: hash.digest('hex') };
}

export async function runJob(job: Job, input: AsyncIterable<Buffer>, signal: AbortSignal): Promise<Result> {
  const [{ spawn }, { pipeline }] = [await import('node:child_process'), await import('node:stream/promises')];
  const { vl } = job.options;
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
  if (ending === 0) return { vl, stdout, stderr, ...(JSON.parse(readFileSync(job.summaryPath, 'utf8')) as Summary) };
  const lastWords = stderr.start
    .toString()
    .match(/^svejit: .*/gm)
    ?.at(-1);
  throw new Error(`the run at VL ${vl} failed (${lastWords?.replace('svejit: ', '') ?? ending})`);
}
