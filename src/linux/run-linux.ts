import type { IncludedFile } from '../assembler/includes.js';
import type { Quota } from '../core/memory/usage.js';
import { checkBudget, checkBytes, checkInteger, checkOptions, mustBe } from '../machine/arguments.js';
import { Machine } from '../machine/machine.js';
import { InternalError } from '../machine/run/internal-error.js';
import { type ByteString, decodeUtf8, encodeUtf8 } from './byte-string.js';
import type { Command, Outcome } from './command.js';
import { Errno } from './errno.js';
import { anonymousFile, type MemoryFile } from './files/memory-file.js';
import { MemoryFileSystem } from './files/memory-file-system.js';
import { copyInto, fillRandom, stream } from './files/streams.js';
import { type Host, O, S } from './host.js';
import { runProcess } from './scheduler.js';
import { startProcess } from './start-process.js';

/** Text is stored as UTF-8. */
type Contents = string | ArrayBufferView | ArrayBuffer;

export interface LinuxOptions {
  /** The arguments after the program's name. */
  readonly args?: readonly string[];
  /** The whole environment. By default it is empty. */
  readonly env?: Readonly<Record<string, string>>;
  /** All the files that the program can see, by path. It starts in `/`, and has an empty `/tmp`. */
  readonly files?: Readonly<Record<string, Contents>>;
  readonly stdin?: Contents;
  /** The most instructions to run. */
  readonly budget?: number;
  /** The most bytes that all its processes may have together. Each may have the machine's `memoryLimit` at most. */
  readonly totalMemoryLimit?: number;
  readonly signal?: AbortSignal;
}

export interface LinuxResult extends Outcome {
  readonly stdout: Uint8Array;
  readonly stderr: Uint8Array;
  /** The files as the program left them, by absolute path. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  /** Each unsupported call that the program made, and whether it ran out of memory. */
  readonly warnings: readonly string[];
}

const OPTION_NAMES = ['args', 'env', 'files', 'stdin', 'budget', 'totalMemoryLimit', 'signal'];
const PROGRAM_PATH = '/program';

const bytesIn = (what: string, contents: Contents): Uint8Array =>
  typeof contents === 'string' ? new TextEncoder().encode(contents) : checkBytes(`${what}, if no string,`, contents);

function checkText(what: string, text: unknown): ByteString {
  if (typeof text !== 'string' || text.includes('\0')) throw mustBe(what, 'a string with no NUL in it', text);
  return encodeUtf8(text);
}

function checkEntries<Value>(what: string, record: Readonly<Record<string, Value>>): [string, Value][] {
  if (typeof record !== 'object' || record === null || Symbol.iterator in record)
    throw mustBe(what, 'a plain object', record);
  return Object.entries(record);
}

function fileSystem(files: Readonly<Record<string, Contents>>, quota: Quota): MemoryFileSystem {
  const system = new MemoryFileSystem(quota);
  system.makeDirectory('/tmp', 0o777);
  addFiles(system, files);
  return system;
}

/** `isWanted` is asked of each file's absolute path. */
export function addFiles(
  system: MemoryFileSystem,
  files: Readonly<Record<string, Contents>>,
  isWanted: (path: ByteString) => boolean = () => true,
): void {
  for (const [path, contents] of checkEntries('files', files)) {
    const absolute = `/${checkText('a path', path)}`.replace(/^\/+/, '/');
    try {
      if (isWanted(absolute)) system.add(absolute, bytesIn(`the file ${JSON.stringify(path)}`, contents));
    } catch (error) {
      throw error instanceof Errno
        ? new RangeError(`the file ${JSON.stringify(path)} cannot be made (${error.code})`)
        : error;
    }
  }
}

export const checkEnvironment = (env: Readonly<Record<string, string>>): ByteString[] =>
  checkEntries('env', env).map(
    ([name, value]) => `${checkText('a name in env', name)}=${checkText('a value in env', value)}`,
  );

/** A host that has nothing but what it is given. Files and output together may take `capacity` bytes. */
export function memoryHost(
  { files = {}, stdin = '' }: LinuxOptions,
  capacity: number,
): Host & { files: MemoryFileSystem; outputs: readonly MemoryFile[] } {
  const quota = { left: capacity };
  const outputs = [anonymousFile(quota), anonymousFile(quota)];
  let input = bytesIn('stdin', stdin);
  const read = (into: Uint8Array): number => {
    const count = copyInto(into, input, 0);
    input = input.subarray(count);
    return count;
  };
  const system = fileSystem(files, quota);
  return {
    files: system,
    outputs,
    descriptors: [
      { fd: 0, file: stream(S.FIFO, { read, available: () => input.length }), flags: O.RDONLY },
      ...outputs.map((output, index) => ({
        fd: 1 + index,
        file: stream(S.FIFO, { write: (bytes) => output.write(bytes) }),
        flags: O.WRONLY,
      })),
    ],
    directory: system.open('/', O.PATH, 0),
    nextId: 1001,
    pid: 1000,
    parentPid: 1,
    uid: 0,
    gid: 0,
    startedAt: 0,
    name: () => 'svejit',
    processors: () => 1,
    fillRandom,
  };
}

/** Assembly text may include the files that the program is given. */
function includedFile({ files = {} }: LinuxOptions, name: string): IncludedFile | undefined {
  const path = [name, `/${name}`].find((each) => Object.hasOwn(files, each));
  const contents = path && files[path];
  if (contents === undefined) return undefined;
  return { name, contents: typeof contents === 'string' ? contents : checkBytes(name, contents) };
}

/** Runs a Linux program, or assembly text, on a machine to its end. It sees only the files and input that it is given. */
export async function runLinux(machine: Machine, program: Contents, options: LinuxOptions = {}): Promise<LinuxResult> {
  if (!(machine instanceof Machine)) throw mustBe('the first argument', 'a Machine', machine);
  if (machine.executor.calls.resident)
    throw new Error('this machine has a library open, and a program needs one of its own');
  checkOptions("runLinux's options", options, OPTION_NAMES);
  const { args = [], env = {}, totalMemoryLimit, signal } = options;
  if (!Array.isArray(args)) throw mustBe('args', 'an array of strings', args);
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') throw mustBe('signal', 'an AbortSignal', signal);
  const budget = checkBudget(options.budget);
  const host = memoryHost(options, machine.executor.cpu.memory.limit);
  const warnings: string[] = [];
  const command: Command = {
    program: typeof program === 'string' ? program : checkBytes('the program', program),
    assembly: { findFile: (name) => includedFile(options, name) },
    path: PROGRAM_PATH,
    args: [PROGRAM_PATH, ...args.map((arg) => checkText('an argument', arg))],
    environment: checkEnvironment(env),
    memoryOption: 'memoryLimit',
    totalMemoryLimit: totalMemoryLimit === undefined ? undefined : checkInteger('totalMemoryLimit', totalMemoryLimit),
    warn: (message) => warnings.push(message),
  };
  const produced = (): Omit<LinuxResult, keyof Outcome> => {
    const [stdout, stderr] = host.outputs.map(({ contents }) => contents.slice());
    const files = new Map(Array.from(host.files.all(), ([path, contents]) => [decodeUtf8(path), contents.slice()]));
    return { stdout, stderr, files, warnings };
  };
  try {
    return { ...(await runProcess(startProcess(machine, host, command), { budget, signal })), ...produced() };
  } catch (error) {
    throw error instanceof InternalError ? Object.assign(error, produced()) : error;
  }
}
