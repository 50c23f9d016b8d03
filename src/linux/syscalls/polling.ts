import { now } from '../../core/clock.js';
import { timeFields } from '../clock.js';
import { attempt, fail } from '../errno.js';
import { OpenFile } from '../files/descriptors.js';
import { Epoll } from '../files/epoll.js';
import { O, POLL } from '../host.js';
import type { Process } from '../process.js';
import { Wait } from '../threads.js';
import type { WaitQueue } from '../wait-queue.js';
import { blockForCall } from './signals.js';
import { holding, type Result, type Syscalls, syscall } from './syscall.js';

const EPOLL_CTL = { ADD: 1, DELETE: 2, MODIFY: 3 } as const;
const EPOLL_EVENT_BYTES = 16;

interface Scan {
  readonly fds: readonly number[];
  readonly queues?: () => readonly WaitQueue[];
  /** Counts the files that are ready. It writes its findings when it counts any, or is told that time is up. */
  readonly scan: (isLast: boolean) => number;
  /** In milliseconds, and where what is left of it goes. */
  readonly timeout: number;
  readonly timeoutAt?: number;
}

/** Waits until a file is ready, with the set of signals at an address blocked meanwhile. */
function waitFor(
  process: Process,
  { fds, queues, scan, timeout, timeoutAt }: Scan,
  maskAt: number,
  maskSize: number,
): Result {
  const { descriptors, user } = process;
  const deadline = now() + timeout;
  const ending = <Value>(result: Value): Value => {
    if (timeoutAt && timeout > 0) attempt(() => user.put(timeoutAt, ...timeFields(deadline - now())));
    return result;
  };
  const poll = (): number | undefined => {
    const count = scan(false);
    return count > 0 ? ending(count) : undefined;
  };
  const allQueues = (): WaitQueue[] => fds.flatMap((fd) => descriptors.find(fd)?.queues() ?? []);
  if (maskAt) blockForCall(process, maskAt, maskSize);
  if (timeout === 0 && !maskAt) return scan(true);
  const options = {
    deadline,
    onDeadline: () => ending(scan(true)),
    onInterrupt: () => ending(undefined),
    queues: queues ?? allQueues,
    awaitsSignal: fds.length === 0,
  };
  return poll() ?? new Wait(fds.length > 0 ? `descriptors ${fds.join(', ')}` : 'a signal', poll, options);
}

const timeoutFrom = ({ user }: Process, address: number): number => (address ? user.duration(address) : Infinity);

function poll(process: Process, address: number, count: number, timeoutAt: number, ...mask: [number, number]): Result {
  const { descriptors, user } = process;
  if (count > descriptors.limit()) fail('EINVAL');
  const table = user.view(address, 8 * count);
  const fds = Array.from({ length: count }, (_, index) => table.getInt32(8 * index, true));
  const scan = (isLast: boolean): number => {
    const results = fds.map((fd, index) =>
      fd < 0 ? 0 : (descriptors.find(fd)?.events(table.getUint16(8 * index + 4, true)) ?? POLL.NVAL),
    );
    const total = results.filter(Boolean).length;
    if (total > 0 || isLast)
      for (const [index, found] of results.entries()) user.put(address + 8 * index + 6, [2, found]);
    return total;
  };
  return waitFor(process, { fds, scan, timeout: timeoutFrom(process, timeoutAt), timeoutAt }, ...mask);
}

/** For the sets of reading, writing and exceptions: what is asked of a file, and which of its answers count. */
const SELECTED = [
  [POLL.IN, POLL.IN | POLL.HUP | POLL.ERR],
  [POLL.OUT, POLL.OUT | POLL.ERR],
  [0, 0],
];

