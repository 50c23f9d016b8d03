import { MemoryLimitError } from '../core/addresses.js';
import { ElfError } from '../elf/reader.js';
import { printable } from '../machine/arguments.js';
import { setLengths } from '../machine/state/saved-registers.js';
import { type ByteString, byteStringOf, decodeUtf8 } from './byte-string.js';
import type { Program } from './command.js';
import { attempt, fail } from './errno.js';
import { OpenFile } from './files/descriptors.js';
import { openFile, withFile } from './files/opening.js';
import { AT_FDCWD, readStart, within } from './files/paths.js';
import { Endpoint } from './files/pipes.js';
import { fixed } from './files/special-files.js';
import { findTarget } from './files/targets.js';
import { type HostFile, type Invocation, kindOf, O, type Outside, S } from './host.js';
import type { Process } from './process.js';
import { SIG } from './signals/numbers.js';
import { DEFAULT_ACTION, IGNORE } from './signals/signals.js';
import { loadProgram, MissingLoaderError, type Prepared, prepareProgram } from './start.js';
import { PR } from './syscalls/process-control.js';
import { NO_SIGNAL_STACK } from './threads.js';

/** Linux reads this much of a file to tell its format. */
const HEAD_BYTES = 256;
const MAX_SCRIPT_DEPTH = 4;
const EM_AARCH64 = 183;

const isElf = (head: Uint8Array): boolean => byteStringOf(head.subarray(0, 4)) === '\x7fELF';

/** What a call of `execve` leaves of a process, whatever it becomes. */
function leaveProgram(process: Process): void {
  const { threads, kernel, alarms, signals } = process;
  process.leaveThreads(true);
  threads.keepCurrent(process.pid);
  for (const [id, { timer, withdraw }] of alarms) {
    if (id < 0) continue;
    timer.stop();
    withdraw?.();
    alarms.delete(id);
  }
  // Pending signals may have lost their handlers.
  signals.hasNews = true;
  process.controls.delete(PR.SET_DUMPABLE);
  process.descriptors.closeAll(({ closesOnExec }) => closesOnExec);
  process.hasExecuted = true;
  kernel.endTurn();
}

function prepare(process: Process, program: Program): Prepared {
  try {
    return prepareProgram(process, program);
  } catch (error) {
    if (!(error instanceof ElfError)) throw error;
    return fail(error instanceof MissingLoaderError ? 'ENOENT' : 'ENOEXEC');
  }
}

function becomeGuest(process: Process, program: Program): void {
  const { kernel, signals } = process;
  const prepared = prepare(process, program);
  const thread = process.threads.current;
  leaveProgram(process);
  for (const [signal, { handler }] of signals.actions) {
    signals.actions.set(signal, handler === IGNORE ? { ...DEFAULT_ACTION, handler } : DEFAULT_ACTION);
  }
  const { nvl, svl } = thread.lengthsOnExec;
  setLengths(process.cpu, { nvl: nvl?.length ?? kernel.lengths.nvl, svl: svl?.length ?? kernel.lengths.svl });
  thread.lengthsOnExec = { nvl: nvl?.isInherited ? nvl : undefined, svl: svl?.isInherited ? svl : undefined };
  Object.assign(thread, { clearIdAt: 0, robustList: 0, signalStack: NO_SIGNAL_STACK });
  thread.attributes = { ...thread.attributes, allowsTags: false };
  process.leaveMemory();
  process.memory = kernel.newMemory();
  try {
    loadProgram(process, prepared);
  } catch (error) {
    if (!(error instanceof ElfError || error instanceof MemoryLimitError)) throw error;
    // There is no program left to return an error to.
    kernel.warnOnce(`${printable(decodeUtf8(program.path))} could not be loaded: ${error.message}`);
    process.kill(SIG.SEGV);
  }
}

/** The host's own file for one of a guest's. `made` gathers those that must be closed once the program has them. */
function hostFile({ host }: Process, fd: number, open: OpenFile, made: HostFile[]): HostFile | undefined {
  const { file } = open;
  if (file instanceof Endpoint) {
    // The host's pipes go one way, and Node cannot make a pair of sockets.
    const toWrite = file.incoming && file.outgoing ? fd !== 0 : open.allows(true);
    return (toWrite ? file.outgoing : file.incoming)?.hostEnd(host.outside as Outside, toWrite);
  }
  if (open.isOnHost) return file;
  const device =
    open.kind === S.CHARACTER ? attempt(() => host.files.open(open.label, open.flags & O.ACCMODE, 0)) : undefined;
  if (device) made.push(device);
  return device;
}

