// Node cannot keep pages out of the host's swap, so locks are checked, counted and reported, and do no more.
import { ADDRESS_LIMIT, alignDown, alignUp, type Span, sizeOf } from '../../core/addresses.js';
import { fail } from '../errno.js';
import { RLIMIT } from '../limits.js';
import { marksOf } from '../memory/marks.js';
import type { Process } from '../process.js';
import { type Syscalls, syscall } from './syscall.js';

const MCL = { CURRENT: 1, FUTURE: 2, ALL: 7 } as const;

function mappedPages({ space }: Process, address: number, size: number): Span {
  const span = { start: alignDown(address), end: alignUp(address + size) };
  return span.end <= ADDRESS_LIMIT && space.isMapped(span.start, sizeOf(span)) ? span : fail('ENOMEM');
}

function lock({ memory, host, limits }: Process, spans: readonly Span[]): void {
  const marks = marksOf(memory);
  const limit = host.uid === 0 ? Infinity : limits.get(RLIMIT.MEMLOCK)[0] || fail('EPERM');
  const total = spans.reduce((sum, span) => sum + sizeOf(span) - marks.bytesIn('locked', span), marks.lockedBytes);
  if (total > limit) fail('ENOMEM');
  for (const span of spans) marks.set('locked', span, true);
}

export const MEMORY_LOCK_CALLS: Syscalls = {
  mlock: syscall('pz', (process, ...range) => lock(process, [mappedPages(process, ...range)])),
  mlock2: syscall('pzu', (process, address, size, flags) =>
    flags > 1 ? fail('EINVAL') : lock(process, [mappedPages(process, address, size)]),
  ),
  munlock: syscall('pz', (process, ...range) =>
    marksOf(process.memory).set('locked', mappedPages(process, ...range), false),
  ),
  mlockall: syscall('u', (process, flags) => {
    if (flags > MCL.ALL || !(flags & (MCL.CURRENT | MCL.FUTURE))) fail('EINVAL');
    lock(process, flags & MCL.CURRENT ? process.space.ranges.overlapping() : []);
    marksOf(process.memory).locksNewMappings = (flags & MCL.FUTURE) !== 0;
  }),
  munlockall: syscall('', ({ memory }) => {
    marksOf(memory).set('locked', { start: 0, end: ADDRESS_LIMIT }, false);
    marksOf(memory).locksNewMappings = false;
  }),
};
