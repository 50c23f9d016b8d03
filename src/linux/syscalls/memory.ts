import { alignDown, alignUp, PAGE_SIZE } from '../../core/memory.js';
import { ADDRESS_LIMIT, READ, type Rights, rightsText, WRITE } from '../../core/memory-map.js';
import { fail } from '../errno.js';
import { OpenFile } from '../files/descriptors.js';
import { anonymousFile } from '../files/memory-file.js';
import { O, S } from '../host.js';
import { librarySymbols } from '../memory/libraries.js';
import type { Process } from '../process.js';
import { failsWith, type Syscalls, succeeds, syscall } from './syscall.js';

const MAP = {
  SHARED: 1,
  TYPE: 15,
  FIXED: 0x10,
  ANONYMOUS: 0x20,
  NORESERVE: 0x4000,
  FIXED_NOREPLACE: 0x100000,
} as const;
const MREMAP = { MAYMOVE: 1, FIXED: 2 } as const;
const MADV = { DONTNEED: 4, REMOVE: 9, WIPEONFORK: 18, DONTNEED_LOCKED: 24, LAST: 25 } as const;
const MS = { ASYNC: 1, SYNC: 4 } as const;
/** PROT_SEM, PROT_BTI and PROT_GROWSDOWN are accepted and mean nothing here. */
const KNOWN_PROTECTION = 0x100001f;

/** PROT_READ, PROT_WRITE and PROT_EXEC have the same bits as ours. What can be written can be read. */
const rightsOf = (protection: number): Rights => rightsText(protection & WRITE ? protection | READ : protection);

/** The size of a range in whole pages. */
function pages(address: number, size: number): number {
  if (address % PAGE_SIZE !== 0) fail('EINVAL');
  return address + size > ADDRESS_LIMIT ? fail('ENOMEM') : alignUp(size);
}

function mappedPages({ cpu }: Process, address: number, size: number): number {
  const length = pages(address, size);
  return cpu.memory.isMapped(address, length) ? length : fail('ENOMEM');
}

function map(
  process: Process,
  hint: number,
  size: number,
  protection: number,
  flags: number,
  fd: number,
  offset: number,
): number {
  const { space, descriptors, cpu } = process;
  const type = flags & MAP.TYPE;
  if (size === 0 || type === 0 || type > 3 || offset < 0 || offset % PAGE_SIZE !== 0) fail('EINVAL');
  const [rights, isShared] = [rightsOf(protection), Boolean(type & MAP.SHARED)];
  const open = flags & MAP.ANONYMOUS ? undefined : descriptors.get(fd);
  if (open && (!open.allows(false) || (isShared && protection & WRITE && !open.allows(true)))) fail('EACCES');
  if (open && open.kind !== S.REGULAR && open.kind !== S.CHARACTER) fail('ENODEV');

  const isFixed = flags & (MAP.FIXED | MAP.FIXED_NOREPLACE);
  const length = pages(isFixed ? hint : 0, size);
  if (flags & MAP.FIXED_NOREPLACE && !cpu.memory.isFree(hint, length)) fail('EEXIST');
  // The one device that programs map is /dev/zero.
  const file = open?.kind === S.REGULAR ? open : undefined;
  const mayBeLazy = !file && !isShared && flags & MAP.NORESERVE;
  const isLazy = Boolean(mayBeLazy && (space.isHuge(length) || (isFixed && hint >= cpu.memory.limit)));
  const start = isFixed ? hint : space.place(length, isLazy ? '' : rights, alignDown(hint));
  if (!file && !isShared) space.map(start, length, rights, isLazy || rights === '');
  else {
    const backing = file ?? sharedMemory(Math.min(length, cpu.memory.limit));
    const mapping = { start, end: start + length, open: backing, offset: file ? offset : 0, isShared };
    space.mapFile(mapping, rights);
    if (isShared && file?.allows(true)) process.kernel.listenForEnding();
    if (file && rights.includes('x')) process.kernel.spaces.addSymbols(librarySymbols(process.host.files, mapping));
  }
  return start;
}

/** Memory that a process shares with its children is a file without a name, as it is in Linux. */
function sharedMemory(size: number): OpenFile {
  const file = anonymousFile({ left: Infinity }, undefined, '/dev/zero');
  file.truncate(size);
  return new OpenFile(file, O.RDWR);
}

