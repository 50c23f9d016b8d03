import { EXECUTE, hex, PAGE_SIZE, READ, untagged } from '../../core/addresses.js';
import { SP } from '../../core/layout.js';
import { rangeOf } from '../../core/memory/range.js';
import { attempt, fail } from '../errno.js';
import { type Field, pack } from '../memory/user-memory.js';
import type { Process } from '../process.js';
import { NO_SIGNAL_STACK, type Thread } from '../threads.js';
import { FRAME, popFrame, pushFrame } from './frame.js';
import { isStopSignal, SI, SIG, type SignalInfo, signalBit, signalName } from './numbers.js';
import { blockable, DEFAULT, SA } from './signals.js';

const SS = { ONSTACK: 1, DISABLE: 2, AUTODISARM: 1 << 31 } as const;
const MIN_STACK_BYTES = 5120;
/** `nop`, `mov x8, #139` and `svc 0`. Unwinders know a signal's frame by the last two. */
const RETURN_CODE = [0xd503201f, 0xd2801168, 0xd4000001];

function isOnSignalStack({ cpu, threads }: Process): boolean {
  const { start, size, flags } = threads.current.signalStack;
  const sp = untagged(cpu.x[SP]);
  return !(flags & SS.AUTODISARM) && sp > start && sp <= start + size;
}

/** The current thread's `stack_t`. */
export function signalStackFields(process: Process): Field[] {
  const { start, size, flags } = process.threads.current.signalStack;
  return [start, (flags | (size === 0 ? SS.DISABLE : isOnSignalStack(process) ? SS.ONSTACK : 0)) >>> 0, size];
}

export function setSignalStack(process: Process, address: number): void {
  const { user, threads } = process;
  const [start, flags, size] = [untagged(user.long(address)), user.int(address + 8), Number(user.long(address + 16))];
  const mode = flags & ~SS.AUTODISARM;
  if (isOnSignalStack(process)) fail('EPERM');
  if (mode > SS.DISABLE) fail('EINVAL');
  if (mode !== SS.DISABLE && size < MIN_STACK_BYTES) fail('ENOMEM');
  threads.current.signalStack = mode === SS.DISABLE ? NO_SIGNAL_STACK : { start, size, flags: flags & SS.AUTODISARM };
}

/** Linux keeps this code in the vDSO. */
function returnAddress({ memory, space }: Process): number {
  if (!memory.signalReturn) {
    const page = memory.place(PAGE_SIZE, false);
    memory.map(rangeOf(page, page + PAGE_SIZE, READ | EXECUTE));
    space.write(page, pack(RETURN_CODE.map((word) => [4, word])));
    memory.signalReturn = page + 4;
  }
  return memory.signalReturn;
}

function enterHandler(process: Process, thread: Thread, info: SignalInfo): true {
  const { cpu, user, signals } = process;
  const action = signals.action(info.signal);
  const { start, size, flags } = thread.signalStack;
  const switchesStack = action.flags & SA.ONSTACK && size > 0 && !isOnSignalStack(process);
  const top = switchesStack ? start + size : untagged(cpu.x[SP]);
  const restorer = action.flags & SA.RESTORER ? action.restorer : returnAddress(process);
  const mask = thread.blockedBefore ?? thread.blocked;
  const { frame, link } = pushFrame(cpu, user, top, info, signalStackFields(process), mask);
  cpu.x[0] = BigInt(info.signal);
  if (action.flags & SA.SIGINFO) cpu.x.set([frame, frame + FRAME.context].map(BigInt), 1);
  cpu.x.set([link, restorer].map(BigInt), 29);
  cpu.x[SP] = BigInt(frame);
  cpu.pc = action.handler;
  cpu.switchTo(0);
  cpu.tpidr2 = 0n;
  cpu.clearExclusive();
  process.executor.startAfresh();
  thread.blocked = blockable(thread.blocked | action.mask | (action.flags & SA.NODEFER ? 0n : signalBit(info.signal)));
  thread.blockedBefore = undefined;
  if (flags & SS.AUTODISARM) thread.signalStack = NO_SIGNAL_STACK;
  if (action.flags & SA.RESETHAND) signals.actions.set(info.signal, { ...action, handler: DEFAULT });
  return true;
}

