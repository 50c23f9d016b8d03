import { fail } from './errno.js';
import type { Host } from './host.js';

export const RLIMIT = {
  CPU: 0,
  FSIZE: 1,
  DATA: 2,
  STACK: 3,
  CORE: 4,
  NPROC: 6,
  NOFILE: 7,
  MEMLOCK: 8,
  AS: 9,
  SIGPENDING: 11,
  NICE: 13,
  RTPRIO: 14,
  COUNT: 16,
} as const;

/** Of all guests together. A process counts until it has been waited for. */
export const MAX_PROCESSES = 256;
/** Of one process. */
export const MAX_THREADS = 1024;
/** The limits that not even the superuser can raise further. */
const CEILINGS: Readonly<Record<number, number | undefined>> = { [RLIMIT.NOFILE]: 65536, [RLIMIT.SIGPENDING]: 4096 };
/** Node raises its own soft limit as it starts, so the user's is lost. This is the usual one. */
const USUAL_DESCRIPTORS = 1024;

/** How many of the host's descriptors are left when a guest has its usual share, and Node as many again. */
export const spareDescriptors = (host: Host): number => (host.limit?.(RLIMIT.NOFILE)?.[0] ?? 0) - 2 * USUAL_DESCRIPTORS;

/** Numbers round large values, so a limit that a guest has set keeps them as they were given too. */
export type Limit = readonly [soft: number, hard: number, exact?: readonly bigint[]];

/** A process's resource limits, which start as the host's. */
export class Limits {
  /** Those that guests have set. */
  readonly changed: Map<number, Limit> = new Map();

  constructor(private readonly host: Host) {}

  inherit(parent: Limits): void {
    for (const [resource, limit] of parent.changed) this.changed.set(resource, limit);
  }

  get(resource: number): Limit {
    return this.changed.get(resource) ?? this.initial(resource);
  }

  set(resource: number, limit: Limit): void {
    const [soft, hard] = limit;
    if (soft > hard) fail('EINVAL');
    const isRaised = hard > this.get(resource)[1];
    if (isRaised && (this.host.uid !== 0 || hard > (CEILINGS[resource] ?? Infinity))) fail('EPERM');
    this.changed.set(resource, limit);
  }

  private initial(resource: number): Limit {
    const usual = resource === RLIMIT.STACK ? 8 << 20 : resource === RLIMIT.CORE ? 0 : Infinity;
    const limit = this.host.limit?.(resource) ?? [usual, Infinity];
    const ceiling = CEILINGS[resource];
    if (ceiling === undefined) return limit;
    return [Math.min(limit[0], resource === RLIMIT.NOFILE ? USUAL_DESCRIPTORS : ceiling), Math.min(limit[1], ceiling)];
  }
}