/** Zeroes the part of its file that a shared mapping has in a range. */
function punchHole({ space, user }: Process, start: number, size: number): void {
  const mappings = space.files.within({ start, end: start + size }).filter(({ isShared }) => isShared);
  const covered = mappings.reduce((sum, it) => sum + Math.min(it.end, start + size) - Math.max(it.start, start), 0);
  if (covered < size) fail('EINVAL');
  if (space.parts({ start, end: start + size }).some(({ rights }) => !rights.includes('w'))) fail('EACCES');
  space.files.exchange();
  for (let at = start; at < start + size; at += PAGE_SIZE) user.write(at, new Uint8Array(PAGE_SIZE));
  space.files.store({ start, end: start + size });
}

function advise(process: Process, address: number, size: number, advice: number): void {
  if (advice < 0 || advice > MADV.LAST) fail('EINVAL');
  const length = mappedPages(process, address, size);
  // A program that is told no does without it.
  if (advice === MADV.WIPEONFORK) fail('EINVAL');
  if (length === 0) return;
  if (advice === MADV.DONTNEED || advice === MADV.DONTNEED_LOCKED) process.space.discard(address, length);
  if (advice === MADV.REMOVE) punchHole(process, address, length);
}

function synchronize(process: Process, start: number, size: number, flags: number): void {
  const { files } = process.space;
  if (flags > 7 || (flags & MS.ASYNC && flags & MS.SYNC)) fail('EINVAL');
  const range = { start, end: start + mappedPages(process, start, size) };
  if (!files.store(range)) fail('EIO');
  files.exchange();
  for (const { open, isShared } of files.within(range)) if (isShared && flags & MS.SYNC) open.file.flush?.();
}

function remap(
  { space, cpu }: Process,
  from: number,
  oldBytes: number,
  bytes: number,
  flags: number,
  target: number,
): number {
  const [oldSize, size] = [pages(from, oldBytes), pages(0, bytes)];
  if (oldSize === 0 || size === 0 || flags > 3 || flags === MREMAP.FIXED) fail('EINVAL');
  if (!cpu.memory.isMapped(from, oldSize)) fail('EFAULT');
  let to = from;
  if (flags & MREMAP.FIXED) {
    if (target < from + oldSize && from < target + pages(target, size)) fail('EINVAL');
    to = target % PAGE_SIZE === 0 ? target : fail('EINVAL');
  } else if (size <= oldSize) {
    if (size < oldSize) space.unmap(from + size, oldSize - size);
    return from;
  } else if (from + size > cpu.memory.limit || !cpu.memory.isFree(from + oldSize, size - oldSize)) {
    to = flags & MREMAP.MAYMOVE ? space.place(size, 'rw') : fail('ENOMEM');
  }
  space.files.withOwnRights({ start: from, end: from + oldSize }, () => space.remap(from, oldSize, to, size));
  return to;
}

export const MEMORY_CALLS: Syscalls = {
  brk: syscall('z', ({ space }, address) => space.setBreak(address)),
  mmap: syscall('pzuuil', map),
  mremap: syscall('pzzup', remap),
  munmap: syscall('pz', ({ space }, address, size) =>
    space.unmap(address, size === 0 || address + size > ADDRESS_LIMIT ? fail('EINVAL') : pages(address, size)),
  ),
  mprotect: syscall('pzu', ({ space }, address, size, protection) => {
    if (protection & ~KNOWN_PROTECTION) fail('EINVAL');
    const length = pages(address, size);
    const range = { start: address, end: address + length };
    if (length > 0) space.files.withOwnRights(range, () => space.protect(address, length, rightsOf(protection)));
  }),
  madvise: syscall('pzi', advise),
  msync: syscall('pzu', synchronize),
  mincore: syscall('pzp', (process, address, size, vector) => {
    const count = mappedPages(process, address, size) / PAGE_SIZE;
    process.user.require(vector, count, 'write');
    process.user.write(vector, new Uint8Array(count).fill(1));
  }),
  mlock: succeeds,
  munlock: succeeds,
  mlockall: succeeds,
  munlockall: succeeds,
  // As on a kernel built without NUMA.
  mbind: failsWith('ENOSYS'),
  get_mempolicy: failsWith('ENOSYS'),
  set_mempolicy: failsWith('ENOSYS'),
};
