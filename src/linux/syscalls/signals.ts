import { untagged } from '../../core/addresses.js';
import { now } from '../../core/clock.js';
import { ERRNO, fail } from '../errno.js';
import { NO_RESULT, type Process } from '../process.js';
import { leaveHandler, setSignalStack, signalStackFields } from '../signals/delivery.js';
import { infoFields, MAX_SIGNAL, SI, SIG, type SignalInfo, signalBit } from '../signals/numbers.js';
import { blockable, DEFAULT, SA } from '../signals/signals.js';
import { type Thread, Wait } from '../threads.js';
import { processAt, type Result, type Syscalls, syscall } from './syscall.js';

const SET_BYTES = 8;
const KNOWN_FLAGS = Object.values<number>(SA).reduce((all, flag) => all | flag, 0);

/** A signal that a guest has blocked, ignored or caught must no longer end svejit when it comes from outside. */
function listenFor({ host }: Process, set: bigint): void {
  for (let signal = 1; signal < SIG.REAL_TIME; signal++) if (set & signalBit(signal)) host.outside?.listenFor(signal);
}

export function readSignalSet({ user }: Process, address: number, size: number): bigint {
  return size === SET_BYTES ? blockable(user.long(address)) : fail('EINVAL');
}

/** Blocks the set at an address in place of the thread's own, until the call ends or a handler has run. */
export function blockForCall(process: Process, address: number, size: number): void {
  const { current } = process.threads;
  [current.blockedBefore, current.blocked] = [current.blocked, readSignalSet(process, address, size)];
}

function exchangeAction(process: Process, signal: number, address: number, oldAddress: number, size: number): void {
  const { signals, user } = process;
  const isFixed = signal === SIG.KILL || signal === SIG.STOP;
  if (size !== SET_BYTES || signal < 1 || signal > MAX_SIGNAL || (address && isFixed)) fail('EINVAL');
  const old = signals.action(signal);
  if (address) {
    const [handler, restorer] = [0, 16].map((offset) => untagged(user.long(address + offset)));
    const flags = (user.int(address + 8) & KNOWN_FLAGS) >>> 0;
    signals.actions.set(signal, { handler, flags, restorer, mask: readSignalSet(process, address + 24, size) });
    if (signals.isIgnored(signal)) signals.discard((info) => info.signal === signal);
    if (handler !== DEFAULT) listenFor(process, signalBit(signal));
  }
  if (oldAddress) user.put(oldAddress, old.handler, old.flags, old.restorer, old.mask);
}

function exchangeMask(process: Process, how: number, address: number, oldAddress: number, size: number): void {
  const { current } = process.threads;
  const old = size === SET_BYTES ? current.blocked : fail('EINVAL');
  if (address) {
    const set = readSignalSet(process, address, size);
    current.blocked = [old | set, old & ~set, set][how] ?? fail('EINVAL');
    listenFor(process, current.blocked & ~old);
  }
  if (oldAddress) process.user.put(oldAddress, old);
}

function waitForSignal(process: Process, setAt: number, infoAt: number, timeoutAt: number, size: number): Result {
  const { user } = process;
  const set = readSignalSet(process, setAt, size);
  const { take, queue } = process.signalsOf(process.threads.current);
  const poll = (): number | undefined => {
    const info = take(set);
    if (info && infoAt) user.put(infoAt, ...infoFields(info));
    return info?.signal;
  };
  const deadline = timeoutAt ? now() + user.duration(timeoutAt) : Infinity;
  return poll() ?? new Wait('a signal', poll, { deadline, onDeadline: () => -ERRNO.EAGAIN, queues: () => [queue] });
}

function sentBy({ pid, host }: Process, signal: number, code: number): SignalInfo {
  return signal > MAX_SIGNAL ? fail('EINVAL') : { signal, code, pid, uid: host.uid };
}

