import { ADDRESS_LIMIT, alignDown, alignUp, EXECUTE, PAGE_SIZE, READ, sizeOf, WRITE } from '../../core/addresses.js';
import { type Kind, type Range, rangeOf } from '../../core/memory/range.js';
import { fail } from '../errno.js';
import { OpenFile } from '../files/descriptors.js';
import { withFile } from '../files/opening.js';
import { O, S } from '../host.js';
import { RLIMIT } from '../limits.js';
import { CachedFile } from '../memory/cached-file.js';
import { librarySymbols } from '../memory/libraries.js';
import { marksOf } from '../memory/marks.js';
import { isSparse, SparseFile } from '../memory/sparse-file.js';
import type { Process } from '../process.js';
import { failsWith, type Syscalls, syscall } from './syscall.js';

const MAP = {
  SHARED: 1,
  TYPE: 15,
  FIXED: 0x10,
  ANONYMOUS: 0x20,
  GROWSDOWN: 0x100,
  LOCKED: 0x2000,
  NORESERVE: 0x4000,
  HUGETLB: 0x40000,
  FIXED_NOREPLACE: 0x100000,
} as const;
const MREMAP = { MAYMOVE: 1, FIXED: 2 } as const;
const MADV = {
  DONTNEED: 4,
  REMOVE: 9,
  DONTFORK: 10,
  DOFORK: 11,
  WIPEONFORK: 18,
  KEEPONFORK: 19,
  POPULATE_READ: 22,
  POPULATE_WRITE: 23,
  DONTNEED_LOCKED: 24,
  LAST: 25,
} as const;
const MS = { ASYNC: 1, SYNC: 4 } as const;
const PROT_GROWSDOWN = 0x1000000;
/** PROT_SEM and PROT_BTI are accepted and mean nothing here. */
const KNOWN_PROTECTION = PROT_GROWSDOWN | 0x1f;

/** PROT_READ, PROT_WRITE and PROT_EXEC have the same bits as ours. What can be written can be read. */
const rightsOf = (protection: number): number => (protection & WRITE ? protection | READ : protection) & 7;

/** The size of a range in whole pages. */
function pages(address: number, size: number): number {
  if (address % PAGE_SIZE !== 0) fail('EINVAL');
  return address + size > ADDRESS_LIMIT ? fail('ENOMEM') : alignUp(size);
}

/** The parts of the mappings in a range that has no holes. */
function mappedParts({ space }: Process, address: number, size: number): Range[] {
  const length = pages(address, size);
  return space.isMapped(address, length) ? space.ranges.within(address, address + length) : fail('ENOMEM');
}

/** Fails if RLIMIT_AS does not allow so many more bytes, of which some may replace those at an address. */
function requireAddresses(process: Process, size: number, replacedAt?: number): void {
  if (size <= process.addressRoom) return;
  const replaced = replacedAt === undefined ? [] : process.space.ranges.within(replacedAt, replacedAt + size);
  if (replaced.reduce((rest, part) => rest - sizeOf(part), size) > process.addressRoom) fail('ENOMEM');
}

/** How many more private bytes that can be written RLIMIT_DATA allows, apart from the stack. */
function dataRoom({ limits, space, start: { stack } }: Process): number {
  const [limit] = limits.get(RLIMIT.DATA);
  if (limit === Infinity) return limit;
  const data = space.ranges.overlapping().filter(({ isShared, rights }) => !isShared && rights & WRITE);
  return data.reduce((room, range) => room - sizeOf(range), limit + sizeOf(stack));
}

