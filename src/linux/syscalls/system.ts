import { now } from '../../core/clock.js';
import { bytesOf } from '../byte-string.js';
import { limitCpuTime } from '../cpu-limit.js';
import { fail } from '../errno.js';
import { O } from '../host.js';
import { RLIMIT } from '../limits.js';
import type { Process } from '../process.js';
import { processControl } from './process-control.js';
import { all, failsWith, processAt, type Syscall, type Syscalls, syscall } from './syscall.js';

const UNLIMITED = 2n ** 64n - 1n;
const MAX_RANDOM_BYTES = 1 << 25;

function exchangeLimit(
  { user }: Process,
  target: Process,
  resource: number,
  address: number,
  oldAddress: number,
): void {
  if (resource >= RLIMIT.COUNT) fail('EINVAL');
  const [soft, hard, exact] = target.limits.get(resource);
  if (address) {
    const given = [0, 8].map((offset) => BigInt.asUintN(64, user.long(address + offset)));
    const [newSoft, newHard] = given.map((value) => (value === UNLIMITED ? Infinity : Number(value)));
    target.limits.set(resource, [newSoft, newHard, given]);
    if (resource === RLIMIT.CPU && !target.outcome) limitCpuTime(target);
  }
  if (oldAddress)
    user.put(oldAddress, ...(exact ?? [soft, hard].map((value) => (value >= 2 ** 64 ? UNLIMITED : value))));
}

const identity = (name: 'uid' | 'gid'): Syscall => syscall('', ({ host }) => host[name]);

const threeIdentities = (name: 'uid' | 'gid'): Syscall =>
  syscall('ppp', ({ host, user }, ...addresses) => {
    for (const address of addresses) user.put(address, [4, host[name]]);
  });

const refuseIdentity = (process: Process): never =>
  process.host.uid === 0 ? process.refuse('changing the user or the groups', 'EPERM') : fail('EPERM');

/** An id can only be set to what it is. */
const keepsIdentity = (name: 'uid' | 'gid', signature: 'i' | 'ii' | 'iii'): Syscall =>
  syscall(signature, (process, ...ids) =>
    ids.every((id) => id === -1 || id === process.host[name]) ? 0 : refuseIdentity(process),
  );

export const SYSTEM_CALLS: Syscalls = {
  prctl: syscall('ip', processControl),
  uname: syscall('p', ({ host, user, command }, address) => {
    const fields = ['Linux', host.name(), command.release ?? '6.1.0', '#1 SMP svejit', 'aarch64', '(none)'];
    user.write(address, bytesOf(fields.map((field) => field.slice(0, 64).padEnd(65, '\0')).join('')));
  }),
  sysinfo: syscall('p', ({ space, user, host }, address) =>
    user.put(
      address,
      Math.floor((host.startedAt + now()) / 1000),
      [24, 0],
      space.limit,
      space.usage.room,
      [32, 0],
      1,
      [16, 0],
      1,
    ),
  ),
  getrandom: syscall('pzu', ({ host, user }, address, wanted, flags) => {
    if (flags > 7) fail('EINVAL');
    const size = Math.min(wanted, MAX_RANDOM_BYTES);
    user.require(address, size, 'write');
    const bytes = new Uint8Array(size);
    host.fillRandom(bytes);
    user.write(address, bytes);
    return size;
  }),
  prlimit64: syscall('iupp', (process, pid, ...rest) => exchangeLimit(process, processAt(process, pid), ...rest)),
  getrlimit: syscall('up', (process, resource, address) => exchangeLimit(process, process, resource, 0, address)),
  setrlimit: syscall('up', (process, resource, address) => exchangeLimit(process, process, resource, address, 0)),
  getresuid: threeIdentities('uid'),
  getresgid: threeIdentities('gid'),
  setuid: keepsIdentity('uid', 'i'),
  setgid: keepsIdentity('gid', 'i'),
  setreuid: keepsIdentity('uid', 'ii'),
  setregid: keepsIdentity('gid', 'ii'),
  setresuid: keepsIdentity('uid', 'iii'),
  setresgid: keepsIdentity('gid', 'iii'),
  setgroups: syscall('', refuseIdentity),
  ...all('getuid geteuid', identity('uid')),
  ...all('getgid getegid', identity('gid')),
  getgroups: syscall('ip', ({ host, user }, room, address) => {
    const groups = host.groups?.() ?? [];
    if (room !== 0 && room < groups.length) fail('EINVAL');
    if (room > 0 && groups.length > 0) user.put(address, ...groups.map((id) => [4, id] as const));
    return groups.length;
  }),
  // The C library looks for its name cache on a local socket with just these flags, and does well without it.
  socket: syscall('iu', (process, family, type) =>
    family === 1 && type === (1 | O.CLOEXEC | O.NONBLOCK)
      ? fail('EAFNOSUPPORT')
      : process.refuse('opening a socket', 'EAFNOSUPPORT'),
  ),
  ...all(
    'getxattr lgetxattr fgetxattr setxattr lsetxattr fsetxattr listxattr llistxattr flistxattr',
    failsWith('ENOTSUP'),
  ),
  ...all('removexattr lremovexattr fremovexattr', failsWith('ENOTSUP')),
};
