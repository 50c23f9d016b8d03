import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { STREAMING_LENGTHS } from '../core/layout.js';
import type { Machine } from '../machine/machine.js';
import type { ProfileOptions } from '../profile/profile.js';
import { ALL_LENGTHS } from './cpu-option.js';
import { loadProgram } from './launch.js';
import {
  createMachine,
  parseStreamingLength,
  parseVectorLength,
  type RunOptions,
  withProgramOptions,
} from './options.js';
import { print, printError, report, UsageError } from './output.js';
import { checkOutputs, writeOutput } from './output-file.js';
import { withScopeOptions } from './profile.js';
import { type Job, type Result, runJob } from './sweep-job.js';
import type { Leniency } from './sweep-outputs.js';
import { sweepReport } from './sweep-report.js';

interface Options extends Omit<RunOptions, 'vl' | 'svl'>, ProfileOptions, Leniency {
  readonly compare?: readonly string[];
  readonly vl?: readonly number[];
  readonly svl?: readonly number[];
  readonly jobs?: number;
  readonly json?: string;
}

/** Clang's code assumes a power of two. */
const DEFAULT_LENGTHS: readonly number[] = [128, 256, 512, 1024, 2048];

const listParser =
  (parse: (text: string) => number, all: readonly number[]) =>
  (text: string): readonly number[] =>
    text === 'all' ? all : [...new Set(text.split(',').map((item) => parse(item.trim())))].sort((a, b) => a - b);

/** Every pair of the lengths that were given. With none, it is SVE's length that varies, or SME's where there is no SVE. */
function lengthsFor(machine: Machine, given: Pick<Options, 'vl' | 'svl'>): { vl: number; svl: number }[] {
  const { features } = machine;
  if (given.svl && !features.has('sme')) throw new UsageError('--svl needs a CPU with SME');
  const usual = features.has('sme') && !features.has('sve') ? { svl: STREAMING_LENGTHS } : { vl: DEFAULT_LENGTHS };
  const { vl: lengths = [machine.vl], svl: streaming = [machine.svl] }: typeof given =
    given.vl || given.svl ? given : usual;
  return lengths.flatMap((vl) => streaming.map((svl) => ({ vl, svl })));
}

function parseJobs(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new UsageError(`--jobs must be a whole number above 0, not '${text}'`);
}

function parseTolerance(text: string): number {
  const value = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
  if (value < 1) return value;
  throw new UsageError(`--tolerance must be a fraction from 0 to below 1, such as 1e-6, not '${text}'`);
}

function collectPattern(text: string, earlier: readonly RegExp[] = []): RegExp[] {
  try {
    return [...earlier, new RegExp(text)];
  } catch (error) {
    throw new UsageError(`--ignore: ${(error as Error).message}`);
  }
}

/** Gives every run the same standard input, which is read only as far as some run has room for. */
function sharedInput(isTerminal: boolean): () => AsyncIterable<Buffer> {
  const source = isTerminal ? undefined : process.stdin[Symbol.asyncIterator]();
  const chunks: Promise<IteratorResult<Buffer>>[] = [];
  return async function* () {
    for (let index = 0; source; index++) {
      chunks[index] ??= source.next();
      const { done, value } = await chunks[index];
      if (done) return;
      yield value;
    }
  };
}

async function runJobs(jobs: readonly Omit<Job, 'summaryPath'>[], atOnce: number): Promise<Result[]> {
  const folder = mkdtempSync(join((await import('node:os')).tmpdir(), 'svejit-'));
  const { isatty } = await import('node:tty');
  const { EventEmitter } = await import('node:events');
  const input = sharedInput(isatty(0));
  const results: Result[] = [];
  const controller = new AbortController();
  EventEmitter.setMaxListeners(0, controller.signal);
  const eraseLine = isatty(2) ? '\r\x1b[K' : '';
  const showProgress = (): void =>
    printError(`${eraseLine}svejit: ${results.length} of ${jobs.length} lengths done${eraseLine ? '' : '\n'}`);
  const endRuns = (): void => {
    controller.abort();
    rmSync(folder, { recursive: true, force: true });
    printError(eraseLine);
  };
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(name, () => {
      endRuns();
      process.kill(process.pid, name);
    });
  }

  const waiting = jobs.values();
  const work = async (): Promise<void> => {
    for (const job of waiting) {
      results.push(
        await runJob(
          { ...job, summaryPath: join(folder, `${job.options.vl}-${job.options.svl}.json`) },
          input(),
          controller.signal,
        ),
      );
      showProgress();
    }
  };
  if (eraseLine) showProgress();
  await Promise.all(jobs.slice(0, atOnce).map(work)).finally(endRuns);
  return results.sort((a, b) => a.vl - b.vl || a.svl - b.svl);
}

async function sweep(
  path: string,
  args: string[],
  { vl, svl, jobs, json, tolerance, ignore, compare = [], ...options }: Options,
): Promise<never> {
  // What is wrong with the program or the options is said once.
  const machine = createMachine(options);
  const lengths = lengthsFor(machine, { vl, svl });
  loadProgram(machine, path, args, options);
  const files = [...new Set(compare)];
  if (json !== undefined) checkOutputs([json], [path, ...args, ...files]);
  const results = await runJobs(
    lengths.map((pair) => ({ path, args, options: { ...options, ...pair }, files, sweepPid: process.pid })),
    // Runs that write the same file must take turns.
    files.length > 0 ? 1 : (jobs ?? (await import('node:os')).availableParallelism()),
  );
  const { text, data, hasPassed, whyEmpty } = sweepReport(results, { tolerance, ignore });
  if (json !== undefined) writeOutput(json, `${JSON.stringify(data)}\n`);
  print(text);
  for (const remark of new Set(results.flatMap(({ remark }) => remark ?? []))) report(remark);
  if (!svl && results.some(({ usesSme }) => usesSme) && results.every((result) => result.svl === machine.svl))
    report(`the program uses SME, and ran only at SVL ${machine.svl}; --svl all tries every streaming length`);
  if (whyEmpty) report(`nothing was counted: ${whyEmpty}`);
  process.exit(hasPassed ? 0 : 1);
}

export function sweepCommand(): Command {
  const command = new Command('sweep')
    .description('run a program at several vector lengths, and show where its results differ')
    .option(
      '--vl <list>',
      `SVE vector lengths in bits, or 'all' (default: ${DEFAULT_LENGTHS})`,
      listParser(parseVectorLength, ALL_LENGTHS),
    )
    .option(
      '--svl <list>',
      "SME streaming lengths in bits, or 'all'; with --vl, every pair runs",
      listParser(parseStreamingLength, STREAMING_LENGTHS),
    )
    .option('--jobs <count>', 'how many run at once (default: one for each processor)', parseJobs)
    .option('--tolerance <relative>', 'let numbers in the output differ by this fraction, such as 1e-6', parseTolerance)
    .option('--ignore <regex>', 'do not compare the lines of output that match', collectPattern)
    .option('--compare <file>', 'also compare a file that the program writes', (file, earlier: string[] = []) => [
      ...earlier,
      file,
    ])
    .option('--json <file>', 'write the results as JSON');
  return withScopeOptions(withProgramOptions(command)).action(sweep);
}
