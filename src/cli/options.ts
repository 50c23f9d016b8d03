import { type Command, Option } from 'commander';
import { MAX_MEMORY_LIMIT, NoRoomError } from '../core/arena.js';
import { MAX_VL, STREAMING_LENGTHS } from '../core/layout.js';
import { Machine } from '../machine/machine.js';
import type { FeatureChoice } from '../machine/models.js';
import { ENGINE_NAMES, type EngineName } from '../machine/options.js';
import { type CpuChoice, featureChoices, parseCpu } from './cpu-option.js';
import { report, UsageError } from './output.js';
import { type LogOptions, parseLogItems } from './qemu-log.js';

/** The options of every command that runs a program. */
export interface RunOptions extends LogOptions {
  readonly vl?: number;
  readonly svl?: number;
  readonly cpu?: CpuChoice;
  readonly features?: readonly string[];
  readonly engine?: EngineName;
  readonly wasm?: boolean;
  readonly strict?: boolean;
  readonly guardHeap?: boolean;
  readonly sysroot?: string;
  readonly env?: readonly string[];
  readonly unset?: readonly string[];
  readonly argv0?: string;
  readonly release?: string;
  readonly stackSize?: number;
  /** In decimal, since it may not fit a number. */
  readonly seed?: string;
  readonly memory?: number;
  readonly maxInstructions?: number;
  readonly timeout?: number;
  readonly stats?: boolean;
}

/** Makes the parser of a number that may have a suffix, each with its factor. */
const numberParser =
  (
    flag: string,
    expected: string,
    isValid: (value: number) => boolean,
    units: Readonly<Record<string, number>> = { '': 1 },
  ) =>
  (text: string): number => {
    const [, digits, unit = ''] = text.toLowerCase().match(/^((?:\d[\d_]*\.?\d*|\.\d+)(?:e\d+)?)([a-z]*)$/) ?? [];
    const value = Number(digits?.replaceAll('_', '')) * (Object.hasOwn(units, unit) ? units[unit] : Number.NaN);
    if (isValid(value)) return value;
    throw new UsageError(`${flag} ${expected}, not '${text}'`);
  };

export const parseStreamingLength: (text: string) => number = numberParser(
  '--svl',
  `is in bits, and must be a power of two from 128 to ${MAX_VL}`,
  (bits) => STREAMING_LENGTHS.includes(bits),
);

export const parseVectorLength: (text: string) => number = numberParser(
  '--vl',
  `is in bits, and must be a multiple of 128 up to ${MAX_VL}`,
  (bits) => bits % 128 === 0 && bits >= 128 && bits <= MAX_VL,
);

const [MEBIBYTE, GIBIBYTE] = [2 ** 20, 2 ** 30];

const SIZE_UNITS = {
  '': 1,
  k: 1024,
  kb: 1024,
  kib: 1024,
  m: MEBIBYTE,
  mb: MEBIBYTE,
  mib: MEBIBYTE,
  g: GIBIBYTE,
  gb: GIBIBYTE,
  gib: GIBIBYTE,
};

const parseMemory = numberParser(
  '--memory',
  'must be a size from 1M to 3.5G, such as 512M or 1.5G',
  (bytes) => bytes >= MEBIBYTE && bytes <= MAX_MEMORY_LIMIT,
  SIZE_UNITS,
);

/** QEMU rounds a smaller stack up to this. */
const SMALLEST_STACK = 128 * 1024;

function parseStackSize(text: string): number {
  const parse = numberParser('--stack-size', 'must be a size above 0, such as 64M', (bytes) => bytes >= 1, SIZE_UNITS);
  return Math.max(parse(text.replace(/^0x[\da-f]+/i, (hex) => String(Number(hex)))), SMALLEST_STACK);
}

function parseSeed(text: string): string {
  if (/^(\d+|0x[\da-f]+)$/i.test(text) && BigInt(text) < 2n ** 64n) return String(BigInt(text));
  throw new UsageError(`--seed must be a whole number of up to 64 bits, not '${text}'`);
}

const parseCount = numberParser(
  '--max-instructions',
  'must be a whole number above 0, such as 1000000 or 1e9',
  (count) => Number.isSafeInteger(count) && count > 0,
);

/** A timer cannot be set further ahead. */
const MAX_SECONDS = 24 * 24 * 3600;

const parseSeconds = numberParser(
  '--timeout',
  'must be a number of seconds above 0 and within 24 days',
  (seconds) => seconds > 0 && seconds <= MAX_SECONDS,
  { '': 1, ms: 0.001, s: 1, m: 60, h: 3600 },
);

const collect = (text: string, earlier: readonly string[] = []): string[] => [
  ...earlier,
  ...text.split(',').map((item) => item.trim()),
];

