import { MAX_VL } from '../../core/layout.js';
import { bytesOf } from '../byte-string.js';
import { now } from '../clock.js';
import { fail } from '../errno.js';
import { MAX_DESCRIPTORS } from '../files/descriptors.js';
import type { Process } from '../process.js';
import { STACK_BYTES } from '../start.js';
import { failsWith, outOfScope, type Syscall, type Syscalls, succeeds, syscall } from './syscall.js';

const PR = {
  SET_NAME: 15,
  GET_NAME: 16,
  SVE_SET_VL: 50,
  SVE_GET_VL: 51,
  SET_TAGGED_ADDR_CTRL: 55,
  GET_TAGGED_ADDR_CTRL: 56,
} as const;
const SVE_VL_INHERIT = 1 << 17;
const SVE_SET_VL_ONEXEC = 1 << 18;
const LARGEST_VL_REQUEST = 8192;
const NAME_BYTES = 16;
const RLIMIT = { STACK: 3, CORE: 4, NOFILE: 7, COUNT: 16 } as const;
const UNLIMITED = -1n;
const DEFAULT_LIMITS: Readonly<Record<number, number>> = {
  [RLIMIT.STACK]: STACK_BYTES,
  [RLIMIT.CORE]: 0,
  [RLIMIT.NOFILE]: MAX_DESCRIPTORS,
};
const MAX_RANDOM_BYTES = 1 << 25;

/** Linux picks the longest supported length that is no longer than the one asked for. */
function setVectorLength(process: Process, request: number): number {
  const bytes = request & 0xffff;
  const isValid = request - bytes === (request & (SVE_VL_INHERIT | SVE_SET_VL_ONEXEC));
  if (!isValid || bytes === 0 || bytes % 16 !== 0 || bytes > LARGEST_VL_REQUEST) fail('EINVAL');
  const vl =
    process.command.vectorLengths?.findLast((length, index) => index === 0 || length <= 8 * bytes) ??
    Math.min(8 * bytes, MAX_VL);
  if (!(request & SVE_SET_VL_ONEXEC)) process.machine.runner.setVectorLength(vl);
  return vl / 8;
}

function processControl(process: Process, option: number, argument: number): number {
  const { cpu, threads, user } = process;
  const hasSve = cpu.features.has('sve');
  switch (option) {
    case PR.SVE_GET_VL:
      return hasSve ? cpu.vl / 8 : fail('EINVAL');
    case PR.SVE_SET_VL:
      return hasSve ? setVectorLength(process, argument) : fail('EINVAL');
    case PR.SET_NAME:
      threads.current.name = user.string(argument);
      return 0;
    case PR.GET_NAME:
      user.write(argument, bytesOf(threads.current.name.slice(0, NAME_BYTES - 1).padEnd(NAME_BYTES, '\0')));
      return 0;
    // System calls always take tagged pointers.
    case PR.SET_TAGGED_ADDR_CTRL:
      return argument <= 1 ? 0 : fail('EINVAL');
    case PR.GET_TAGGED_ADDR_CTRL:
      return 1;
    default:
      return fail('EINVAL');
  }
}

/** Limits are remembered, not enforced. */
function exchangeLimit({ limits, user }: Process, resource: number, address: number, oldAddress: number): void {
  if (resource >= RLIMIT.COUNT) fail('EINVAL');
  const old = limits.get(resource) ?? [BigInt(DEFAULT_LIMITS[resource] ?? UNLIMITED), UNLIMITED];
  if (address) limits.set(resource, [user.long(address), user.long(address + 8)]);
  if (oldAddress) user.put(oldAddress, ...old);
}

const identity = (name: 'pid' | 'parentPid' | 'uid' | 'gid'): Syscall => syscall('', ({ host }) => host[name]);

const threeIdentities = (name: 'uid' | 'gid'): Syscall =>
  syscall('ppp', ({ host, user }, ...addresses) => {
    for (const address of addresses) user.put(address, [4, host[name]]);
  });

/** An id can only be set to what it is. */
const keepsIdentity = (name: 'uid' | 'gid', signature: 'i' | 'ii' | 'iii'): Syscall =>
  syscall(signature, ({ host }, ...ids) => (ids.every((id) => id === -1 || id === host[name]) ? 0 : fail('EPERM')));

const all = (names: string, call: Syscall): Syscalls =>
  Object.fromEntries(names.split(' ').map((name) => [name, call]));

export const SYSTEM_CALLS: Syscalls = {
  prctl: syscall('ip', processControl),
  uname: syscall('p', ({ host, user, command }, address) => {
    const fields = ['Linux', host.name(), command.release ?? '6.1.0', '#1 SMP svejit', 'aarch64', '(none)'];
    user.write(address, bytesOf(fields.map((field) => field.slice(0, 64).padEnd(65, '\0')).join('')));
  }),
  sysinfo: syscall('p', ({ cpu: { memory }, user }, address) =>
    user.put(
      address,
      Math.floor(now() / 1000),
      [24, 0],
      memory.limit,
      memory.layout.spareBytes,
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
  prlimit64: syscall('iupp', (process, pid, ...rest) =>
    pid === 0 || pid === process.host.pid ? exchangeLimit(process, ...rest) : fail('ESRCH'),
  ),
  getrlimit: syscall('up', (process, resource, address) => exchangeLimit(process, resource, 0, address)),
  setrlimit: syscall('up', (process, resource, address) => exchangeLimit(process, resource, address, 0)),
  // The kernel's form of a niceness of 0.
  getpriority: syscall('', () => 20),
  getppid: identity('parentPid'),
  getresuid: threeIdentities('uid'),
  getresgid: threeIdentities('gid'),
  setuid: keepsIdentity('uid', 'i'),
  setgid: keepsIdentity('gid', 'i'),
  setreuid: keepsIdentity('uid', 'ii'),
  setregid: keepsIdentity('gid', 'ii'),
  setresuid: keepsIdentity('uid', 'iii'),
  setresgid: keepsIdentity('gid', 'iii'),
  ...all('getpid getpgid getsid', identity('pid')),
  ...all('getuid geteuid', identity('uid')),
  ...all('getgid getegid', identity('gid')),
  ...all('getgroups setpgid setpriority personality sync', succeeds),
  ...all(
    'getxattr lgetxattr fgetxattr setxattr lsetxattr fsetxattr listxattr llistxattr flistxattr',
    failsWith('ENOTSUP'),
  ),
  ...all('removexattr lremovexattr fremovexattr', failsWith('ENOTSUP')),
  // The C library looks for its name cache on a local socket, and does well without it.
  socket: syscall('i', (process, family) =>
    family === 1 ? fail('EAFNOSUPPORT') : process.refuse('opening a socket', 'EAFNOSUPPORT'),
  ),
  socketpair: outOfScope('opening a socket', 'EAFNOSUPPORT'),
  ...all(
    'bind listen accept accept4 connect getsockname getpeername sendto recvfrom setsockopt getsockopt shutdown sendmsg recvmsg',
    syscall('i', ({ descriptors }, fd) => descriptors.get(fd) && fail('ENOTSOCK')),
  ),
};
