import { RLIMIT } from './limits.js';
import type { Process } from './process.js';
import { SI, SIG } from './signals/numbers.js';
import { Timer } from './timer.js';

/** Its place among a process's alarms, below those of `setitimer`. Like them, it outlasts `execve`. */
const ALARM_ID = -4;

/** From the soft limit on, a process gets SIGXCPU once a second. At the hard limit it is killed. */
export function limitCpuTime(process: Process): void {
  const { alarms, limits, kernel } = process;
  const [soft, hard] = limits.get(RLIMIT.CPU);
  const timer = alarms.get(ALARM_ID)?.timer ?? new Timer(() => process.busyTime, kernel.cpuAgenda);
  alarms.set(ALARM_ID, { timer });
  timer.due = 1000 * soft;
  timer.onExpiry = () => {
    const isOver = process.busyTime >= 1000 * hard;
    process.signal({ signal: isOver ? SIG.KILL : SIG.XCPU, code: SI.KERNEL });
    if (isOver) return;
    limits.set(RLIMIT.CPU, [soft + 1, hard]);
    limitCpuTime(process);
  };
  timer.arm();
}
