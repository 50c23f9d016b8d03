import type { Command, Option } from 'commander';
import { UsageError } from './output.js';

/** What becomes of a flag: one of svejit's options, nothing because it tunes only QEMU itself, or a refusal. */
type Meaning = `-${string}` | 'ignored' | 'refused';

type Flag = readonly [meaning: Meaning, variable: string, takesValue: boolean];

/** qemu-aarch64's flags, which it takes after one dash or two. `singlestep` is of versions before 9. */
const FLAGS: Readonly<Record<string, Flag>> = {
  g: ['-g', 'QEMU_GDB', true],
  L: ['--sysroot', 'QEMU_LD_PREFIX', true],
  s: ['--stack-size', 'QEMU_STACK_SIZE', true],
  cpu: ['--cpu', 'QEMU_CPU', true],
  E: ['--env', 'QEMU_SET_ENV', true],
  U: ['--unset', 'QEMU_UNSET_ENV', true],
  0: ['--argv0', 'QEMU_ARGV0', true],
  r: ['--release', 'QEMU_UNAME', true],
  d: ['--log', 'QEMU_LOG', true],
  D: ['--log-file', 'QEMU_LOG_FILENAME', true],
  strace: ['--strace', 'QEMU_STRACE', false],
  seed: ['--seed', 'QEMU_RAND_SEED', true],
  B: ['ignored', 'QEMU_GUEST_BASE', true],
  R: ['ignored', 'QEMU_RESERVED_VA', true],
  t: ['ignored', 'QEMU_RTSIG_MAP', true],
  dfilter: ['ignored', 'QEMU_DFILTER', true],
  'one-insn-per-tb': ['ignored', 'QEMU_ONE_INSN_PER_TB', false],
  singlestep: ['ignored', 'QEMU_SINGLESTEP', false],
  'tb-size': ['ignored', 'QEMU_TB_SIZE', true],
  trace: ['ignored', 'QEMU_TRACE', true],
  perfmap: ['ignored', 'QEMU_PERFMAP', false],
  jitdump: ['ignored', 'QEMU_JITDUMP', false],
  plugin: ['refused', 'QEMU_PLUGIN', true],
};

const ADDING_UP: readonly Meaning[] = ['--env', '--unset'];

/** These ask about the command itself. */
const QUESTIONS: ReadonlyMap<string, string> = new Map([
  ...['help', '--help', '-h', '--version', '-V'].map((word): [string, string] => [word, word]),
  ['-help', '--help'],
  ['-version', '--version'],
]);

export const isQuestion = (word: string): boolean => QUESTIONS.has(word);

const optionFor = ({ options }: Command, flag: string): Option | undefined =>
  options.find(({ long, short }) => long === flag || short === flag);

/** svejit's words for one of QEMU's flags or variables, which the user wrote as `written`. */
function translate(command: Command, written: string, [meaning, , takesValue]: Flag, value?: string): string[] {
  if (takesValue && value === undefined) throw new UsageError(`QEMU's ${written} needs a value`);
  if (meaning === 'ignored') return [];
  if (meaning === 'refused') {
    throw new UsageError(`QEMU's ${written} is not supported; 'svejit profile' counts instructions and accesses`);
  }
  if (!optionFor(command, meaning)) throw new UsageError(`'svejit ${command.name()}' does not take ${written}`);
  return takesValue ? [meaning, value as string] : [meaning];
}

/**
 * A variable is set for many commands, so those that it does not suit pass it over. So does one with the flag itself:
 * `QEMU_CPU` may well name a core of another architecture.
 */
function fromEnvironment(command: Command, given: ReadonlySet<Option | undefined>): string[] {
  return Object.values(FLAGS).flatMap((flag) => {
    const [meaning, variable, takesValue] = flag;
    const [option, value] = [optionFor(command, meaning), process.env[variable]];
    if (meaning === 'refused' && value) return translate(command, variable, flag, value);
    const isSet = takesValue ? Boolean(value) : value !== undefined;
    const isReplaced = given.has(option) && !ADDING_UP.includes(meaning);
    return isSet && option && !isReplaced ? translate(command, variable, flag, value) : [];
  });
}

/**
 * A command line as svejit spells it: with a command, and with QEMU's flags renamed up to the program's name.
 * As in QEMU, its variables count as flags that come first.
 */
export function fromQemuSpellings(program: Command, args: readonly string[]): string[] {
  const [first = '--help', ...others] = args;
  const question = QUESTIONS.get(first);
  if (question) return [question, ...others];
  const isNamed = program.commands.some((command) => command.name() === first);
  const [name, ...rest] = isNamed ? args : ['run', ...args];
  const command = program.commands.find((each) => each.name() === name) as Command;
  if (!optionFor(command, '--cpu')) return [name, ...rest.map((arg) => (arg === '-help' ? '--help' : arg))];

  const flags: string[][] = [];
  while (rest[0]?.startsWith('-') && rest[0] !== '--') {
    const written = rest.shift() as string;
    const [own, key] = [optionFor(command, written), written.replace(/^--?/, '')];
    // With two dashes, `--trace` is svejit's own, even for a command that lacks it.
    if (own || !Object.hasOwn(FLAGS, key) || written === '--trace') {
      flags.push([QUESTIONS.get(written) ?? written, ...rest.splice(0, own?.required ? 1 : 0)]);
    } else flags.push(translate(command, written, FLAGS[key], FLAGS[key][2] ? rest.shift() : undefined));
  }
  const given = new Set(flags.flatMap(([flag]) => (flag ? optionFor(command, flag.split('=')[0]) : [])));
  return [name, ...fromEnvironment(command, given), ...flags.flat(), ...rest];
}
