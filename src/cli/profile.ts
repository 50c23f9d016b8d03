import { Command } from 'commander';
import { BaselineError, comparison, readBaseline, whyAbove } from '../profile/baseline.js';
import { FORMATTERS } from '../profile/formats.js';
import type { Profile, ProfileOptions } from '../profile/profile.js';
import { attachProfiler } from '../profile/profiler.js';
import { decodeText, readInput } from './input.js';
import { finish, loadProgram, runProgram } from './launch.js';
import { createMachine, type RunOptions, withRunOptions } from './options.js';
import { printError, report, UsageError } from './output.js';
import { checkWritable, writeOutput } from './output-file.js';
import { findCycleModel } from './toolchain/cycles.js';
import { findDemangler, withDemangledNames } from './toolchain/demangle.js';
import { withSourceLines } from './toolchain/source-lines.js';
import { type TraceOptions, withDumpOption } from './trace.js';
import { startTracing } from './tracing.js';

interface Options extends RunOptions, ProfileOptions, TraceOptions {
  readonly json?: string;
  readonly html?: string;
  readonly speedscope?: string;
  readonly cycles?: string;
  readonly baseline?: string;
  readonly failAbove?: number;
}

export const withScopeOptions = (command: Command): Command =>
  command
    .option('--function <name>', 'count only in this function, its clones and what they call')
    .option('--markers', "count only between Arm Instruction Emulator's markers, 0x2520e020 and 0x2520e040");

export const scopeOf = (options: ProfileOptions): ProfileOptions => ({
  function: options.function,
  markers: options.markers,
});

/** Why a profile that was limited to part of a program is empty. */
export function whyEmpty({ instructions, scope }: Profile, hasFunction: boolean): string | undefined {
  const { function: name, markers } = scope;
  if (instructions > 0) return undefined;
  if (name === undefined) return markers ? 'nothing ran after a start marker, the word 0x2520e020' : undefined;
  if (!hasFunction) return `the program has no function named '${name}'`;
  return `'${name}' never ran${markers ? ' between markers' : ''}; the compiler may have inlined it`;
}

function parsePercent(text: string): number {
  if (/^(\d+\.?\d*|\.\d+)%?$/.test(text)) return Number.parseFloat(text);
  throw new UsageError(`--fail-above must be a percentage of 0 or more, such as 5 or 0.5, not '${text}'`);
}

function loadBaseline({ baseline: path, failAbove }: Options): Profile | undefined {
  if (path === undefined && failAbove !== undefined) throw new UsageError('--fail-above needs --baseline');
  try {
    return path === undefined ? undefined : readBaseline(decodeText(readInput(path)));
  } catch (error) {
    throw error instanceof BaselineError ? new UsageError(`${path}: ${error.message}`) : error;
  }
}

async function profileProgram(path: string, args: string[], options: Options): Promise<void> {
  const baseline = loadBaseline(options);
  const withCycles = options.cycles === undefined ? undefined : await findCycleModel(options.cycles);
  const demangle = await findDemangler();
  const machine = createMachine(options);
  const guest = loadProgram(machine, path, args, options);
  const programFile = machine.executor.symbols.tables.at(-1)?.origin;
  const files = (['json', 'html', 'speedscope'] as const).flatMap((format) => {
    const file = options[format];
    return file === undefined ? [] : [{ format, file }];
  });
  for (const { file } of files) checkWritable(file);
  startTracing(machine, options);
  const profiler = attachProfiler(machine, scopeOf(options), demangle);
  const ending = await runProgram(guest, options);

  let profile = withDemangledNames(profiler.stop(), demangle);
  profile = await withSourceLines(profile, machine.executor.symbols, (origin) =>
    origin === programFile ? path : origin.path,
  );
  profile = withCycles?.(profile) ?? profile;
  for (const { format, file } of files)
    writeOutput(file, format === 'json' ? `${JSON.stringify(profile)}\n` : FORMATTERS[format](profile));
  const problem = whyEmpty(profile, profiler.hasFunction());
  if (problem) report(`nothing was counted: ${problem}`);
  else printError(`\n${FORMATTERS.text(profile)}${baseline ? `\n${comparison(baseline, profile)}` : ''}`);
  const failure = baseline && options.failAbove !== undefined && whyAbove(baseline, profile, options.failAbove);
  if (failure) report(`${failure} (--fail-above ${options.failAbove})`);
  finish(machine, failure ? { ...ending, status: ending.status || 1 } : ending, options);
}

export const profileCommand = (): Command =>
  withDumpOption(withScopeOptions(withRunOptions(new Command('profile'))))
    .description('run a program, and count its instructions, lanes, flops and bytes')
    .option('--json <file>', 'write the whole profile as JSON')
    .option('--html <file>', 'write it as one page, with a flame graph, source, disassembly and the generated code')
    .option('--speedscope <file>', 'write its call stacks for speedscope')
    .option('--cycles <cpu>', "estimate the hot loops' cycles on a core, with llvm-mca")
    .option('--baseline <file>', 'show what has changed since a profile that --json wrote')
    .option('--fail-above <percent>', 'exit with 1 if instructions have risen by more than this', parsePercent)
    .action(profileProgram);
