import { fail } from './errno.js';
import type { Host } from './host.js';

export const RLIMIT = { STACK: 3, CORE: 4, NPROC: 6, NOFILE: 7, AS: 9, COUNT: 16 } as const;

/** Of all guests together. A process counts until it has been waited for. */
export const MAX_PROCESSES = 256;
/** Of one process. */
export const MAX_THREADS = 1024;
const MAX_DESCRIPTORS = 65536;
/** Node raises its own soft limit as it starts, so the user's is lost. This is the usual one. */
const USUAL_DESCRIPTORS = 1024;

/** How many of the host's descriptors are left when a guest has its usual share, and Node as many again. */
export const spareDescriptors = (host: Host): number => (host.limit?.(RLIMIT.NOFILE)?.[0] ?? 0) - 2 * USUAL_DESCRIPTORS;

export type Limit = readonly [soft: number, hard: number];

/** A process's resource limits, which start as the host's. */
export class Limits {
  private readonly known = new Map<number, Limit>();

  constructor(private readonly host: Host) {}

  inherit(parent: Limits): void {
    for (const [resource, limit] of parent.known) this.known.set(resource, limit);
  }

  get(resource: number): Limit {
    const limit = this.known.get(resource) ?? this.initial(resource);
    this.known.set(resource, limit);
    return limit;
  }

  set(resource: number, [soft, hard]: Limit): void {
    if (soft > hard) fail('EINVAL');
    const isRaised = hard > this.get(resource)[1];
    if (isRaised && (this.host.uid !== 0 || (resource === RLIMIT.NOFILE && hard > MAX_DESCRIPTORS))) fail('EPERM');
    this.known.set(resource, [soft, hard]);
  }

  private initial(resource: number): Limit {
    const usual = resource === RLIMIT.STACK ? 8 << 20 : resource === RLIMIT.CORE ? 0 : Infinity;
    const [soft, hard] = this.host.limit?.(resource) ?? [usual, Infinity];
    if (resource === RLIMIT.NOFILE) return [Math.min(soft, USUAL_DESCRIPTORS), Math.min(hard, MAX_DESCRIPTORS)];
    return [soft, hard];
  }
}
