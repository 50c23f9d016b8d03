// The plain files in the directory of a process or thread in /proc.

import { rightsText } from '../../core/addresses.js';
import type { Range } from '../../core/memory/range.js';
import { type ByteString, byteStringOf, bytesOf } from '../byte-string.js';
import { ticks } from '../clock.js';
import { type HostFile, S } from '../host.js';
import { fileOf } from '../memory/process-memory.js';
import type { Process } from '../process.js';
import { signalBit } from '../signals/numbers.js';
import { affinityOf, nicenessOf, processorOf } from '../syscalls/threads.js';
import { isRealTime, type Thread } from '../threads.js';
import { fixed, type Table } from './special-files.js';
import { copyInto, stream } from './streams.js';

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

/** Such as `0-2,5`. */
const listOf = (set: bigint): string =>
  Array.from([...set.toString(2)].reverse().join('').matchAll(/1+/g), ({ 0: { length }, index }) =>
    length > 1 ? `${index}-${index + length - 1}` : index,
  ).join(',');

function status(process: Process, thread: Thread): ByteString {
  const { signals, host, threads } = process;
  const text = (set: bigint): string => set.toString(16).padStart(16, '0');
  const handled = (test: (handler: number) => boolean): string =>
    text(
      [...signals.actions].reduce((set, [signal, { handler }]) => (test(handler) ? set | signalBit(signal) : set), 0n),
    );
  const kilobytes = (bytes: number): string => `${`${bytes / 1024}`.padStart(8)} kB`;
  const [size, resident, peakSize, peakResident] = sizes(process).map(kilobytes);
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
    VmLck: kilobytes(process.memory.marks?.lockedBytes ?? 0),
    VmHWM: peakResident,
    VmRSS: resident,
    Threads: threads.all.length,
    SigPnd: text(thread.pending.set),
    ShdPnd: text(signals.pending.set),
    SigBlk: text(thread.blocked),
    SigIgn: handled((handler) => handler === 1),
    SigCgt: handled((handler) => handler > 1),
    Cpus_allowed_list: listOf(affinityOf(process, thread)),
  };
  return Object.entries(fields)
    .map(([name, value]) => `${name}:\t${value}\n`)
    .join('');
}

/** The 52 fields of proc_pid_stat(5), by their numbers there. Those that are left out are 0. */
function statistics(process: Process, thread: Thread): ByteString {
  const [size, resident] = sizes(process);
  const { policy, priority } = thread.attributes;
  const niceness = nicenessOf(process, thread);
  const known: Record<number, number | string> = {
    1: thread.id,
    2: `(${commandName(thread)})`,
    3: stateOf(process, thread)[0],
    4: process.parentPid,
    5: process.group,
    6: process.session,
    14: ticks(process.busyTime),
    16: ticks(process.childrenTime),
    18: isRealTime(policy) ? -1 - priority : 20 + niceness,
    19: niceness,
    20: process.threads.all.length,
    23: size,
    24: resident / 4096,
    28: process.start.stack.end,
    39: processorOf(thread),
    40: priority,
    41: policy,
  };
  return `${Array.from({ length: 52 }, (_, index) => known[index + 1] ?? 0).join(' ')}\n`;
}

/** In the order of the resources' numbers, each with its unit. */
const LIMIT_NAMES = `cpu time:seconds,file size:bytes,data size:bytes,stack size:bytes,core file size:bytes,
  resident set:bytes,processes:processes,open files:files,locked memory:bytes,address space:bytes,file locks:locks,
  pending signals:signals,msgqueue size:bytes,nice priority:,realtime priority:,realtime timeout:us`;

function limits(process: Process): ByteString {
  const rows = LIMIT_NAMES.split(/,\s*/).map((entry, resource) => {
    const [name, unit] = entry.split(':');
    const [soft, hard] = process.limits.get(resource);
    return [`Max ${name}`, ...[soft, hard].map((value) => (value === Infinity ? 'unlimited' : `${value}`)), unit];
  });
  return [['Limit', 'Soft Limit', 'Hard Limit', 'Units'], ...rows]
    .map(
      ([name, soft, hard, unit]) =>
        `${name.padEnd(25)} ${soft.padEnd(20)} ${hard.padEnd(20)} ${unit.padEnd(unit ? 10 : 0)}\n`,
    )
    .join('');
}

const terminated = (texts: readonly ByteString[]): ByteString => texts.map((text) => `${text}\0`).join('');

const READ_ONLY_FILES: Table<(process: Process, thread: Thread) => ByteString | Uint8Array> = {
  auxv: ({ start }) => start.auxiliaryVector,
  cmdline: ({ start }) => terminated(start.args),
  environ: ({ start }) => terminated(start.environment),
  limits,
  maps,
  personality: (_, { attributes }) => `${attributes.personality.toString(16).padStart(8, '0')}\n`,
  stat: statistics,
  statm: (process) =>
    `${sizes(process)
      .slice(0, 2)
      .map((bytes) => bytes / 4096)
      .join(' ')} 0 0 0 0 0\n`,
  status,
};

/** Writing to it names the thread, which is how one thread names another. */
const nameFile = (thread: Thread): HostFile =>
  stream(S.REGULAR, {
    read: (into, position = 0) => copyInto(into, bytesOf(`${commandName(thread)}\n`), position),
    write(bytes) {
      [thread.name] = byteStringOf(bytes.subarray(0, 15)).split('\0');
      return bytes.length;
    },
  });

export const processFileNames = (): string[] => ['comm', ...Object.keys(READ_ONLY_FILES)];

export function processFileContents(process: Process, thread: Thread, name: string): string | Uint8Array | undefined {
  return Object.hasOwn(READ_ONLY_FILES, name) ? READ_ONLY_FILES[name]?.(process, thread) : undefined;
}

/** One of those names' files. */
export function processFile(process: Process, thread: Thread, name: string): { file: HostFile; isWritable?: boolean } {
  if (name === 'comm') return { file: nameFile(thread), isWritable: true };
  return { file: fixed(processFileContents(process, thread, name) ?? '') };
}
