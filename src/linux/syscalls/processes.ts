import { lengthsOf } from '../../core/cpu.js';
import { SP, SVCR_OFFSET, THREAD_POINTER, TPIDR2, X_OFFSET } from '../../core/layout.js';
import { saveRegisters } from '../../machine/state/saved-registers.js';
import { limitCpuTime } from '../cpu-limit.js';
import { attempt, fail } from '../errno.js';
import { MAX_PROCESSES, MAX_THREADS, RLIMIT } from '../limits.js';
import { Process } from '../process.js';
import { type Thread, Wait } from '../threads.js';
import { all, failsWith, type Result, type Syscalls, syscall } from './syscall.js';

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

function newProcess(process: Process, thread: Thread, flags: number): Process {
  const { kernel, memory } = process;
  const own = flags & CLONE.VM ? memory : memory.fork();
  if (own === memory) memory.users++;
  const child = new Process(kernel, process.dispatcher, thread, own, process);
  child.endSignal = flags & CLONE.SIGNAL;
  if (flags & CLONE.PARENT) child.parent = process.parent;
  if (!(flags & CLONE.VM) || flags & CLONE.VFORK) thread.signalStack = process.threads.current.signalStack;
  if (child.limits.changed.has(RLIMIT.CPU)) limitCpuTime(child);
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
  if (flags & CLONE.NAMESPACES) process.refuse('making a namespace', 'EPERM');
  if (isThread && !(flags & CLONE.FS && flags & CLONE.FILES))
    process.refuse('a thread with descriptors or a directory of its own', 'EINVAL');
  // Programs try this one, and do without it as on an older kernel.
  if (flags & CLONE.PIDFD || (flags & CLONE.SIGNAL) > 64) fail('EINVAL');
  if (!isThread && flags & (CLONE.FS | CLONE.FILES | CLONE.SIGHAND)) {
    process.refuse('sharing descriptors, a directory or handlers between processes', 'EINVAL');
  }
  const mostProcesses = Math.min(MAX_PROCESSES, process.limits.get(RLIMIT.NPROC)[0]);
  if (isThread ? threads.all.length >= MAX_THREADS : family.size >= mostProcesses) fail('EAGAIN');

  const context = saveRegisters(cpu);
  const x = new BigUint64Array(context.registers.buffer, X_OFFSET);
  x[0] = 0n;
  if (stack) x[SP] = BigInt(stack);
  if (flags & CLONE.SETTLS) x[THREAD_POINTER] = cpu.x[3];
  // TPIDR2_EL0 may point to where ZA is to be saved, and two that share memory cannot both save it there.
  if (flags & CLONE.VM) [x[TPIDR2], context.registers[SVCR_OFFSET]] = [0n, 0];
  const thread = threads.current.spawn(kernel.newId(), context, lengthsOf(cpu));
  if (flags & CLONE.CHILD_CLEARTID) thread.clearIdAt = childIdAt;
  const child = isThread ? void threads.add(thread) : newProcess(process, thread, flags);
  if (flags & CLONE.CHILD_SETTID) attempt(() => (child ?? process).user.put(childIdAt, [4, thread.id]));
  if (flags & CLONE.PARENT_SETTID) attempt(() => user.put(parentIdAt, [4, thread.id]));
  kernel.endTurn();
  if (!child || !(flags & CLONE.VFORK)) return thread.id;
  const poll = (): number | undefined => (child.outcome || child.hasExecuted ? child.pid : undefined);
  return new Wait(`process ${child.pid}, which it lent its memory to`, poll, {
    isUninterruptible: true,
    queues: () => [child.queue],
  });
}

export const PROCESS_CALLS: Syscalls = {
  clone: syscall('upppp', clone),
  getpid: syscall('', ({ pid }) => pid),
  getppid: syscall('', ({ parentPid }) => parentPid),
  // Programs try these, and do without them as on an older kernel.
  ...all('pidfd_open pidfd_send_signal', failsWith('ENOSYS')),
};
