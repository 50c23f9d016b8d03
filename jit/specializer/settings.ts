import type { Feature } from '../../src/core/features.js';
import { ALL_PASSES, type Passes } from '../passes.js';
import type { Native } from '../runtime/links.js';

/** All that generated code depends on, other than its instructions. */
export interface Settings {
  readonly vl: number;
  readonly svl: number;
  readonly svcr: number;
  readonly features: ReadonlySet<Feature>;
  readonly fpcr: number;
  /** Which of IXC and UFC are known to be set already. */
  readonly raised: number;
  readonly passes: Passes;
  /** The back end has a fused multiply-add. */
  readonly hostFuses: boolean;
  /** The code is a closure's: its registers are open, and it serves any vector length that it can. */
  readonly isClosure: boolean;
  /** Is told the place and size of each block of memory before it is written. */
  readonly journal: Native | undefined;
}

export function closureSettings(
  { vl, svl, svcr, features, fpcr }: Pick<Settings, 'vl' | 'svl' | 'svcr' | 'features' | 'fpcr'>,
  hostFuses: boolean,
  journal?: Native,
): Settings {
  // A closure serves its own misses in the TLB.
  const passes = { ...ALL_PASSES, directMemory: false };
  return { vl, svl, svcr, features, fpcr, raised: 0, passes, hostFuses, isClosure: true, journal };
}

/** What failing guards have taught about an instruction. Each flag makes its code handle more, and run slower. */
export interface Generality {
  /** Lanes with odd floating-point results call exact functions. */
  readonly careful?: boolean;
  /** They do so only in masked code. A loop's last pass often has zeros that an unpredicated estimate makes infinite. */
  readonly carefulIfMasked?: boolean;
  /** Its predicate is not always all true, though it looked so. */
  readonly masked?: boolean;
  /** Its addresses, indexes and counters may be negative or large. */
  readonly wide?: boolean;
  /** A miss in the TLB is served on the spot, since it keeps coming: the page has code or a watch, or shares its entry. */
  readonly located?: boolean;
  /** Its accesses get a transaction of their own, so that a device costs one interpreted instruction. */
  readonly isolated?: boolean;
}
