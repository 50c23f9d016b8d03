import { now } from '../../core/clock.js';
import { MAX_VL } from '../../core/layout.js';
import { bytesOf } from '../byte-string.js';
import { fail } from '../errno.js';
import { type Limit, RLIMIT } from '../limits.js';
import type { Process } from '../process.js';
import { MAX_SIGNAL } from '../signals/numbers.js';
import { all, failsWith, type Syscall, type Syscalls, succeeds, syscall } from './syscall.js';

const PR = {
  SET_PDEATHSIG: 1,
  GET_PDEATHSIG: 2,
  GET_DUMPABLE: 3,
  SET_DUMPABLE: 4,
  SET_NAME: 15,
  GET_NAME: 16,
  SET_CHILD_SUBREAPER: 36,
  GET_CHILD_SUBREAPER: 37,
  SVE_SET_VL: 50,
  SVE_GET_VL: 51,
  SET_TAGGED_ADDR_CTRL: 55,
  GET_TAGGED_ADDR_CTRL: 56,
} as const;
const SVE_VL_INHERIT = 1 << 17;
const SVE_SET_VL_ONEXEC = 1 << 18;
const LARGEST_VL_REQUEST = 8192;
const NAME_BYTES = 16;
const UNLIMITED = 2n ** 64n - 1n;
const MAX_RANDOM_BYTES = 1 << 25;

/** Linux picks the longest supported length that is no longer than the one asked for. */
function setVectorLength(process: Process, request: number): number {
  const bytes = request & 0xffff;
  const isValid = request - bytes === (request & (SVE_VL_INHERIT | SVE_SET_VL_ONEXEC));
  if (!isValid || bytes === 0 || bytes % 16 !== 0 || bytes > LARGEST_VL_REQUEST) fail('EINVAL');
  const vl =
    process.command.vectorLengths?.findLast((length, index) => index === 0 || length <= 8 * bytes) ??
    Math.min(8 * bytes, MAX_VL);
  const thread = process.threads.current;
  thread.inheritsVl = (request & SVE_VL_INHERIT) !== 0;
  thread.vlOnExec = request > bytes ? vl : undefined;
  if (!(request & SVE_SET_VL_ONEXEC)) process.machine.runner.setVectorLength(vl);
  return vl / 8 + (request & SVE_VL_INHERIT);
}

function processControl(process: Process, option: number, argument: number): number {
  const { cpu, threads, user } = process;
  const hasSve = cpu.features.has('sve');
  switch (option) {
    case PR.SVE_GET_VL:
      return hasSve ? cpu.vl / 8 + (threads.current.inheritsVl ? SVE_VL_INHERIT : 0) : fail('EINVAL');
    case PR.SVE_SET_VL:
      return hasSve ? setVectorLength(process, argument) : fail('EINVAL');
    case PR.SET_PDEATHSIG:
      process.orphanSignal = argument <= MAX_SIGNAL ? argument : fail('EINVAL');
      return 0;
    case PR.GET_PDEATHSIG:
      return user.put(argument, [4, process.orphanSignal]);
    case PR.SET_CHILD_SUBREAPER:
      process.adoptsOrphans = argument !== 0;
      return 0;
    case PR.GET_CHILD_SUBREAPER:
      return user.put(argument, [4, Number(process.adoptsOrphans)]);
    // No core is ever dumped.
    case PR.GET_DUMPABLE:
      return 1;
    case PR.SET_DUMPABLE:
      return argument <= 1 ? 0 : fail('EINVAL');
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

function exchangeLimit(
  { user }: Process,
  { limits }: Process,
  resource: number,
  address: number,
  oldAddress: number,
): void {
  if (resource >= RLIMIT.COUNT) fail('EINVAL');
  const old = limits.get(resource);
  const read = (at: number): number => (user.long(at) === -1n ? Infinity : Number(BigInt.asUintN(64, user.long(at))));
  const wanted: Limit | undefined = address ? [read(address), read(address + 8)] : undefined;
  if (wanted) limits.set(resource, wanted);
  if (oldAddress) user.put(oldAddress, ...old.map((value) => (value >= 2 ** 64 ? UNLIMITED : value)));
}

const identity = (name: 'uid' | 'gid'): Syscall => syscall('', ({ host }) => host[name]);

const threeIdentities = (name: 'uid' | 'gid'): Syscall =>
  syscall('ppp', ({ host, user }, ...addresses) => {
    for (const address of addresses) user.put(address, [4, host[name]]);
  });

/** An id can only be set to what it is. */
const keepsIdentity = (name: 'uid' | 'gid', signature: 'i' | 'ii' | 'iii'): Syscall =>
  syscall(signature, ({ host }, ...ids) => (ids.every((id) => id === -1 || id === host[name]) ? 0 : fail('EPERM')));

export const SYSTEM_CALLS: Syscalls = {
  prctl: syscall('ip', processControl),
  uname: syscall('p', ({ host, user, command }, address) => {
    const fields = ['Linux', host.name(), command.release ?? '6.1.0', '#1 SMP svejit', 'aarch64', '(none)'];
    user.write(address, bytesOf(fields.map((field) => field.slice(0, 64).padEnd(65, '\0')).join('')));
  }),
  sysinfo: syscall('p', ({ space, user }, address) =>
    user.put(address, Math.floor(now() / 1000), [24, 0], space.limit, space.usage.room, [32, 0], 1, [16, 0], 1),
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
    exchangeLimit(process, pid === 0 ? process : (process.family.get(pid) ?? fail('ESRCH')), ...rest),
  ),
  getrlimit: syscall('up', (process, resource, address) => exchangeLimit(process, process, resource, 0, address)),
  setrlimit: syscall('up', (process, resource, address) => exchangeLimit(process, process, resource, address, 0)),
  // The kernel's form of a niceness of 0.
  getpriority: syscall('', () => 20),
  getresuid: threeIdentities('uid'),
  getresgid: threeIdentities('gid'),
  setuid: keepsIdentity('uid', 'i'),
  setgid: keepsIdentity('gid', 'i'),
  setreuid: keepsIdentity('uid', 'ii'),
  setregid: keepsIdentity('gid', 'ii'),
  setresuid: keepsIdentity('uid', 'iii'),
  setresgid: keepsIdentity('gid', 'iii'),
  setgroups: failsWith('EPERM'),
  ...all('getuid geteuid', identity('uid')),
  ...all('getgid getegid', identity('gid')),
  ...all('getgroups setpriority personality', succeeds),
  ...all(
    'getxattr lgetxattr fgetxattr setxattr lsetxattr fsetxattr listxattr llistxattr flistxattr',
    failsWith('ENOTSUP'),
  ),
  ...all('removexattr lremovexattr fremovexattr', failsWith('ENOTSUP')),
};
