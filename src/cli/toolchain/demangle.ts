import { type Demangler, isMangled } from '../../profile/chosen.js';
import type { Named, Profile } from '../../profile/profile.js';
import { TARGET } from '../../profile/wording.js';
import { report } from '../output.js';
import { complaintOf, findTool, type Tool } from './tools.js';

/** Demangles with the user's c++filt. If it cannot, it says why once, and leaves the names as they are. */
export function createDemangler(): Demangler {
  let tool: Tool | undefined;
  let hasWarned = false;
  return (names) => {
    tool ??= findTool('aarch64-linux-gnu-c++filt', 'llvm-cxxfilt', 'c++filt');
    // The tool reads words from lines, so a name with anything else in it is left out.
    const parts = names.map((name) => name.match(/^([\w.$]+)(@plt)?$/) ?? []);
    const result = tool?.run(['--no-strip-underscore'], parts.map(([, word = '']) => `${word}\n`).join(''));
    if (result?.status === 0) {
      const lines = result.stdout.split(/\r?\n/);
      return names.map((name, index) => (lines[index] ? lines[index] + (parts[index][2] ?? '') : name));
    }
    const cause = result
      ? `${tool?.name} failed: ${complaintOf(result)}`
      : 'install c++filt (binutils) or llvm-cxxfilt (llvm)';
    if (!hasWarned) report(`C++ names stay mangled; ${cause}`);
    hasWarned = true;
    return names;
  };
}

/** The mangled symbols that instructions name, other than those of the functions that ran. */
function otherTargets({ functions }: Profile): Named[] {
  const code = functions.flatMap(({ blocks }) => blocks.flatMap((block) => block.code));
  const names = new Set(code.flatMap(({ text }) => text.match(TARGET)?.[0] ?? []).filter(isMangled));
  for (const { name } of functions) names.delete(name);
  return [...names].map((name) => ({ name }));
}

/** With `most`, only so many of the busiest functions are wanted, and no stacks or targets. */
export function withDemangledNames(profile: Profile, demangle: Demangler, most?: number): Profile {
  const targets = most === undefined ? otherTargets(profile) : [];
  const wanted = [...profile.functions.slice(0, most), ...(most === undefined ? profile.stacks : []), ...targets];
  const names = [...new Set(wanted.map(({ name }) => name))].filter(isMangled);
  if (names.length === 0) return profile;
  const texts = new Map(demangle(names).map((text, index) => [names[index], text]));
  const named = <Item extends { readonly name: string }>(item: Item): Item => {
    const demangled = texts.get(item.name) ?? item.name;
    return demangled === item.name ? item : { ...item, demangled };
  };
  return {
    ...profile,
    functions: profile.functions.map(named),
    stacks: most === undefined ? profile.stacks.map(named) : profile.stacks,
    ...(targets.length > 0 && { targets: targets.map(named) }),
  };
}