/** What a guest has written as the signal's `siginfo_t`. It may not pose as the kernel to another process. */
function queuedBy(process: Process, pid: number, signal: number, address: number): SignalInfo {
  const { user } = process;
  const code = user.int(address + 8);
  if (pid !== process.pid && (code >= 0 || code === SI.TKILL)) fail('EPERM');
  const fields = { pid: user.int(address + 16), uid: user.int(address + 20) >>> 0, value: user.long(address + 24) };
  return {
    ...sentBy(process, signal, code),
    ...fields,
    errno: user.int(address + 4),
    rest: [user.long(address + 32), user.long(address + 40)],
  };
}

/** Signal 0 only asks whether the targets exist. Their turn comes soon, as their sender may watch for the effect. */
function send(process: Process, targets: readonly Process[], info: SignalInfo, thread?: Thread): void {
  if (targets.length === 0) fail('ESRCH');
  for (const target of info.signal > 0 ? targets : []) target.signal(info, thread);
  if (targets.some((target) => target !== process)) process.kernel.turn.yield();
  process.kernel.endTurn();
}

function kill(process: Process, pid: number, signal: number): void {
  const { family, host } = process;
  const info = sentBy(process, signal, SI.USER);
  const isGuest = pid > 0 ? family.has(pid) : pid >= -1 || [...family.values()].some(({ group }) => group === -pid);
  if (!isGuest && host.outside) {
    process.kernel.files.exchangeIfCheap();
    host.outside.kill(pid, signal);
    return;
  }
  const isTarget = (other: Process): boolean =>
    pid > 0 ? other.pid === pid : pid === -1 ? other !== process : other.group === (-pid || process.group);
  send(process, [...family.values()].filter(isTarget), { ...info, isForGroup: pid <= 0 });
}

/** Without a pid, the thread may be any process's. */
function sendToThread(process: Process, pid: number | undefined, id: number, info: SignalInfo): void {
  if (id <= 0 || (pid ?? 1) <= 0) fail('EINVAL');
  const owner =
    [...process.family.values()].find((it) => it.pid === (pid ?? it.pid) && it.threads.find(id)) ?? fail('ESRCH');
  send(process, [owner], info, owner.threads.find(id));
}

export const SIGNAL_CALLS: Syscalls = {
  rt_sigaction: syscall('uppz', exchangeAction),
  rt_sigprocmask: syscall('ippz', exchangeMask),
  rt_sigpending: syscall('p', ({ signals, threads: { current }, user }, address) => {
    return user.put(address, (signals.pending.set | current.pending.set) & current.blocked);
  }),
  rt_sigsuspend: syscall('pz', (process, address, size) => {
    blockForCall(process, address, size);
    return new Wait('a signal', () => undefined, { awaitsSignal: true });
  }),
  rt_sigtimedwait: syscall('pppz', waitForSignal),
  rt_sigreturn: syscall('', (process) => {
    leaveHandler(process);
    return NO_RESULT;
  }),
  sigaltstack: syscall('pp', (process, address, oldAddress) => {
    const old = signalStackFields(process);
    if (address) setSignalStack(process, address);
    if (oldAddress) process.user.put(oldAddress, ...old);
  }),
  kill: syscall('iu', kill),
  tkill: syscall('iu', (process, id, signal) =>
    sendToThread(process, undefined, id, sentBy(process, signal, SI.TKILL)),
  ),
  tgkill: syscall('iiu', (process, pid, id, signal) =>
    sendToThread(process, pid, id, sentBy(process, signal, SI.TKILL)),
  ),
  rt_sigqueueinfo: syscall('iup', (process, pid, signal, address) =>
    send(process, [processAt(process, pid || fail('ESRCH'))], queuedBy(process, pid, signal, address)),
  ),
  rt_tgsigqueueinfo: syscall('iiup', (process, pid, id, signal, address) =>
    sendToThread(process, pid, id, queuedBy(process, pid, signal, address)),
  ),
};