/** Sends the current thread a signal for what it has just done. Ignoring or blocking it does not help. */
export function raiseFault(process: Process, info: SignalInfo): void {
  const { signals, threads } = process;
  const { signal } = info;
  if (signals.hasHandler(signal) && !(threads.current.blocked & signalBit(signal))) signals.add(info, threads.current);
  else takeDefaultAction(process, info);
}

function whereStopped(process: Process, signal: number): string {
  process.enter();
  process.kernel.turn.giveTo(process.threads.current);
  return `stopped at ${process.executor.place(process.cpu.pc)} (${signalName(signal)})`;
}

/** Stops svejit itself, for the first process. Whoever continues it is taken to mean that process's whole group. */
export function suspendHost(first: Process): void {
  const { host, kernel, family } = first;
  kernel.files.store();
  host.outside?.kill(first.pid, SIG.STOP);
  first.goOn(false);
  for (const other of family.values())
    if (other !== first && other.group === first.group) other.signal({ signal: SIG.CONT, code: SI.USER });
}

function takeDefaultAction(process: Process, { signal, cause, isFromOutside }: SignalInfo): void {
  if (isStopSignal(signal)) {
    process.stop(signal);
    if (isFromOutside && process.isFirst) suspendHost(process);
    return;
  }
  if (isFromOutside) process.interruption = signal;
  // A child's death is for its parent to speak of, but only svejit can say where a fault was.
  if (cause && !process.isFirst && process.descriptors.find(2)?.identity === process.kernel.errorStream) {
    process.command.warn(`process ${process.pid}: ${cause}`);
  }
  process.kill(signal, isFromOutside ? whereStopped(process, signal) : cause);
}

/** Acts on a thread's pending signals that have no handler, for which it need not have the CPU. */
export function takeDefaultActions(process: Process, thread: Thread): void {
  const { signals } = process;
  if (signals.pending.size > 0 && signals.pending.has(SIG.KILL)) process.kill(SIG.KILL);
  for (let info = signals.next(thread); info && !signals.hasHandler(info.signal); info = signals.next(thread)) {
    if (process.outcome || process.isStopped) return;
    signals.remove(thread, info);
    if (!signals.isIgnored(info.signal)) takeDefaultAction(process, info);
  }
}

/** Makes the thread that has the CPU enter the handlers of its pending signals, each on top of the one before. */
export function enterHandlers(process: Process): void {
  const { signals, threads } = process;
  const thread = threads.current;
  for (let info = signals.next(thread); info && signals.hasHandler(info.signal); info = signals.next(thread)) {
    const taken = info;
    signals.remove(thread, taken);
    if (attempt(() => enterHandler(process, thread, taken))) continue;
    const cause = taken.cause ?? `the stack has no room for the handler of ${signalName(taken.signal)}`;
    (taken.signal === SIG.SEGV ? takeDefaultAction : raiseFault)(process, { signal: SIG.SEGV, code: SI.KERNEL, cause });
    if (process.outcome) return;
  }
  takeDefaultActions(process, thread);
}

/** Goes back to where a handler interrupted the current thread. */
export function leaveHandler(process: Process): void {
  const { cpu, user, threads } = process;
  const frame = untagged(cpu.x[SP]);
  const mask = attempt(() => {
    popFrame(cpu, user, frame);
    return user.long(frame + FRAME.mask);
  });
  if (mask === undefined) {
    const cause = `a handler returned to a damaged signal frame at ${hex(frame)}`;
    raiseFault(process, { signal: SIG.SEGV, code: SI.KERNEL, cause });
    return;
  }
  threads.current.blocked = blockable(mask);
  attempt(() => setSignalStack(process, frame + FRAME.stack));
  process.executor.startAfresh();
}
