// Runs the host's own programs.
import * as fs from 'node:fs';
import { type ByteString, decodeUtf8, encodeUtf8 } from '../byte-string.js';
import { fail } from '../errno.js';
import { type FileSystem, type Forwarder, type HostFile, type HostProgram, type Invocation, O } from '../host.js';
import { SIG, signalName, signalNumber } from '../signals/numbers.js';
import { call, tryCall } from './call.js';
import type { NodeFile } from './file.js';
import { loadModule } from './load-module.js';

/** As it starts, Node marks the descriptors up to this one to be closed on `exec`. Higher ones may stay open. */
const LAST_CLOSED_ON_EXEC = 15;

const childProcess = (): typeof import('node:child_process') => loadModule('node:child_process');

/** Node knows signals by name, but for the real-time ones. */
export const hostSignal = (signal: number): string | number =>
  signal > 0 && signal < SIG.REAL_TIME ? signalName(signal) : signal;

const isUtf8 = (text: ByteString): boolean => encodeUtf8(decodeUtf8(text)) === text;

/** A shell's command that adds any bytes to its arguments. The `x` keeps newlines at their end. */
function appending(text: ByteString): string {
  const escaped = text.replace(/[^\w/.=]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
  return `a=$(printf '${escaped}x'); set -- "$@" "\${a%x}"`;
}

/** Node can pass only UTF-8, and cannot start a program with signals ignored. A shell in between does both. */
function commandFor(
  { path, args, environment }: Invocation,
  ignoredSignals: readonly number[] = [],
): [file: string, args: string[], options: { argv0?: string; env: Record<string, string> }] {
  if (ignoredSignals.length === 0 && [path, ...args, ...environment].every(isUtf8)) {
    const settings = environment.map((entry) => decodeUtf8(entry).split(/=(.*)/s)).filter((parts) => parts.length > 1);
    const env = Object.fromEntries(settings.toReversed());
    return [decodeUtf8(path), args.slice(1).map(decodeUtf8), { argv0: decodeUtf8(args[0]), env }];
  }
  const names = ignoredSignals.filter((signal) => signal < SIG.REAL_TIME).map((signal) => signalName(signal).slice(3));
  const words = [...environment.filter((entry) => /^[^=-][^=]*=/.test(entry)), path, ...args.slice(1)];
  // Each word is an argument of its own, since one argument has a limit.
  const script = 'for step do shift; eval "$step"; done; exec /usr/bin/env -i "$@"';
  const steps = [...names.map((name) => `trap '' ${name}`), ...words.map(appending)];
  return ['/bin/sh', ['-c', script, 'sh', ...steps], { env: {} }];
}

/** `inherited` has svejit's own such descriptors that are still open. */
export function runHostProgram(program: HostProgram, inherited: ReadonlySet<number>): Forwarder {
  const { descriptors, hasOwnGroup, onEnd } = program;
  const withheld = [...inherited].filter((fd) => fd > LAST_CLOSED_ON_EXEC && !descriptors.has(fd));
  const stdio: (number | 'ignore')[] = Array(Math.max(2, ...descriptors.keys(), ...withheld) + 1).fill('ignore');
  const temporary: number[] = [];
  try {
    // Node cannot close these for the program, but can put something harmless in their place.
    if (withheld.length > 0) temporary.push(call(() => fs.openSync('/dev/null', 'r')));
    for (const fd of withheld) stdio[fd] = temporary[0];
    for (const [number, { file, flags, position }] of descriptors) {
      const { fd, isTemporary } = (file as NodeFile).lend(flags, position);
      stdio[number] = fd;
      if (isTemporary) temporary.push(fd);
    }
    const [file, args, options] = commandFor(program, program.ignoredSignals);
    const cwd = decodeUtf8(program.directory);
    const child = call(() => childProcess().spawn(file, args, { ...options, stdio, cwd, detached: hasOwnGroup }));
    child.on('error', () => {});
    const pid = child.pid ?? fail('ENOENT');
    child.on('exit', (status, name) => onEnd(status ?? 0, name ? signalNumber(name) || SIG.KILL : undefined));
    return (signal, toGroup) =>
      void tryCall(() => process.kill(toGroup && hasOwnGroup ? -pid : pid, hostSignal(signal)));
  } finally {
    for (const fd of temporary) fs.closeSync(fd);
  }
}

/** Node cannot make a pipe by itself. */
export function makeNamedPipe(path: ByteString, mode: number): void {
  const environment = [`PATH=/usr/bin:/bin:${encodeUtf8(process.env.PATH ?? '')}`];
  const args = ['mkfifo', '-m', (mode & 0o777).toString(8), '--', path];
  const [file, rest, options] = commandFor({ path: 'mkfifo', args, environment });
  if (childProcess().spawnSync(file, rest, { ...options, stdio: 'ignore' }).status !== 0) fail('EPERM');
}

/** The ends of a named pipe whose name has gone. */
export function hostPipe(files: FileSystem): [HostFile, HostFile] {
  const places = [loadModule<typeof import('node:os')>('node:os').tmpdir(), '/tmp', '/dev/shm'];
  const folder =
    places.reduce<string | undefined>(
      (made, place) => made ?? tryCall(() => fs.mkdtempSync(`${place}/svejit-`)),
      undefined,
    ) ?? fail('ENOSPC');
  const path = `${encodeUtf8(folder)}/pipe`;
  try {
    fs.chmodSync(folder, 0o700);
    makeNamedPipe(path, 0o600);
    return [files.open(path, O.RDONLY, 0), files.open(path, O.WRONLY, 0)];
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