function requireData(process: Process, sizes: readonly number[]): void {
  const size = sizes.reduce((sum, part) => sum + part, 0);
  if (size > 0 && size > dataRoom(process)) fail('ENOMEM');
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
  const { memory, space, descriptors, kernel } = process;
  const type = flags & MAP.TYPE;
  if (size === 0 || type === 0 || type > 3 || offset < 0 || offset % PAGE_SIZE !== 0) fail('EINVAL');
  const [rights, isShared] = [rightsOf(protection), Boolean(type & MAP.SHARED)];
  const open = flags & MAP.ANONYMOUS ? undefined : descriptors.get(fd);
  if (open && (!open.allows(false) || (isShared && protection & WRITE && !open.allows(true)))) fail('EACCES');
  if (open && open.kind !== S.REGULAR && open.path !== '/dev/zero') fail('ENODEV');
  // As on a system that has set no huge pages aside.
  if (flags & MAP.HUGETLB) fail(open ? 'EINVAL' : 'ENOMEM');
  if (flags & MAP.GROWSDOWN) kernel.warnOnce('MAP_GROWSDOWN is not supported; the mapping keeps its size');

  const isFixed = flags & (MAP.FIXED | MAP.FIXED_NOREPLACE);
  const length = pages(isFixed ? hint : 0, size);
  if (flags & MAP.FIXED_NOREPLACE && !space.isFree(hint, length)) fail('EEXIST');
  requireAddresses(process, length, isFixed ? hint : undefined);
  if (!isShared && rights & WRITE) requireData(process, [length]);
  const file = open?.kind === S.REGULAR ? open : undefined;
  if (file && !Number.isSafeInteger(offset + length)) fail('EOVERFLOW');
  const isVast = memory.isHuge(length) || Boolean(isFixed && hint >= space.limit);
  // A file holds its own pages, so only private copies of them take memory.
  const isLazy = file
    ? isShared || !(rights & WRITE) || isVast
    : rights === 0 || (isVast && (flags & MAP.NORESERVE) !== 0);
  const start = isFixed ? hint : memory.place(length, isLazy && !file, alignDown(hint));
  const add = (kind: Partial<Kind>): void => memory.map(rangeOf(start, start + length, rights, { isLazy, ...kind }));
  const addFile = (source: OpenFile, position: number): void => {
    const mostRights = READ | EXECUTE | (isShared && !source.allows(true) ? 0 : WRITE);
    kernel.files.map(source, { start: position, end: position + length }, isShared, (pages) =>
      add({ file: pages, shift: position - start, isShared, mostRights }),
    );
  };
  if (file) addFile(file, offset);
  else if (isShared) withFile(sharedMemory(process, length), (source) => addFile(source, 0));
  else add({});
  if (flags & MAP.LOCKED) marksOf(memory).set('locked', { start, end: start + length }, true);
  if (isShared && file?.allows(true)) kernel.listenForEnding();
  if (file && rights & EXECUTE)
    kernel.addSymbols(
      memory,
      librarySymbols(process.host.files, file.path, { start, end: start + length }, offset),
      file.path,
    );
  return start;
}

/** Memory that a process shares with its children is a file without a name, as it is in Linux. */
function sharedMemory({ space }: Process, size: number): OpenFile {
  const file = new SparseFile(space.pool, { left: space.limit }, '/dev/zero');
  file.truncate(size);
  return new OpenFile(file, O.RDWR);
}

/** Zeroes the parts of their files that some shared mappings have. */
function punchHoles({ space, user }: Process, parts: readonly Range[]): void {
  if (parts.some(({ isShared }) => !isShared)) fail('EINVAL');
  if (parts.some(({ rights }) => !(rights & WRITE))) fail('EACCES');
  for (const { file, start, end, shift } of parts) {
    if (isSparse(file)) file.punch(start + shift, end + shift);
    else
      for (let at = start; at < end && space.allows(at, 1, WRITE); at += PAGE_SIZE)
        user.write(at, new Uint8Array(PAGE_SIZE));
  }
}

/** Touches pages as the program would. */
function populate({ space }: Process, parts: readonly Range[], access: number): void {
  if (parts.some(({ rights }) => !(rights & access))) fail('EINVAL');
  for (const { start, end } of parts) {
    for (let page = start; page < end; page += PAGE_SIZE) {
      if (!space.allows(page, 1, access)) fail('EFAULT');
      const byte = space.read(page, 1);
      if (access === WRITE) space.write(page, byte);
    }
  }
}

function advise(process: Process, address: number, size: number, advice: number): void {
  if (advice < 0 || advice > MADV.LAST || (advice > MADV.DONTNEED && advice < 8)) fail('EINVAL');
  const parts = mappedParts(process, address, size);
  const span = { start: address, end: address + alignUp(size) };
  if (advice === MADV.WIPEONFORK && parts.some(({ file }) => file)) fail('EINVAL');
  if (advice === MADV.WIPEONFORK || advice === MADV.KEEPONFORK)
    marksOf(process.memory).set('wiped', span, advice === MADV.WIPEONFORK);
  if (advice === MADV.DONTFORK || advice === MADV.DOFORK)
    marksOf(process.memory).set('unforked', span, advice === MADV.DONTFORK);
  if (advice === MADV.DONTNEED && process.memory.marks?.bytesIn('locked', span)) fail('EINVAL');
  if (advice === MADV.DONTNEED || advice === MADV.DONTNEED_LOCKED)
    process.space.discard(address, address + alignUp(size));
  if (advice === MADV.REMOVE) punchHoles(process, parts);
  if (advice === MADV.POPULATE_READ || advice === MADV.POPULATE_WRITE)
    populate(process, parts, advice === MADV.POPULATE_READ ? READ : WRITE);
}

