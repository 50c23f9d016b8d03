// The files that would describe the host, or Node, where they should describe the guest.
import { rightsText } from '../../core/addresses.js';
import type { Range } from '../../core/memory/range.js';
import { type ByteString, bytesOf } from '../byte-string.js';
import { ticks } from '../clock.js';
import { fail } from '../errno.js';
import { type HostFile, S } from '../host.js';
import { fileOf } from '../memory/process-memory.js';
import type { Process } from '../process.js';
import type { Thread } from '../threads.js';
import { cpuInfo, identificationFile } from './cpu-identity.js';
import { anonymousFile } from './memory-file.js';
import { device, stream } from './streams.js';

type Table<Entry> = Readonly<Record<ByteString, Entry | undefined>>;

export function fixed(contents: ByteString | Uint8Array, name?: ByteString): HostFile {
  return anonymousFile({ left: 0 }, typeof contents === 'string' ? bytesOf(contents) : contents, name);
}

const zeros = (into: Uint8Array): number => into.fill(0).length;

const randomDevice = ({ host }: Process): HostFile =>
  device((into) => {
    host.fillRandom(into);
    return into.length;
  });

const processorList = ({ host }: Process): HostFile =>
  fixed(host.processors() > 1 ? `0-${host.processors() - 1}\n` : '0\n');

const SYSTEM_FILES: Table<(process: Process) => HostFile> = {
  '/dev/null': () => device(() => 0),
  '/dev/zero': () => device(zeros),
  '/dev/full': () => stream(S.CHARACTER, { read: zeros, write: () => fail('ENOSPC') }),
  '/dev/random': randomDevice,
  '/dev/urandom': randomDevice,
  '/proc/cpuinfo': ({ cpu, host }) => fixed(cpuInfo(cpu, host.processors())),
  '/proc/sys/abi/sve_default_vector_length': ({ kernel }) => fixed(`${kernel.vl / 8}\n`),
  '/sys/devices/system/cpu/online': processorList,
  '/sys/devices/system/cpu/possible': processorList,
};

export function systemFile(process: Process, path: ByteString): HostFile | undefined {
  const register = identificationFile(process.cpu, () => process.host.processors(), path);
  return register ? fixed(register) : SYSTEM_FILES[path]?.(process);
}

/** The column at which Linux puts a mapping's name. */
const NAME_COLUMN = 73;

function maps(process: Process): ByteString {
  const { space, memory, start } = process;
  if (process.outcome || process.hostProgram) return '';
  const nameOf = (part: Range): ByteString => {
    const isStack = start.stack.start <= part.start && part.start < start.stack.end;
    return fileOf(part)?.path ?? (isStack ? '[stack]' : part.start === memory.heap.start ? '[heap]' : '');
  };
  const hex = (value: number): string => value.toString(16).padStart(8, '0');
  const cuts = [0, memory.heap.start, start.stack.start, start.stack.end, Infinity].sort((a, b) => a - b);
  const lines = cuts
    .slice(1)
    .flatMap((end, index) => space.ranges.within(cuts[index], end))
    .map((part) => {
      const rights = [...'rwx'].map((right) => (rightsText(part.rights).includes(right) ? right : '-')).join('');
      const [offset, inode] = part.file ? [part.start + part.shift, fileOf(part)?.identity.split(':')[1]] : [0, 0];
      const line = `${hex(part.start)}-${hex(part.end)} ${rights}${part.isShared ? 's' : 'p'} ${hex(offset)} 00:00 ${inode} `;
      const name = nameOf(part);
      return `${name ? line.padEnd(NAME_COLUMN) : line}${name}\n`;
    });
  return lines.join('');
}

/** In bytes: what is mapped, what is resident, and the peak of each. */
function sizes({ outcome, hostProgram, space: { usage } }: Process): number[] {
  const peaks = usage.notePeaks();
  return outcome || hostProgram ? [0, 0, 0, 0] : [usage.mapped, usage.resident, peaks.mapped, peaks.resident];
}

const stateOf = ({ outcome, isStopped }: Process, { wait }: Thread): string =>
  outcome ? 'Z (zombie)' : isStopped ? 'T (stopped)' : wait ? 'S (sleeping)' : 'R (running)';

const commandName = ({ name }: Thread): ByteString => name.slice(0, 15);

function status(process: Process, thread: Thread): ByteString {
  const { signals, host, threads } = process;
  const set = (members: readonly number[]): string =>
    members
      .reduce((all, signal) => all | (1n << BigInt(signal - 1)), 0n)
      .toString(16)
      .padStart(16, '0');
  const handled = (test: (handler: number) => boolean): string =>
    set([...signals.actions].filter(([, { handler }]) => test(handler)).map(([signal]) => signal));
  const [size, resident, peakSize, peakResident] = sizes(process).map((bytes) => `${`${bytes / 1024}`.padStart(8)} kB`);
  const fields = {
    Name: commandName(thread),
    State: stateOf(process, thread),
    Tgid: process.pid,
    Pid: thread.id,
    PPid: process.parentPid,
    TracerPid: 0,
    Uid: Array(4).fill(host.uid).join('\t'),
    Gid: Array(4).fill(host.gid).join('\t'),
    VmPeak: peakSize,
    VmSize: size,
    VmHWM: peakResident,
    VmRSS: resident,
    Threads: threads.all.length,
    SigPnd: set(thread.pending.map(({ signal }) => signal)),
    ShdPnd: set(signals.pending.map(({ signal }) => signal)),
    SigBlk: thread.blocked.toString(16).padStart(16, '0'),
    SigIgn: handled((handler) => handler === 1),
    SigCgt: handled((handler) => handler > 1),
    Cpus_allowed_list: `0-${host.processors() - 1}`,
  };
  return Object.entries(fields)
    .map(([name, value]) => `${name}:\t${value}\n`)
    .join('');
}

/** The 52 fields of proc_pid_stat(5), by their numbers there. Those that are left out are 0. */
function statistics(process: Process, thread: Thread): ByteString {
  const [size, resident] = sizes(process);
  const known: Record<number, number | string> = {
    1: thread.id,
    2: `(${commandName(thread)})`,
    3: stateOf(process, thread)[0],
    4: process.parentPid,
    5: process.group,
    6: process.session,
    14: ticks(process.busyTime),
    16: ticks(process.childrenTime),
    18: 20,
    20: process.threads.all.length,
    23: size,
    24: resident / 4096,
    28: process.start.stack.end,
  };
  return `${Array.from({ length: 52 }, (_, index) => known[index + 1] ?? 0).join(' ')}\n`;
}

const terminated = (texts: readonly ByteString[]): ByteString => texts.map((text) => `${text}\0`).join('');

/** The plain files in the directory of a process or thread. */
export const PROCESS_FILES: Table<(process: Process, thread: Thread) => ByteString | Uint8Array> = {
  auxv: ({ start }) => start.auxiliaryVector,
  cmdline: ({ start }) => terminated(start.args),
  comm: (_, thread) => `${commandName(thread)}\n`,
  environ: ({ start }) => terminated(start.environment),
  maps,
  stat: statistics,
  statm: (process) =>
    `${sizes(process)
      .slice(0, 2)
      .map((bytes) => bytes / 4096)
      .join(' ')} 0 0 0 0 0\n`,
  status,
};