/** As in QEMU, commas part several settings. One that no `NAME=` follows stays in its value. */
function collectSettings(text: string, earlier: readonly string[] = []): string[] {
  if (!/^[^=]+=/.test(text)) throw new UsageError(`--env takes NAME=VALUE, not '${text}'`);
  return [...earlier, ...text.split(/,(?=[A-Za-z_]\w*=)/)];
}

/** As in QEMU, the last change to a variable holds. */
function forgetSettings(command: Command, names: readonly string[]): void {
  const { env = [] }: RunOptions = command.opts();
  command.setOptionValue(
    'env',
    env.filter((setting) => !names.includes(setting.split('=')[0])),
  );
}

/** Gives a command the arguments and options for running a program. What follows PROGRAM is the program's. */
export const withProgramOptions = (command: Command): Command =>
  command
    .argument('<program>', 'an AArch64 Linux executable, or assembly (.s)')
    .argument('[args...]', 'its arguments')
    .passThroughOptions()
    .option(
      '--cpu <name>',
      "the core to emulate, with any of QEMU's properties; 'help' lists the cores (default: max)",
      parseCpu,
    )
    .option('--features <list>', 'add or remove CPU features by their LLVM names, such as -sve2p1,+i8mm', collect)
    .addOption(new Option('--engine <name>', 'how code is run (default: auto)').choices(ENGINE_NAMES))
    .option('--no-wasm', 'generate only JavaScript, and no WebAssembly')
    .option('--strict', 'stop at a MOVPRFX pair that breaks the rules, and at an access through a misaligned SP')
    .option('--guard-heap', 'stop at an access outside a block from malloc, or in a freed one')
    .option('-L, --sysroot <dir>', "where the program's loader and libraries are")
    .option('-E, --env <name=value>', "set one of the program's environment variables", collectSettings)
    .option('-U, --unset <name>', "remove one of the program's environment variables", collect)
    .on('option:unset', (names: string) => forgetSettings(command, collect(names)))
    .option('--argv0 <name>', "the program's argv[0]")
    .option('-r, --release <text>', 'the kernel release that uname gives')
    .option(
      '-s, --stack-size <size>',
      "the size of the program's main stack (default: that of ulimit -s)",
      parseStackSize,
    )
    .option('--seed <number>', "make the program's random numbers the same in every run", parseSeed)
    .option('--memory <size>', 'the memory limit of each process, up to 3.5G (default: 1G)', parseMemory)
    .option('--max-instructions <count>', 'stop the program after this many instructions', parseCount)
    .option('--timeout <seconds>', 'stop the program after this long', parseSeconds);

/** The same, with the options that suit only a single run. */
export const withRunOptions = (command: Command): Command =>
  withProgramOptions(
    command
      .option(
        '--vl <bits>',
        `the SVE vector length: a multiple of 128 up to ${MAX_VL} (default: the core's, 512 for max)`,
        parseVectorLength,
      )
      .option(
        '--svl <bits>',
        `the SME streaming vector length: a power of two from 128 to ${MAX_VL} (default: the core's, 256 for max)`,
        parseStreamingLength,
      ),
  )
    .option('--strace', 'log each system call')
    .option('-D, --log-file <file>', 'write the log of system calls to this file, instead of stderr')
    .addOption(new Option('-d, --log <items>', "QEMU's log items").argParser(parseLogItems).hideHelp())
    .option('--stats', 'end stderr with a line of JSON that counts the instructions');

/** A large stack comes on top of the usual memory. */
const roomFor = (stackSize = 0): number | undefined => (stackSize > GIBIBYTE / 4 ? GIBIBYTE + stackSize : undefined);

let latest: Machine | undefined;

/** How many instructions the command's machine has decoded. A program with more needs more of svejit too. */
export const breadthOfRun = (): number => latest?.runner.counts.decoded ?? 0;

export function createMachine(options: RunOptions): Machine {
  const { vl, svl, cpu, engine, wasm, strict, stackSize, memory = roomFor(stackSize) } = options;
  const features = (options.features ?? []) as FeatureChoice[];
  try {
    latest = new Machine({
      vl: vl ?? cpu?.vl,
      svl: svl ?? cpu?.svl,
      cpu: cpu?.cpu,
      features: cpu ? featureChoices(cpu, features) : features,
      engine,
      wasm,
      strict,
      memoryLimit: memory && Math.min(Math.ceil(memory), MAX_MEMORY_LIMIT),
      sharedBuffer: true,
      onWarning: report,
    });
    return latest;
  } catch (error) {
    if (error instanceof NoRoomError)
      throw new UsageError("the host has no room for the guest's memory; ask for less with --memory");
    throw new UsageError((error as Error).message);
  }
}
