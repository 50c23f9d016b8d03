import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { MemoryLimitError } from '../core/addresses.js';
import type { ByteString } from '../linux/byte-string.js';
import type { Command, Outcome } from '../linux/command.js';
import { attempt } from '../linux/errno.js';
import { inheritedStrings } from '../linux/node/inherited.js';
import { nodeHost } from '../linux/node-host.js';
import type { Process } from '../linux/process.js';
import { runProcess, type Supervisor } from '../linux/scheduler.js';
import { SIG, signalName } from '../linux/signals/numbers.js';
import { MissingLoaderError } from '../linux/start.js';
import { startProcess } from '../linux/start-process.js';
import type { Machine } from '../machine/machine.js';
import { readAssemblyFile } from './assembly-file.js';
import { heapGuardFor } from './guard-heap.js';
import { naming, readInput } from './input.js';
import type { RunOptions } from './options.js';
import { printError, report, UsageError } from './output.js';
import { OutsideSignals } from './outside-signals.js';
import { openLog } from './qemu-log.js';
import { seededRandom } from './seeded-random.js';
import { withUnknownNamed } from './unknown-instruction.js';

/** How a run ended, and the user's signal if that is what ended it. */
export interface Ending extends Outcome {
  readonly interruption?: number;
}

const outsideSignals = new OutsideSignals();

const byteString = (text: string): ByteString => Buffer.from(text).toString('latin1');

/** The bytes of the last words on the command line. Node has put U+FFFD in place of any that are not UTF-8. */
function lastArguments(words: readonly string[]): ByteString[] {
  const given = words.some((word) => word.includes('\ufffd')) ? inheritedStrings('cmdline') : undefined;
  return words.map((word, index) => {
    const bytes = given?.at(index - words.length);
    return bytes !== undefined && Buffer.from(bytes, 'latin1').toString() === word ? bytes : byteString(word);
  });
}

/** The same for a part of an option, wherever it stands. */
function optionBytes(text: string): ByteString {
  const words = text.includes('\ufffd') ? (inheritedStrings('cmdline') ?? []) : [];
  const parts = words.flatMap((word) => [word, word.replace(/^(--\w+=|-\w)/, ''), ...word.split(',')]);
  return parts.find((bytes) => Buffer.from(bytes, 'latin1').toString() === text) ?? byteString(text);
}

function environment({ env = [], unset = [] }: RunOptions): ByteString[] {
  const own = inheritedStrings('environ') ?? Object.entries(process.env).map((pair) => byteString(pair.join('=')));
  const named = (setting: ByteString): [ByteString, ByteString] => [setting.split('=', 1)[0], setting];
  const settings = new Map(own.map(named));
  for (const name of unset) settings.delete(optionBytes(name));
  for (const setting of env) settings.set(...named(optionBytes(setting)));
  return [...settings.values()];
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
  const host = nodeHost({
    warn: report,
    // A profile may go to either stream.
    isNeeded: (fd) =>
      Boolean(machine.executor.observer ? fd === 1 || fd === 2 : fd === 2 && (options.stats || command.trace)),
    listenFor: (signal) => outsideSignals.listenFor(signal),
  });
  const [name, ...rest] = lastArguments([path, ...args]);
  if (options.seed) machine.executor.cpu.fillRandom = host.fillRandom = seededRandom(BigInt(options.seed));
  const assembly = /\.(s|sx|asm)$/i.test(path) ? readAssemblyFile(path) : undefined;
  const command: Command = {
    program: assembly?.text ?? readInput(Buffer.from(name, 'latin1')),
    assembly,
    path: attempt(() => host.files.realPath(name)) ?? name,
    args: [options.argv0 === undefined ? name : optionBytes(options.argv0), ...rest],
    environment: environment(options),
    sysroot: checkedSysroot(options.sysroot),
    vectorLengths: options.cpu?.vectorLengths,
    streamingLengths: options.cpu?.streamingLengths,
    memoryOption: '--memory',
    warn: report,
    stackSize: options.stackSize,
    release: options.release && byteString(options.release),
    trace: openLog(options, [path, ...args]),
    guardHeap: options.guardHeap ? heapGuardFor(machine) : undefined,
  };
  return naming(path, () => {
    try {
      return startProcess(machine, host, command);
    } catch (error) {
      if (error instanceof MemoryLimitError) {
        throw new UsageError(`${path}: it does not fit in the memory limit; --memory raises that, up to 3.5G`);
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
export async function runProgram(
  guest: Process,
  { maxInstructions, timeout }: RunOptions,
  supervisor?: Supervisor,
): Promise<Ending> {
  const signal = { aborted: false };
  const timer = timeout && setTimeout(() => Object.assign(signal, { aborted: true }), 1000 * timeout);
  outsideSignals.guest = guest;
  // When one of these ends the program, svejit is to say where it was.
  for (const number of [SIG.INT, SIG.TERM, SIG.USR1]) outsideSignals.listenFor(number);
  try {
    const outcome = await runProcess(guest, { budget: maxInstructions, signal, supervisor });
    const isTimedOut = outcome.reason === 'stopped' && signal.aborted;
    const words = outcome.reason === 'budget' ? '--max-instructions' : isTimedOut && `--timeout of ${timeout} s`;
    if (outcome.message) report(`${await withUnknownNamed(outcome.message)}${words ? ` (${words})` : ''}`);
    const remark = guest.command.guardHeap?.remark();
    if (remark) report(remark);
    return { ...outcome, interruption: guest.interruption };
  } finally {
    clearTimeout(timer);
    outsideSignals.close();
  }
}

/** Prints `--stats`, and ends the command with the program's status. */
export function finish(machine: Machine, { status, interruption }: Ending, { stats }: RunOptions): never {
  if (stats) printError(`${JSON.stringify(machine.stats)}\n`);
  // A shell's loop stops at Ctrl-C only if the signal itself ends the command.
  if (interruption) process.kill(process.pid, signalName(interruption));
  process.exit(status);
}
