// What a thread may say of how it is run. All guests take equal turns on one host thread, so it is only remembered.
import { fail } from '../errno.js';
import { RLIMIT } from '../limits.js';
import type { Process } from '../process.js';
import { type Attributes, isRealTime, POLICY, type Thread } from '../threads.js';
import { type Syscalls, syscall, threadAt } from './syscall.js';
import { nicenessOf } from './threads.js';

const RESET_ON_FORK = 1 << 30;
const MAX_PRIORITY = 99;
/** Linux's default, in nanoseconds. */
const ROUND_ROBIN_TURN = 100_000_000;
/** ADDR_NO_RANDOMIZE and ADDR_COMPAT_LAYOUT. svejit's addresses are never random. */
const KNOWN_PERSONALITY = 0x240000;
/** The commands of `membarrier` that need a registration, which is the next command of each, and all commands. */
const [PRIVATE_BARRIERS, ALL_BARRIERS] = [8 | 32, 127];

function set(thread: Thread, attributes: Partial<Attributes>): void {
  thread.attributes = { ...thread.attributes, ...attributes };
}

const scheduled = (process: Process, id: number): Thread => (id < 0 ? fail('EINVAL') : threadAt(process, id));

const isRealTimePolicy = (policy: number): boolean =>
  Object.values<number>(POLICY).includes(policy) ? isRealTime(policy) : fail('EINVAL');

const policyWord = ({ attributes }: Thread): number =>
  attributes.policy | (attributes.resetsOnFork ? RESET_ON_FORK : 0);

function setPolicy(process: Process, id: number, word: number, address: number): void {
  const thread = scheduled(process, id);
  const [policy, priority] = [word & ~RESET_ON_FORK, process.user.int(address || fail('EINVAL'))];
  if (priority < 0 || priority > MAX_PRIORITY || isRealTimePolicy(policy) !== priority > 0) fail('EINVAL');
  const most = Math.max(thread.attributes.priority, process.limits.get(RLIMIT.RTPRIO)[0]);
  if (priority > most && process.host.uid !== 0) fail('EPERM');
  set(thread, { policy, priority, resetsOnFork: word !== policy });
}

/** One thread, those of a process group, or those of a user. */
function threadsOf(process: Process, which: number, id: number): Thread[] {
  if (which === 0) return [threadAt(process, id)];
  if (which > 2) fail('EINVAL');
  const isMeant = ({ group, host }: Process): boolean =>
    which === 1 ? group === (id || process.group) : id === 0 || id === host.uid;
  const found = [...process.family.values()].filter(isMeant).flatMap(({ threads }) => threads.all);
  return found.length > 0 ? found : fail('ESRCH');
}

export const SCHEDULING_CALLS: Syscalls = {
  sched_setaffinity: syscall('iup', (process, id, size, address) => {
    const count = process.host.processors();
    const bytes = process.user.read(address, Math.min(size, Math.ceil(count / 8)));
    const wanted = bytes.reduceRight((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
    set(threadAt(process, id), { affinity: BigInt.asUintN(count, wanted) || fail('EINVAL') });
  }),
  sched_setscheduler: syscall('iip', setPolicy),
  sched_getscheduler: syscall('i', (process, id) => policyWord(scheduled(process, id))),
  sched_setparam: syscall('ip', (process, id, address) =>
    setPolicy(process, id, policyWord(scheduled(process, id)), address),
  ),
  sched_getparam: syscall('ip', (process, id, address) =>
    process.user.put(address || fail('EINVAL'), [4, scheduled(process, id).attributes.priority]),
  ),
  sched_get_priority_max: syscall('i', (_, policy) => (isRealTimePolicy(policy) ? MAX_PRIORITY : 0)),
  sched_get_priority_min: syscall('i', (_, policy) => Number(isRealTimePolicy(policy))),
  sched_rr_get_interval: syscall('ip', (process, id, address) =>
    process.user.put(
      address,
      0,
      scheduled(process, id).attributes.policy === POLICY.ROUND_ROBIN ? ROUND_ROBIN_TURN : 0,
    ),
  ),
  // The kernel's form of a niceness is 20 less that.
  getpriority: syscall('ui', (process, which, id) =>
    threadsOf(process, which, id).reduce((most, thread) => Math.max(most, 20 - nicenessOf(process, thread)), 0),
  ),
  setpriority: syscall('uii', (process, which, id, wanted) => {
    const niceness = Math.min(Math.max(wanted, -20), 19);
    const mayLower = process.host.uid === 0 || 20 - niceness <= process.limits.get(RLIMIT.NICE)[0];
    for (const thread of threadsOf(process, which, id))
      set(thread, mayLower || niceness >= nicenessOf(process, thread) ? { niceness } : fail('EACCES'));
  }),
  personality: syscall('u', (process, personality) => {
    const { current } = process.threads;
    const old = current.attributes.personality;
    if (personality === 0xffffffff) return old;
    if (personality & ~KNOWN_PERSONALITY) process.refuse(`the personality 0x${personality.toString(16)}`, 'EINVAL');
    set(current, { personality });
    return old;
  }),
  // Threads take turns, and changed code is always translated again, so every barrier holds already.
  membarrier: syscall('uu', ({ memory }, command, flags) => {
    if (flags || command & ~ALL_BARRIERS || command & (command - 1)) fail('EINVAL');
    if (command & PRIVATE_BARRIERS && !(memory.barriers & (command << 1))) fail('EPERM');
    memory.barriers |= command;
    return command === 0 ? ALL_BARRIERS : 0;
  }),
};
