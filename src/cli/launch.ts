import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { MemoryLimitError } from '../core/memory.js';
import type { ByteString } from '../linux/byte-string.js';
import { attempt } from '../linux/errno.js';
import { nodeHost } from '../linux/node-host.js';
import type { Outcome, Process } from '../linux/process.js';
import { runProcess } from '../linux/scheduler.js';
import { MissingLoaderError } from '../linux/start.js';
import { startProcess } from '../linux/start-process.js';
import type { Machine } from '../machine/machine.js';
import { readAssemblyFile } from './assembly-file.js';
import { naming, readInput } from './input.js';
import type { RunOptions } from './options.js';
import { printError, report, UsageError } from './output.js';
import { openLog } from './qemu-log.js';
import { seededRandom } from './seeded-random.js';
import { tuneV8 } from './tune-v8.js';
import { withUnknownNamed } from './unknown-instruction.js';

/** How a run ended, and the user's signal if that is what ended it. */
export interface Ending extends Outcome {
  readonly interruption?: NodeJS.Signals;
}

const INTERRUPTIONS = { SIGINT: 130, SIGTERM: 143 } as const;

const byteString = (text: string): ByteString => Buffer.from(text).toString('latin1');

function environment({ env = [], unset = [] }: RunOptions): ByteString[] {
  const settings = new Map(Object.entries(process.env).map(([name, value]) => [name, `${name}=${value}`]));
  for (const name of unset) settings.delete(name);
  for (const setting of env) settings.set(setting.slice(0, setting.indexOf('=')), setting);
  return [...settings.values()].map(byteString);
}

function checkedSysroot(sysroot: string | undefined): ByteString | undefined {
  if (!sysroot) return undefined;
  try {
    if (statSync(sysroot).isDirectory()) return byteString(resolve(sysroot).replace(/\/$/, ''));
  } catch {
    // Whatever the cause, the advice is the same.
  }
  throw new UsageError(`the sysroot ${sysroot} is not a directory`);
}

/** Loads a program into a machine, with the user's files and streams. */
export function loadProgram(machine: Machine, path: string, args: readonly string[], options: RunOptions): Process {
  const host = nodeHost();
  if (options.seed) machine.core.fillRandom = host.fillRandom = seededRandom(BigInt(options.seed));
  const assembly = /\.(s|sx|asm)$/i.test(path) ? readAssemblyFile(path) : undefined;
  const command = {
    program: assembly?.text ?? readInput(path),
    assembly,
    path: attempt(() => host.files.realPath(byteString(path))) ?? byteString(path),
    args: [options.argv0 ?? path, ...args].map(byteString),
    environment: environment(options),
    sysroot: checkedSysroot(options.sysroot),
    vectorLengths: options.cpu?.vectorLengths,
    memoryOption: '--memory',
    warn: report,
    stackSize: options.stackSize,
    release: options.release && byteString(options.release),
    trace: openLog(options),
  };
  return naming(path, () => {
    try {
      return startProcess(machine, host, command);
    } catch (error) {
      if (error instanceof MemoryLimitError) {
        throw new UsageError(`${path}: it does not fit in the memory limit; --memory raises that, up to 2G`);
      }
      if (!(error instanceof MissingLoaderError)) throw error;
      const advice = options.sysroot
        ? ` in the sysroot ${options.sysroot}`
        : '; install the AArch64 C library (Debian, Ubuntu: libc6-arm64-cross and libstdc++6-arm64-cross), give its directory with --sysroot, or link with -static';
      throw new UsageError(`${path}: ${error.message}${advice}`);
    }
  });
}

/** Runs a loaded program until it ends, faults, passes a limit or is interrupted, and reports anything but an exit. */
export async function runProgram(guest: Process, { maxInstructions, timeout }: RunOptions): Promise<Ending> {
  const signal = { aborted: false };
  let cause: { words: string; status?: number; interruption?: NodeJS.Signals } | undefined;
  const abort = (why: NonNullable<typeof cause>): void => {
    signal.aborted = true;
    cause ??= why;
  };
  const interrupt = (interruption: keyof typeof INTERRUPTIONS): void =>
    abort({ words: interruption, status: INTERRUPTIONS[interruption], interruption });
  const timer = timeout && setTimeout(() => abort({ words: `--timeout of ${timeout} s` }), 1000 * timeout);
  for (const name of Object.keys(INTERRUPTIONS)) process.on(name, interrupt);
  tuneV8();
  try {
    const outcome = await runProcess(guest, { budget: maxInstructions, signal });
    const why = outcome.reason === 'stopped' ? cause : undefined;
    const words = outcome.reason === 'budget' ? '--max-instructions' : why?.words;
    if (outcome.message) report(`${await withUnknownNamed(outcome.message)}${words ? ` (${words})` : ''}`);
    return { ...outcome, status: why?.status ?? outcome.status, interruption: why?.interruption };
  } finally {
    clearTimeout(timer);
    for (const name of Object.keys(INTERRUPTIONS)) process.off(name, interrupt);
  }
}

/** Prints `--stats`, and ends the command with the program's status. */
export function finish(machine: Machine, { status, interruption }: Ending, { stats }: RunOptions): never {
  if (stats) printError(`${JSON.stringify(machine.stats)}\n`);
  // A shell's loop stops at Ctrl-C only if the signal itself ends the command.
  if (interruption) process.kill(process.pid, interruption);
  process.exit(status);
}
