// Node starts a program only with UTF-8 for words, with its own limits, with no signal ignored, and in its own group or
// a new session. A shell in between does the first three. Only Perl can then give `argv[0]`, or make a group.
import * as fs from 'node:fs';
import { type ByteString, decodeUtf8, encodeUtf8 } from '../byte-string.js';
import type { HostProgram, Invocation } from '../host.js';
import { RLIMIT } from '../limits.js';
import { SIG, signalName } from '../signals/numbers.js';
import { loadModule } from './load-module.js';

const NICE = '/usr/bin/nice';
const PERL = '/usr/bin/perl';
/** Its arguments are whether to make a group, how many variables follow, those, the path, and all of `argv`. */
const PERL_SCRIPT = `setpgrp(0, 0) if shift; $count = shift;
  for (splice @ARGV, 0, $count) { ($name, $value) = split /=/, $_, 2; $ENV{$name} //= $value }
  $path = shift; exec { $path } @ARGV; exit 126`;

/** The option of `ulimit` for each resource that every shell knows, and its unit. */
const LIMIT_OPTIONS: Readonly<Record<number, readonly [string, number] | undefined>> = {
  [RLIMIT.CPU]: ['t', 1],
  [RLIMIT.FSIZE]: ['f', 512],
  [RLIMIT.DATA]: ['d', 1024],
  [RLIMIT.STACK]: ['s', 1024],
  [RLIMIT.CORE]: ['c', 512],
  [RLIMIT.NOFILE]: ['n', 1],
  [RLIMIT.MEMLOCK]: ['l', 1024],
  [RLIMIT.AS]: ['v', 1024],
};

export const childProcess = (): typeof import('node:child_process') => loadModule('node:child_process');

const isUtf8 = (text: ByteString): boolean => encodeUtf8(decodeUtf8(text)) === text;

const lastName = (path: ByteString): ByteString => path.slice(path.lastIndexOf('/') + 1);

/** A shell's command that adds any bytes to its arguments. The `x` keeps newlines at their end. */
function appending(text: ByteString): string {
  if (isUtf8(text)) return `set -- "$@" '${decodeUtf8(text).replaceAll("'", "'\\''")}'`;
  const escaped = text.replace(/[^\w/.=]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `a=$(printf '${escaped}x'); set -- "$@" "\${a%x}"`;
}

const limiting = (limits: HostProgram['limits']): string[] =>
  [...limits].flatMap(([resource, [soft, hard]]) => {
    const [option, unit = 1] = LIMIT_OPTIONS[resource] ?? [];
    const amount = (value: number): string =>
      Number.isSafeInteger(value) ? `${Math.floor(value / unit)}` : 'unlimited';
    return option ? `ulimit -${option} ${amount(hard)}; ulimit -S -${option} ${amount(soft)}` : [];
  });

type Spawning = [
  file: string,
  args: string[],
  options: { argv0?: string; env: Record<string, string>; detached: boolean },
];

/** What to give Node's `spawn`. */
export function commandFor(program: Invocation & Partial<HostProgram>, warn?: (message: string) => void): Spawning {
  const { path, args, environment, ignoredSignals = [], limits = new Map(), apart } = program;
  const makesGroup = apart === 'group' && fs.existsSync(PERL);
  const detached = apart !== undefined && !makesGroup;
  if (apart === 'group' && detached) warn?.(`without ${PERL}, a host program in a new group is in a new session too`);
  const names = ignoredSignals.filter((signal) => signal < SIG.REAL_TIME).map((signal) => signalName(signal).slice(3));
  const settings = [...names.map((name) => `trap '' ${name}`), ...limiting(limits)];
  if (settings.length === 0 && !makesGroup && [path, ...args, ...environment].every(isUtf8)) {
    const pairs = environment.map((entry) => decodeUtf8(entry).split(/=(.*)/s)).filter((parts) => parts.length > 1);
    const env = Object.fromEntries(pairs.toReversed());
    return [decodeUtf8(path), args.slice(1).map(decodeUtf8), { argv0: decodeUtf8(args[0]), env, detached }];
  }
  const variables = environment.filter((entry) => /^[^=-][^=]*=/.test(entry));
  const usesPerl = makesGroup || (args[0] !== path && fs.existsSync(PERL));
  if (!usesPerl && lastName(args[0]) !== lastName(path))
    warn?.(`without ${PERL}, a host program gets its path as argv[0]`);
  // `env` would take a path with = in it for a variable. `nice` runs whatever it is given.
  const direct = [...(path.includes('=') ? [fs.existsSync(NICE) ? NICE : '/bin/nice', '-n', '0'] : []), path];
  const words = usesPerl
    ? [PERL, '-e', PERL_SCRIPT, `${Number(makesGroup)}`, `${variables.length}`, ...variables, path, ...args]
    : [...variables, ...direct, ...args.slice(1)];
  // Each word is an argument of its own, since one argument has a limit.
  const script = 'for step do shift; eval "$step"; done; exec /usr/bin/env -i "$@"';
  return ['/bin/sh', ['-c', script, 'sh', ...words.map(appending), ...settings], { env: {}, detached }];
}