/** The process stays, with no threads, to pass signals on and to report the program's end. */
function becomeHostProgram(process: Process, outside: Outside, invocation: Invocation): void {
  const { descriptors, kernel, signals, host } = process;
  const made: HostFile[] = [];
  const passed = descriptors.numbers.flatMap((fd) => {
    const { open, closesOnExec } = descriptors.descriptor(fd);
    const file = closesOnExec ? undefined : hostFile(process, fd, open, made);
    if (!closesOnExec && (!file || (open.kind === S.SOCKET && file !== open.file && fd > 2))) {
      const fate = file ? 'can only write to it' : 'does not get it';
      kernel.warnOnce(`${decodeUtf8(open.path)} exists only in svejit, so a host program ${fate}`);
    }
    return file ? [[fd, { file, flags: open.flags, position: open.position }] as const] : [];
  });
  kernel.files.store();
  const forward = outside.run({
    ...invocation,
    directory: within(process.paths.directory, '.'),
    descriptors: new Map(passed),
    ignoredSignals: [...signals.actions].filter(([, { handler }]) => handler === IGNORE).map(([signal]) => signal),
    limits: process.limits.changed,
    niceness: process.threads.current.attributes.niceness,
    apart: process.session !== host.pid ? 'session' : process.group !== host.pid ? 'group' : undefined,
    onStop(signal) {
      if (process.isFirst) return;
      if (signal) process.stop(signal);
      else process.goOn(true);
    },
    onEnd(status, signal, cpuTime) {
      process.cpuTime += cpuTime;
      kernel.files.exchange();
      if (signal) process.kill(signal);
      else process.exit(status);
      kernel.wake();
    },
  });
  for (const file of made) file.close?.();
  leaveProgram(process);
  // Plain files stay open, so that their locks last as long as the program does.
  descriptors.closeAll(({ open }) => !open.isSeekable);
  process.hostProgram = forward;
  process.start = { ...process.start, ...invocation };
}

/** The interpreter that a script names, and its one argument if it has any. */
function interpreterOf(head: Uint8Array): ByteString[] | undefined {
  const [, path, argument] =
    byteStringOf(head).match(/^#![ \t]*([^ \t\n\0]+)[ \t]*([^\n\0]*?)[ \t]*(?:[\n\0]|$)/) ?? [];
  return path === undefined ? undefined : argument ? [path, argument] : [path];
}

/** A program is looked for at its own path, as QEMU does, and only then in the sysroot. */
function openProgram(process: Process, fd: number, name: ByteString): OpenFile {
  const { host, paths, command } = process;
  const target = findTarget(process, fd, name, true, false);
  if (!('path' in target)) return openFile(process, fd, name, O.RDONLY | O.NONBLOCK);
  const path = attempt(() => host.files.status(target.path, true), 'ENOENT') ? target.path : paths.lookUp(fd, name);
  // The library's program is in no file system, and may still start itself by its name.
  if (!host.outside && name === command.path && !attempt(() => host.files.status(path, true), 'ENOENT')) {
    return new OpenFile(fixed(command.program), O.RDONLY, name);
  }
  if (kindOf(host.files.status(path, true)) !== S.REGULAR) fail('EACCES');
  host.files.access(path, 1);
  return new OpenFile(host.files.open(path, O.RDONLY | O.NONBLOCK, 0), O.RDONLY, path);
}

/** Replaces a process's program. If that cannot be done, it throws an `Errno` and nothing has changed. */
export function execute(process: Process, fd: number, invocation: Invocation, depth: number = 0): void {
  const { outside } = process.host;
  const { path: name, args } = invocation;
  withFile(openProgram(process, fd, name), (open) => {
    const head = open.kind === S.REGULAR ? readStart(open.file, HEAD_BYTES) : fail('EACCES');
    const interpreter = interpreterOf(head);
    const path = open.label === process.start.path ? open.label : open.path;
    if (interpreter) {
      if (depth === MAX_SCRIPT_DEPTH) fail('ELOOP');
      const script = fd === AT_FDCWD ? name : path;
      const inner = { ...invocation, path: interpreter[0], args: [...interpreter, script, ...args.slice(1)] };
      execute(process, AT_FDCWD, inner, depth + 1);
    } else if (isElf(head) && head[18] === EM_AARCH64) {
      becomeGuest(process, { ...invocation, path, calledAs: name, program: readStart(open.file) });
    } else if (outside?.canRun(head)) becomeHostProgram(process, outside, { ...invocation, path: open.label });
    else fail('ENOEXEC');
  });
}