function select(
  process: Process,
  count: number,
  reads: number,
  writes: number,
  errors: number,
  timeoutAt: number,
  maskPair: number,
): Result {
  const { descriptors, user } = process;
  if (count < 0) fail('EINVAL');
  const candidates = Array.from({ length: Math.min(count, descriptors.limit()) }, (_, fd) => fd);
  const size = 8 * Math.ceil(candidates.length / 64);
  const sets = [reads, writes, errors].map((address) => {
    const bits = address ? user.read(address, size) : [];
    const fds = candidates.filter((fd) => (bits[fd >> 3] >> (fd & 7)) & 1);
    return { address, members: fds.map((fd) => ({ fd, open: descriptors.get(fd) })) };
  });
  const scan = (isLast: boolean): number => {
    const ready = sets.map(({ members }, kind) => {
      const [wanted, counted] = SELECTED[kind];
      return members.filter(({ fd, open }) => wanted && descriptors.find(fd) === open && open.events(wanted) & counted);
    });
    const total = ready.flat().length;
    for (const [kind, { address }] of sets.entries()) {
      const bits = new Uint8Array(size);
      for (const { fd } of ready[kind]) bits[fd >> 3] |= 1 << (fd & 7);
      if (address && (total > 0 || isLast)) user.write(address, bits);
    }
    return total;
  };
  const fds = sets.flatMap(({ members }) => members.map(({ fd }) => fd));
  const [maskAt, maskSize] = [0, 8].map((offset) => (maskPair ? Number(user.long(maskPair + offset)) : 0));
  return waitFor(process, { fds, scan, timeout: timeoutFrom(process, timeoutAt), timeoutAt }, maskAt, maskSize);
}

function epollAt({ descriptors }: Process, fd: number): Epoll {
  const { file } = descriptors.get(fd);
  return file instanceof Epoll ? file : fail('EINVAL');
}

function controlEpoll(process: Process, epollFd: number, operation: number, fd: number, address: number): void {
  const { descriptors, user } = process;
  const open = descriptors.get(fd);
  const epoll = epollAt(process, epollFd);
  if (open.isSeekable || !open.file.poll) fail('EPERM');
  if (open.file === epoll || operation < EPOLL_CTL.ADD || operation > EPOLL_CTL.MODIFY) fail('EINVAL');
  if (epoll.has(fd, open) === (operation === EPOLL_CTL.ADD)) fail(operation === EPOLL_CTL.ADD ? 'EEXIST' : 'ENOENT');
  const interest = operation !== EPOLL_CTL.DELETE && {
    fd,
    open,
    events: user.int(address),
    data: user.long(address + 8),
  };
  epoll.remove(fd, open);
  if (interest) epoll.add(interest);
}

function waitForEpoll(
  process: Process,
  fd: number,
  address: number,
  most: number,
  timeout: number,
  ...mask: [number, number]
): Result {
  const epoll = epollAt(process, fd);
  if (most <= 0) fail('EINVAL');
  process.user.require(address, EPOLL_EVENT_BYTES, 'write');
  const open = process.descriptors.get(fd);
  // Timers that are due count now, though the slice has not ended.
  process.kernel.agenda.runDue(now());
  const scan = (): number => {
    open.transfers++;
    const ready = epoll.take(most);
    if (ready.length > 0) process.user.put(address, ...ready.flatMap(({ events, data }) => [events, data]));
    return ready.length;
  };
  return holding([open], waitFor(process, { fds: [fd], queues: () => epoll.queues(), scan, timeout }, ...mask));
}

export const POLLING_CALLS: Syscalls = {
  ppoll: syscall('puppz', poll),
  pselect6: syscall('ippppp', select),
  epoll_create1: syscall('u', ({ descriptors }, flags) =>
    flags & ~O.CLOEXEC
      ? fail('EINVAL')
      : descriptors.add(new OpenFile(new Epoll(), O.RDWR, 'anon_inode:[eventpoll]'), flags),
  ),
  epoll_ctl: syscall('iiip', controlEpoll),
  epoll_pwait: syscall('ipiipz', (process, fd, address, most, timeout, ...mask) =>
    waitForEpoll(process, fd, address, most, timeout < 0 ? Infinity : timeout, ...mask),
  ),
  epoll_pwait2: syscall('ipippz', (process, fd, address, most, timeoutAt, ...mask) =>
    waitForEpoll(process, fd, address, most, timeoutFrom(process, timeoutAt), ...mask),
  ),
};
