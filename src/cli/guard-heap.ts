import { HeapGuard } from '../linux/heap-guard/heap-guard.js';
import type { Machine } from '../machine/machine.js';
import { sourceLineAt } from './toolchain/source-lines.js';

export const heapGuardFor = ({ executor }: Machine): HeapGuard => new HeapGuard(executor, sourceLineAt);
