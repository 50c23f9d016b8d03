// The calls that a short run seldom makes. They are loaded when one is first needed.
import { CHILD_CALLS } from './children.js';
import { COPYING_CALLS } from './copying.js';
import { EVENT_CALLS } from './events.js';
import { FUTEX_CALLS } from './futex-operations.js';
import { LOCK_CALLS } from './locks.js';
import { MEMORY_LOCK_CALLS } from './memory-locks.js';
import { POLLING_CALLS } from './polling.js';
import { SCHEDULING_CALLS } from './scheduling.js';
import { SOCKET_CALLS } from './sockets.js';
import type { Syscalls } from './syscall.js';

const RARE_CALLS: Syscalls = {
  ...CHILD_CALLS,
  ...COPYING_CALLS,
  ...EVENT_CALLS,
  ...LOCK_CALLS,
  ...POLLING_CALLS,
  ...SCHEDULING_CALLS,
  ...SOCKET_CALLS,
  ...MEMORY_LOCK_CALLS,
  ...FUTEX_CALLS,
};

export const rareCalls = (): Syscalls => RARE_CALLS;
