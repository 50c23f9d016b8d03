import { Command, Option } from 'commander';
import { hasLines } from '../elf/landmarks.js';
import { BaselineError, readBaseline } from '../profile/baseline.js';
import { changesSince, comparisonText, MEASURES, type Measure, whyAbove, whyNoCycles } from '../profile/comparison.js';
import { htmlPage } from '../profile/html/page.js';
import { isHot } from '../profile/loops.js';
import type { Profile, ProfileOptions } from '../profile/profile.js';
import { attachProfiler } from '../profile/profiler.js';
import { speedscopeFile } from '../profile/speedscope.js';
import type { BlockFilter } from '../profile/summarize.js';
import { FUNCTIONS, textReport } from '../profile/text.js';
import { decodeText, readInput } from './input.js';
import { finish, loadProgram, runProgram } from './launch.js';
import { createMachine, type RunOptions, withRunOptions } from './options.js';
import { printError, report, UsageError } from './output.js';
import { checkOutputs, writeOutput } from './output-file.js';
import { findCycleModel } from './toolchain/cycles.js';
import { createDemangler, withDemangledNames } from './toolchain/demangle.js';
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
  readonly measure?: Measure;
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

function readBaselineFile(path: string): Profile {
  try {
    return readBaseline(decodeText(readInput(path)));
  } catch (error) {
    throw error instanceof BaselineError ? new UsageError(`${path}: ${error.message}`) : error;
  }
}

function loadBaseline({ baseline: path, failAbove, measure, cycles }: Options): Profile | undefined {
  if (path === undefined && failAbove !== undefined) throw new UsageError('--fail-above needs --baseline');
  if (measure && failAbove === undefined) throw new UsageError('--measure needs --fail-above');
  const baseline = path === undefined ? undefined : readBaselineFile(path);
  const problem = baseline && measure === 'cycles' && whyNoCycles(baseline, cycles);
  if (problem) throw new UsageError(`--measure cycles: the ${problem}`);
  return baseline;
}

async function profileProgram(path: string, args: string[], options: Options): Promise<void> {
  const { json, html, speedscope, failAbove } = options;
  const baseline = loadBaseline(options);
  const withCycles = options.cycles === undefined ? undefined : findCycleModel(options.cycles);
  const demangle = createDemangler();
  const machine = createMachine(options);
  const guest = loadProgram(machine, path, args, options);
  const programFile = machine.executor.symbols.tables.at(-1)?.origin;
  const named = (...files: (string | undefined)[]): string[] => files.filter((file) => file !== undefined);
  checkOutputs(named(json, html, speedscope), [path, ...args]);
  // A new profile may take the baseline's place, and nothing else may.
  checkOutputs(named(html, speedscope), named(options.baseline));
  if (options.dumpJs !== undefined) startTracing(machine, options);
  const isBrief = !json && !html;
  const needsBlocks: BlockFilter = ({ address, instructions }, rank, all) => {
    const origin = rank < FUNCTIONS ? machine.executor.symbols.tableAt(address)?.origin : undefined;
    return (origin !== undefined && hasLines(origin)) || (withCycles !== undefined && isHot(instructions, all));
  };
  const profiler = attachProfiler(machine, scopeOf(options), { demangle, isBrief, needsBlocks });
  const ending = await runProgram(guest, options);

  const isTableAlone = isBrief && !speedscope && !baseline && !withCycles;
  let profile = withDemangledNames(profiler.stop(), demangle, isTableAlone ? FUNCTIONS : undefined);
  profile = withSourceLines(profile, machine.executor.symbols, (origin) =>
    origin === programFile ? path : origin.path,
  );
  profile = withCycles?.(profile) ?? profile;
  const changes = baseline ? changesSince(baseline, profile) : [];
  if (json !== undefined) writeOutput(json, `${JSON.stringify(profile)}\n`);
  if (html !== undefined) writeOutput(html, htmlPage(profile, changes));
  if (speedscope !== undefined) writeOutput(speedscope, speedscopeFile(profile));
  const problem = whyEmpty(profile, profiler.hasFunction());
  if (problem) report(`nothing was counted: ${problem}`);
  else printError(`\n${textReport(profile)}${baseline ? `\n${comparisonText(changes)}` : ''}`);
  const failure = baseline && failAbove !== undefined && whyAbove(baseline, profile, failAbove, options.measure);
  if (failure) report(`${failure} (--fail-above ${failAbove})`);
  finish(machine, failure ? { ...ending, status: ending.status || 1 } : ending, options);
}

export const profileCommand = (): Command =>
  withDumpOption(withScopeOptions(withRunOptions(new Command('profile'))))
    .description('run a program, and count its instructions, lanes, flops and bytes')
    .option('--json <file>', 'write the whole profile as JSON')
    .option('--html <file>', 'write a web page with a flame graph, source, disassembly and the generated code')
    .option('--speedscope <file>', 'write the call stacks for speedscope')
    .option('--cycles <cpu>', "estimate the hot loops' cycles on a core, with llvm-mca")
    .option('--baseline <file>', 'show what has changed since a profile that --json wrote')
    .option(
      '--fail-above <percent>',
      'exit with 1 if instructions, or cycles under --measure, exceed the baseline by more than this',
      parsePercent,
    )
    .addOption(new Option('--measure <what>', 'what --fail-above compares (default: instructions)').choices(MEASURES))
    .action(profileProgram);