function protect(process: Process, address: number, size: number, protection: number): void {
  const { memory, space, start: program } = process;
  if (protection & ~KNOWN_PROTECTION) fail('EINVAL');
  const end = address + pages(address, size);
  if (end === address) return;
  // Only the first stack grows down, and all of it is mapped from the start.
  const isInStack = address >= program.stack.start && address < program.stack.end;
  const start = protection & PROT_GROWSDOWN ? (isInStack ? program.stack.start : fail('EINVAL')) : address;
  const isNewData = ({ isShared, rights }: Range): boolean => !isShared && !(rights & WRITE);
  if (protection & WRITE) requireData(process, space.ranges.within(start, end).filter(isNewData).map(sizeOf));
  memory.protect(start, end, rightsOf(protection));
}

function synchronize(process: Process, address: number, size: number, flags: number): void {
  if (flags > 7 || (flags & MS.ASYNC && flags & MS.SYNC)) fail('EINVAL');
  for (const { file, isShared, start, end, shift } of mappedParts(process, address, size)) {
    if (!isShared || !(file instanceof CachedFile)) continue;
    if (!file.store(start + shift, end + shift)) fail('EIO');
    file.refresh(start + shift, end + shift);
    if (flags & MS.SYNC) file.flush();
  }
}

function remap(process: Process, from: number, oldBytes: number, bytes: number, flags: number, target: number): number {
  const { memory, space } = process;
  const [oldSize, size] = [pages(from, oldBytes), pages(0, bytes)];
  if (flags & 4) process.refuse('MREMAP_DONTUNMAP', 'EINVAL');
  if (size === 0 || flags > 3 || flags === MREMAP.FIXED) fail('EINVAL');
  if (!space.isMapped(from, Math.max(oldSize, 1))) fail('EFAULT');
  // With no old size, it makes a second view of shared pages.
  const { isShared, rights } = space.ranges.at(from) as Range;
  if (oldSize === 0 && !isShared) fail('EINVAL');
  requireAddresses(process, size - oldSize);
  if (!isShared && rights & WRITE) requireData(process, [size - oldSize]);
  let to = from;
  if (flags & MREMAP.FIXED) {
    if (target % PAGE_SIZE !== 0 || (target < from + oldSize && from < target + pages(target, size))) fail('EINVAL');
    to = target;
  } else if (size > oldSize && (from + size > ADDRESS_LIMIT || !space.isFree(from + oldSize, size - oldSize))) {
    to = flags & MREMAP.MAYMOVE ? memory.place(size, false) : fail('ENOMEM');
  }
  const move = (): void => memory.remap(from, oldSize, to, size);
  if (memory.marks) memory.marks.carry({ start: from, end: from + oldSize }, { start: to, end: to + size }, move);
  else move();
  return to;
}

/** A page of a file is resident if any process has it, and a locked page always is. */
function residence(process: Process, address: number, size: number, vector: number): void {
  const { memory, space, user } = process;
  const parts = mappedParts(process, address, size);
  const count = alignUp(size) / PAGE_SIZE;
  user.require(vector, count, 'write');
  const bytes = new Uint8Array(count);
  const has = (backing: Range['file'], at: number): boolean =>
    backing !== undefined && (backing.isPresent(at) || backing.owns(at));
  const isLocked = (start: number): boolean => Boolean(memory.marks?.bytesIn('locked', { start, end: start + 1 }));
  for (const { start, end, file, shift } of parts) {
    for (let page = start; page < end; page += PAGE_SIZE)
      bytes[(page - address) / PAGE_SIZE] = Number(
        has(space.own, page) || has(file, page + shift) || space.usage.hasBorrowed(page) || isLocked(page),
      );
  }
  user.write(vector, bytes);
}

export const MEMORY_CALLS: Syscalls = {
  brk: syscall('z', (process, address) =>
    process.memory.setBreak(address, Math.min(process.addressRoom, dataRoom(process))),
  ),
  mmap: syscall('pzuuil', map),
  mremap: syscall('pzzup', remap),
  munmap: syscall('pz', ({ memory }, address, size) =>
    memory.unmap(address, size === 0 || address + size > ADDRESS_LIMIT ? fail('EINVAL') : pages(address, size)),
  ),
  mprotect: syscall('pzu', protect),
  madvise: syscall('pzi', advise),
  msync: syscall('pzu', synchronize),
  mincore: syscall('pzp', residence),
  // As on a kernel built without NUMA.
  mbind: failsWith('ENOSYS'),
  get_mempolicy: failsWith('ENOSYS'),
  set_mempolicy: failsWith('ENOSYS'),
};
