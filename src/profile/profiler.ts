import type { Machine } from '../machine/machine.js';
import type { Demangler } from './chosen.js';
import { Collector } from './collector.js';
import type { Profile, ProfileOptions } from './profile.js';
import { type BlockFilter, summarize } from './summarize.js';

export interface Profiler {
  /** Ends the counting, and gives the profile. Calling it again gives the same one. */
  stop(): Profile;
}

/** @internal */
export interface Extras {
  readonly demangle?: Demangler;
  /** It is only for a table, so instructions have just their mnemonics for text, and translations have none. */
  readonly isBrief?: boolean;
  /** Of a brief profile, the functions whose blocks are wanted, besides those that vectors pass through. */
  readonly needsBlocks?: BlockFilter;
}

/** @internal */
export function attachProfiler(
  machine: Machine,
  options: ProfileOptions,
  { demangle, isBrief = false, needsBlocks = () => false }: Extras = {},
): Profiler & { hasFunction(): boolean } {
  const { executor, engine } = machine;
  const collector = new Collector(executor, options, !isBrief, demangle);
  let profile: Profile | undefined;
  executor.observe(collector);
  return {
    hasFunction: () => collector.chosen?.exists ?? true,
    stop(): Profile {
      if (!profile) executor.observe(undefined);
      profile ??= summarize(collector, engine, isBrief ? needsBlocks : () => true);
      return profile;
    },
  };
}
