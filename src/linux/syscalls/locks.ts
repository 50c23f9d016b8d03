import { fail } from '../errno.js';
import type { OpenFile } from '../files/descriptors.js';
import { type Lock, Locks } from '../files/locks.js';
import { END_OF_FILE, O } from '../host.js';
import type { Process } from '../process.js';
import { Wait } from '../threads.js';
import { ON_HOST, type WaitQueue } from '../wait-queue.js';
import { holding, type Result, type Syscalls, syscall } from './syscall.js';

const LOCK = { SHARED: 1, EXCLUSIVE: 2, NO_WAIT: 4, UNLOCK: 8 } as const;
const TYPE = { READ: 0, WRITE: 1, UNLOCKED: 2 } as const;
/** The commands that get, set, and set with waiting: for a process's locks, and for an open file's. */
const [PROCESS_COMMANDS, FILE_COMMANDS] = [
  [5, 6, 7],
  [36, 37, 38],
];

function locksOf({ kernel, host }: Process): Locks {
  kernel.locks ??= new Locks(() => host.locks?.());
  return kernel.locks;
}

/** Taking or dropping a lock is when processes expect to see each other's writes to shared mappings. */
function release({ kernel }: Process, open: OpenFile, range: Lock): 0 {
  kernel.files.exchange();
  kernel.locks?.release(open.identity, range);
  return 0;
}

function acquire(process: Process, fd: number, open: OpenFile, lock: Lock, mayWait: boolean): Result {
  const [locks, { files }] = [locksOf(process), process.kernel];
  if (lock.owner === open) open.onRelease = () => locks.releaseAll(open.identity, open);
  let isOutside = false;
  const stopWaiting = (): undefined => void locks.waits.delete(lock.owner);
  const poll = (): number | undefined => {
    stopWaiting();
    if (lock.owner === process && process.descriptors.find(fd) !== open) fail('EBADF');
    // It may replace an exclusive one.
    if (!lock.isExclusive) files.exchange();
    const obstacle = locks.acquire(open.identity, lock);
    if (!obstacle) {
      files.exchange();
      return 0;
    }
    if (!mayWait) fail('EAGAIN');
    isOutside = !('owner' in obstacle);
    if (!('owner' in obstacle) || lock.owner !== process) return undefined;
    if (locks.wouldDeadlock(process, obstacle.owner)) fail('EDEADLK');
    return void locks.waits.set(process, obstacle.owner);
  };
  const queues = (): WaitQueue[] => (isOutside ? [ON_HOST] : locks.queuesOf(open.identity));
  return (
    poll() ??
    holding([open], new Wait(`a lock on descriptor ${fd}`, poll, { onEnd: stopWaiting, restarts: true, queues }))
  );
}

/** Serves the commands of `fcntl` that take a `struct flock`. */
export function recordLock(process: Process, fd: number, command: number, address: number): Result {
  const { user, descriptors } = process;
  const open = descriptors.get(fd);
  const isOfFile = FILE_COMMANDS.includes(command);
  const action = (isOfFile ? FILE_COMMANDS : PROCESS_COMMANDS).indexOf(command);
  if (action < 0) process.refuse(`fcntl command ${command}`, 'EINVAL');
  if (open.flags & O.PATH) fail('EBADF');
  const fields = user.view(address, 32);
  const [type, whence] = [fields.getInt16(0, true), fields.getInt16(2, true)];
  const base =
    whence === 0 ? 0 : whence === 1 ? open.position : whence === 2 ? open.file.status().size : fail('EINVAL');
  const [from, length] = [BigInt(base) + user.long(address + 8), user.long(address + 16)];
  const [start, end] = length < 0n ? [from + length, from] : [from, length === 0n ? END_OF_FILE : from + length];
  if (from >= END_OF_FILE || end > END_OF_FILE) fail('EOVERFLOW');
  if (start < 0n || type < TYPE.READ || type > TYPE.UNLOCKED || (isOfFile && user.int(address + 24) !== 0))
    fail('EINVAL');
  const isExclusive = type === TYPE.WRITE;
  const [owner, pid] = isOfFile ? [open, -1] : [process, process.pid];
  const lock: Lock = {
    family: 'fcntl',
    isExclusive,
    start,
    end,
    owner,
    pid,
    inherited: locksOf(process).outsideOf(open.identity)?.inheritedBy(open.file),
  };
  if (action > 0 && type === TYPE.UNLOCKED) return release(process, open, lock);
  if (action > 0) return open.allows(isExclusive) ? acquire(process, fd, open, lock, action === 2) : fail('EBADF');
  const found = type === TYPE.UNLOCKED ? fail('EINVAL') : locksOf(process).obstacle(open.identity, lock);
  if (!found) return user.put(address, [2, TYPE.UNLOCKED]);
  const size = found.end === END_OF_FILE ? 0 : found.end - found.start;
  return user.put(address, [8, Number(found.isExclusive)], found.start, size, [4, found.pid]);
}

export const LOCK_CALLS: Syscalls = {
  flock: syscall('iu', (process, fd, operation) => {
    const open = process.descriptors.get(fd);
    const kind = operation & ~LOCK.NO_WAIT;
    if (kind !== LOCK.SHARED && kind !== LOCK.EXCLUSIVE && kind !== LOCK.UNLOCK) fail('EINVAL');
    if (open.flags & O.PATH) fail('EBADF');
    const isExclusive = kind === LOCK.EXCLUSIVE;
    const outside = locksOf(process).outsideOf(open.identity);
    const inherited = outside?.inheritedBy(open.file);
    const old = inherited?.find(({ family }) => family === 'flock');
    if (old && (kind === LOCK.UNLOCK || (old.isExclusive && !isExclusive)))
      outside?.weaken(open.file, kind === LOCK.SHARED);
    const lock: Lock = {
      family: 'flock',
      isExclusive,
      start: 0n,
      end: END_OF_FILE,
      owner: open,
      pid: process.pid,
      inherited,
    };
    if (old && kind === LOCK.SHARED) return release(process, open, lock);
    // As in Linux, one that cannot change its lock at once loses the old one, so two that try do not deadlock.
    if (kind === LOCK.UNLOCK || (isExclusive && locksOf(process).obstacle(open.identity, lock)))
      release(process, open, lock);
    return kind === LOCK.UNLOCK ? 0 : acquire(process, fd, open, lock, !(operation & LOCK.NO_WAIT));
  }),
};
