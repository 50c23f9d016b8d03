import { untagged } from '../../core/addresses.js';
import { SP, THREAD_POINTER, X_OFFSET } from '../../core/layout.js';
import { saveRegisters } from '../../machine/state/saved-registers.js';
import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { execute } from '../exec.js';
import { AT_FDCWD } from '../files/paths.js';
import { MAX_PROCESSES, MAX_THREADS, RLIMIT } from '../limits.js';
import { NO_RESULT, Process } from '../process.js';
import { CLD, INFO_BYTES, infoFields, type SignalInfo } from '../signals/numbers.js';
import { type Thread, Wait } from '../threads.js';
import { AT } from './status.js';
import { all, failsWith, type Result, type Syscalls, syscall } from './syscall.js';
import { usageFields } from './time.js';

const CLONE = {
  SIGNAL: 0xff,
  VM: 0x100,
  FS: 0x200,
  FILES: 0x400,
  SIGHAND: 0x800,
  PIDFD: 0x1000,
  VFORK: 0x4000,
  PARENT: 0x8000,
  THREAD: 0x10000,
  SETTLS: 0x80000,
  PARENT_SETTID: 0x100000,
  CHILD_CLEARTID: 0x200000,
  CHILD_SETTID: 0x1000000,
  NAMESPACES: 0x7e020000,
} as const;
const WAIT = { NOHANG: 1, STOPPED: 2, EXITED: 4, CONTINUED: 8, NOWAIT: 0x1000000, THREADS: 0xe0000000 } as const;
const MAX_ARGUMENT_BYTES = 128 << 10;
const MAX_ARGUMENTS_BYTES = 2 << 20;

function newProcess(process: Process, thread: Thread, flags: number): Process {
  const { kernel, memory } = process;
  const own = flags & CLONE.VM ? memory : memory.fork();
  if (own === memory) memory.users++;
  const child = new Process(kernel, process.dispatcher, thread, own, process);
  child.endSignal = flags & CLONE.SIGNAL;
  if (flags & CLONE.PARENT) child.parent = process.parent;
  if (!(flags & CLONE.VM) || flags & CLONE.VFORK) thread.signalStack = process.threads.current.signalStack;
  kernel.listenForEnding();
  return child;
}

function clone(
  process: Process,
  flags: number,
  stack: number,
  parentIdAt: number,
  _tls: number,
  childIdAt: number,
): Result {
  const { threads, user, cpu, kernel, family } = process;
  const isThread = (flags & CLONE.THREAD) !== 0;
  if (isThread && !(flags & CLONE.SIGHAND && flags & CLONE.VM)) fail('EINVAL');
  if (flags & CLONE.NAMESPACES) fail('EPERM');
  // Programs try this one, and do without it as on an older kernel.
  if (flags & CLONE.PIDFD || (flags & CLONE.SIGNAL) > 64) fail('EINVAL');
  if (!isThread && flags & (CLONE.FS | CLONE.FILES | CLONE.SIGHAND)) {
    process.refuse('sharing descriptors, a directory or handlers between processes', 'EINVAL');
  }
  const mostProcesses = Math.min(MAX_PROCESSES, process.limits.get(RLIMIT.NPROC)[0]);
  if (isThread ? threads.all.length >= MAX_THREADS : family.size >= mostProcesses) fail('EAGAIN');

  const context = saveRegisters(cpu);
  const x = new BigUint64Array(context.registers.buffer, X_OFFSET, cpu.x.length);
  x[0] = 0n;
  if (stack) x[SP] = BigInt(stack);
  if (flags & CLONE.SETTLS) x[THREAD_POINTER] = cpu.x[3];
  const thread = threads.current.spawn(kernel.newId(), context, cpu.vl);
  if (flags & CLONE.CHILD_CLEARTID) thread.clearIdAt = childIdAt;
  const child = isThread ? void threads.all.push(thread) : newProcess(process, thread, flags);
  if (flags & CLONE.CHILD_SETTID) attempt(() => (child ?? process).user.put(childIdAt, [4, thread.id]));
  if (flags & CLONE.PARENT_SETTID) attempt(() => user.put(parentIdAt, [4, thread.id]));
  kernel.endTurn();
  if (!child || !(flags & CLONE.VFORK)) return thread.id;
  const poll = (): number | undefined => (child.outcome || child.hasExecuted ? child.pid : undefined);
  return new Wait(`process ${child.pid}, which it lent its memory to`, poll, { isUninterruptible: true });
}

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
  const poll = (): number | undefined => {
    const children = process.children.filter(isWanted).sort((a, b) => a.pid - b.pid);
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
  return poll() ?? new Wait('a child', poll, { restarts: true });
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

const processAt = (process: Process, pid: number): Process =>
  pid === 0 ? process : (process.family.get(pid) ?? fail('ESRCH'));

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

export const PROCESS_CALLS: Syscalls = {
  clone: syscall('upppp', clone),
  execve: syscall('spp', (process, ...args) => executeAt(process, AT_FDCWD, ...args)),
  execveat: syscall('isppu', (process, fd, name, args, environment, flags) => {
    const isItself = name === '' && flags & AT.EMPTY_PATH && process.descriptors.get(fd);
    return executeAt(process, isItself ? AT_FDCWD : fd, isItself ? `/dev/fd/${fd}` : name, args, environment);
  }),
  wait4: syscall('ipup', waitForPid),
  waitid: syscall('uipup', waitForId),
  getpid: syscall('', ({ pid }) => pid),
  getppid: syscall('', ({ parentPid }) => parentPid),
  getpgid: syscall('i', (process, pid) => processAt(process, pid).group),
  getsid: syscall('i', (process, pid) => processAt(process, pid).session),
  setpgid: syscall('ii', setGroup),
  setsid: syscall('', (process) => {
    if (process.group === process.pid && !process.isFirst) fail('EPERM');
    process.group = process.session = process.pid;
    return process.pid;
  }),
  // Programs try these, and do without them as on an older kernel.
  ...all('pidfd_open pidfd_send_signal', failsWith('ENOSYS')),
};
