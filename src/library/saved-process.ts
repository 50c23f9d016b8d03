// The part of a snapshot that the kernel has: threads, signals, timers, limits, the heap's end, and descriptors.
import { Cpu } from '../core/cpu.js';
import { AddressSpace } from '../core/memory/address-space.js';
import { Backing } from '../core/memory/backing.js';
import { SymbolTable } from '../elf/symbol-table.js';
import { decodeUtf8 } from '../linux/byte-string.js';
import { attempt } from '../linux/errno.js';
import { OpenFile } from '../linux/files/descriptors.js';
import { O, S } from '../linux/host.js';
import { CachedFile } from '../linux/memory/cached-file.js';
import type { Process } from '../linux/process.js';
import { SIG } from '../linux/signals/numbers.js';
import { printable } from '../machine/arguments.js';
import type { SavedResident } from '../machine/calls/resident.js';
import { Executor } from '../machine/executor.js';
import { record } from './record.js';

/** The machine saves these itself, or they stand for what is the host's. */
const OUTSIDE = [Executor, Cpu, AddressSpace, Backing, SymbolTable, OpenFile];

const nameOf = ({ path }: OpenFile | CachedFile): string => printable(decodeUtf8(path));

/** What keeps a process both from being saved and from being put back. */
function hindrance({ executor, threads, memory, kernel }: Process): string | undefined {
  if (memory !== kernel.firstMemory) return 'has become another program';
  return executor.calls.isBusy && threads.all.length > 1 ? 'has several threads, and is running' : undefined;
}

/** Something that a process has, and that could not be brought back. */
function unsavable({ descriptors, family, host, kernel }: Process): string | undefined {
  if (family.size > 1) return 'has a child process';
  for (const fd of descriptors.numbers) {
    const open = descriptors.get(fd);
    if (kernel.locks?.isHeld(open.identity)) return `holds a lock on ${nameOf(open)}`;
    const isPlain =
      open.isSeekable || open.kind === S.CHARACTER || host.descriptors.some(({ file }) => file === open.file);
    if (!isPlain) return `has descriptor ${fd} open, which is no plain file but ${nameOf(open)}`;
  }
  return undefined;
}

/** Files keep their contents, as they do when a real machine is reset. Each descriptor gets its position back. */
function saveFiles(process: Process): { lost(): string | undefined; restore(): void } {
  const { descriptors, paths, kernel, space } = process;
  const { directory } = paths;
  const saved = descriptors.numbers.map((fd) => {
    const { open, closesOnExec } = descriptors.descriptor(fd);
    return { fd, open, closesOnExec, flags: open.flags, position: open.position };
  });
  const opens = [directory, ...saved.map(({ open }) => open)];
  const names = opens.map(({ label }) => printable(decodeUtf8(label)));
  const mapped = space.ranges
    .overlapping()
    .flatMap(({ file, isShared }) => (isShared && file instanceof CachedFile ? file : []));
  const mappedNames = mapped.map(nameOf);
  return {
    lost() {
      const closed = opens.findIndex((open) => !open.isHeld && open.isOnHost && open.file.close);
      const unmapped = mapped.findIndex((file) => !file.isHeld);
      if (closed >= 0) return `has closed ${names[closed]} since`;
      return unmapped < 0 ? undefined : `has unmapped ${mappedNames[unmapped]} since`;
    },
    restore() {
      for (const open of opens) open.hold();
      descriptors.closeAll();
      for (const { fd, open, closesOnExec, flags, position } of saved) {
        kernel.locks?.releaseAll(open.identity, open);
        descriptors.add(Object.assign(open, { flags, position }), closesOnExec ? O.CLOEXEC : 0, fd);
      }
      // A process that has ended has let go of its directory.
      if (process.outcome) paths.directory = directory.hold();
      else paths.changeDirectory(directory);
      for (const open of opens) attempt(() => open.release());
    },
  };
}

export function endChildren(process: Process): void {
  for (const other of [...process.family.values()]) if (other !== process) other.kill(SIG.KILL);
  process.enter();
}

export function saveProcess(process: Process): SavedResident {
  const { host, command, dispatcher, descriptors, kernel } = process;
  const problem = hindrance(process) ?? unsavable(process);
  if (problem) throw new RangeError(`no snapshot can be taken while the library's process ${problem}`);
  const files = saveFiles(process);
  const hosts = new Set<unknown>([
    host,
    host.files,
    command,
    dispatcher,
    descriptors,
    kernel.files,
    kernel.locks,
    kernel.quota,
  ]);
  const putBack = record(process, (object) => hosts.has(object) || OUTSIDE.some((type) => object instanceof type));
  return {
    check() {
      const reason = hindrance(process) ?? files.lost();
      if (reason) throw new RangeError(`the snapshot cannot be restored, since the library's process ${reason}`);
    },
    restore() {
      endChildren(process);
      files.restore();
      putBack();
    },
  };
}

/** What a process has that may not fit the memory of a snapshot from elsewhere. */
function surplus(process: Process): string | undefined {
  const { outcome, threads, descriptors, host } = process;
  if (outcome) return 'is over';
  if (threads.all.length > 1) return 'has several threads';
  const opens = descriptors.numbers.map((fd) => descriptors.get(fd));
  const own = opens.find((open) => !host.descriptors.some(({ file }) => file === open.file));
  return hindrance(process) ?? unsavable(process) ?? (own && `has ${nameOf(own)} open`);
}

/** Lets a plain process go on with the memory of a snapshot that does not describe one. Its heap ends where that one's does. */
export function adoptProcess(process: Process): SavedResident {
  return {
    check() {
      const reason = surplus(process);
      if (!reason) return;
      throw new RangeError(
        `the library's process ${reason}, so only what this machine's snapshot() returned can be restored, ` +
          "and not the bytes of that or another machine's",
      );
    },
    restore({ ranges }) {
      const { heap } = process.memory;
      heap.end = heap.start;
      for (let next = ranges.at(heap.end); next && !next.file; next = ranges.at(heap.end)) heap.end = next.end;
    },
  };
}
