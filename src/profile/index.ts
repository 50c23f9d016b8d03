// The library's way in, with its checks.
import { checkChoice, checkOptions, mustBe } from '../machine/arguments.js';
import { Machine } from '../machine/machine.js';
import { FORMATTERS, type ProfileFormat } from './formats.js';
import { PROFILE_VERSION, type Profile, type ProfileOptions } from './profile.js';
import { attachProfiler, type Profiler } from './profiler.js';
import { withUsefulLanes } from './useful/index.js';

/** Counts all that a machine runs from now on. Its code is translated afresh, now and at `stop`. */
export function startProfile(machine: Machine, options: ProfileOptions = {}): Profiler {
  if (!(machine instanceof Machine)) throw mustBe('the first argument', 'a Machine', machine);
  checkOptions("a profile's options", options, ['function', 'markers']);
  const { function: name, markers } = options;
  if (name !== undefined && typeof name !== 'string') throw mustBe('function', "a symbol's name", name);
  if (markers !== undefined && typeof markers !== 'boolean') throw mustBe('markers', 'true or false', markers);
  if (machine.executor.observer) throw new Error('the machine is already being profiled');
  const { stop } = attachProfiler(machine, { ...options });
  return { stop };
}

/** A profile as a table for a terminal, a web page, or a file for speedscope. */
export function formatProfile(profile: Profile, format: ProfileFormat = 'text'): string {
  if (profile?.version !== PROFILE_VERSION)
    throw mustBe('the first argument', `a profile of version ${PROFILE_VERSION}`, profile);
  const formatter = FORMATTERS[checkChoice('the format', format, Object.keys(FORMATTERS) as ProfileFormat[])];
  // A stored profile of this version may lack the useful lanes.
  return formatter(profile.usefulLanes === undefined ? withUsefulLanes(profile) : profile);
}
