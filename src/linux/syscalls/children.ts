import { untagged } from '../../core/addresses.js';
import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { execute } from '../exec.js';
import { openFile, withFile } from '../files/opening.js';
import { AT_FDCWD } from '../files/paths.js';
import { O } from '../host.js';
import { RLIMIT } from '../limits.js';
import { NO_RESULT, type Process } from '../process.js';
import { CLD, INFO_BYTES, infoFields, SIG, type SignalInfo } from '../signals/numbers.js';
import { Wait } from '../threads.js';
import { AT } from './status.js';
import { processAt, type Result, type Syscalls, syscall } from './syscall.js';
import { usageFields } from './time.js';

const WAIT = {
  NOHANG: 1,
  STOPPED: 2,
  EXITED: 4,
  CONTINUED: 8,
  NOWAIT: 0x1000000,
  ALL: 1 << 30,
  CLONE: 1 << 31,
  THREADS: 0xe0000000,
} as const;
const MAX_ARGUMENT_BYTES = 128 << 10;
const MAX_ARGUMENTS_BYTES = 2 << 20;

function executeAt(process: Process, fd: number, path: ByteString, argsAt: number, environmentAt: number): number {
  const { user } = process;
  let room = Math.min(Math.max(process.limits.get(RLIMIT.STACK)[0] / 4, MAX_ARGUMENT_BYTES), MAX_ARGUMENTS_BYTES);
  const strings = (list: number): ByteString[] => {
    const texts: ByteString[] = [];
    for (let at = list; at && user.long(at) !== 0n; at += 8) {
      const text =
        attempt(() => user.string(untagged(user.long(at)), MAX_ARGUMENT_BYTES), 'ENAMETOOLONG') ?? fail('E2BIG');
      room -= text.length + 9;
      texts.push(room < 0 ? fail('E2BIG') : text);
    }
    return texts;
  };
  const args = strings(argsAt);
  execute(process, fd, { path, args: args.length > 0 ? args : [''], environment: strings(environmentAt) });
  return NO_RESULT;
}

/** Waits for news of a child that passes a test. `report` gives the call's result, with no news if there is none yet. */
function waitForChild(
  process: Process,
  isWanted: (child: Process) => boolean,
  options: number,
  usageAt: number,
  report: (news?: SignalInfo) => number,
): Result {
  const optionFor = (code: number): number =>
    code === CLD.STOPPED ? WAIT.STOPPED : code === CLD.CONTINUED ? WAIT.CONTINUED : WAIT.EXITED;
  const isOfKind = ({ endSignal }: Process): boolean =>
    Boolean(options & WAIT.ALL) || (endSignal !== SIG.CHLD) === Boolean(options & WAIT.CLONE);
  const poll = (): number | undefined => {
    const children = process.children
      .filter((child) => isWanted(child) && isOfKind(child))
      .sort((a, b) => a.pid - b.pid);
    const child = children.find(({ news }) => news && options & optionFor(news.code));
    if (!child) return children.length === 0 ? fail('ECHILD') : options & WAIT.NOHANG ? report() : undefined;
    const { news } = child;
    const time = child.cpuTime + child.childrenTime;
    const peak = Math.max(child.peakResident, child.childrenPeak);
    if (!(options & WAIT.NOWAIT)) {
      child.news = undefined;
      if (child.outcome && process.family.delete(child.pid)) {
        process.childrenTime += time;
        process.childrenPeak = Math.max(process.childrenPeak, peak);
      }
    }
    if (usageAt) process.user.put(usageAt, ...usageFields(time, peak));
    return report(news);
  };
  return poll() ?? new Wait('a child', poll, { restarts: true, queues: () => [process.queue] });
}

/** The status word of `wait`. */
function statusWord({ code, value }: SignalInfo): number {
  if (code === CLD.CONTINUED) return 0xffff;
  return code === CLD.KILLED ? Number(value) : (Number(value) << 8) | (code === CLD.STOPPED ? 0x7f : 0);
}

function waitForPid(process: Process, pid: number, statusAt: number, options: number, usageAt: number): Result {
  if (options & ~(WAIT.NOHANG | WAIT.STOPPED | WAIT.CONTINUED | WAIT.THREADS)) fail('EINVAL');
  const group = -pid || process.group;
  const isWanted = (child: Process): boolean => pid === -1 || (pid > 0 ? child.pid === pid : child.group === group);
  return waitForChild(process, isWanted, options | WAIT.EXITED, usageAt, (news) => {
    if (news && statusAt) process.user.put(statusAt, [4, statusWord(news)]);
    return news?.pid ?? 0;
  });
}

function waitForId(
  process: Process,
  kind: number,
  id: number,
  infoAt: number,
  options: number,
  usageAt: number,
): Result {
  const events = WAIT.EXITED | WAIT.STOPPED | WAIT.CONTINUED;
  if (kind > 2 || !(options & events) || options & ~(events | WAIT.NOHANG | WAIT.NOWAIT | WAIT.THREADS)) fail('EINVAL');
  const group = id || process.group;
  const isWanted = (child: Process): boolean => kind === 0 || (kind === 1 ? child.pid === id : child.group === group);
  return waitForChild(process, isWanted, options, usageAt, (news) =>
    infoAt ? process.user.put(infoAt, ...(news ? infoFields(news) : [[INFO_BYTES, 0] as const])) : 0,
  );
}

function setGroup(process: Process, pid: number, wanted: number): void {
  const target = processAt(process, pid);
  const group = wanted < 0 ? fail('EINVAL') : wanted || target.pid;
  if (target !== process && target.parent !== process) fail('ESRCH');
  if (target !== process && target.hasExecuted) fail('EACCES');
  const exists = [...process.family.values()].some((it) => it.group === group && it.session === process.session);
  const leadsSession = target.session === target.pid && !target.isFirst;
  if (target.session !== process.session || leadsSession || (group !== target.pid && !exists)) fail('EPERM');
  target.group = group;
}

export const CHILD_CALLS: Syscalls = {
  execve: syscall('spp', (process, ...args) => executeAt(process, AT_FDCWD, ...args)),
  execveat: syscall('isppu', (process, fd, name, args, environment, flags) => {
    if (flags & ~(AT.EMPTY_PATH | AT.SYMLINK_NOFOLLOW)) fail('EINVAL');
    if (flags & AT.SYMLINK_NOFOLLOW && name)
      withFile(openFile(process, fd, name, O.RDONLY | O.NONBLOCK | O.NOFOLLOW), () => {});
    const isItself = name === '' && flags & AT.EMPTY_PATH && process.descriptors.get(fd);
    return executeAt(process, isItself ? AT_FDCWD : fd, isItself ? `/dev/fd/${fd}` : name, args, environment);
  }),
  wait4: syscall('ipup', waitForPid),
  waitid: syscall('uipup', waitForId),
  getpgid: syscall('i', (process, pid) => processAt(process, pid).group),
  getsid: syscall('i', (process, pid) => processAt(process, pid).session),
  setpgid: syscall('ii', setGroup),
  setsid: syscall('', (process) => {
    if (process.group === process.pid && !process.isFirst) fail('EPERM');
    process.group = process.session = process.pid;
    return process.pid;
  }),
};
