// Reads an earlier profile.
import { PROFILE_VERSION, type Profile } from './profile.js';
import { asCountedNow } from './useful/index.js';

/** Text that is no profile. The message is one line that names the cause. */
export class BaselineError extends Error {}

/** What a value must be: a test, a list of one form, or an object of forms. */
type Form = ((value: unknown) => boolean) | readonly [Form] | { readonly [field: string]: Form };

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isText = (value: unknown): boolean => typeof value === 'string';
const optional = (test: (value: unknown) => boolean) => (value: unknown) =>
  value === undefined || value === null || test(value);
const LANES = { lanes: isCount, activeLanes: isCount };

/** All that a comparison reads. */
const BASELINE: Form = {
  vl: isCount,
  svl: optional(isCount),
  scope: { function: optional(isText) },
  instructions: isCount,
  ...LANES,
  functions: [
    {
      name: isText,
      demangled: optional(isText),
      address: isCount,
      instructions: isCount,
      ...LANES,
      blocks: [
        {
          code: [
            {
              address: isCount,
              word: (word) => word === null || (isCount(word) && (word as number) < 2 ** 32),
              ...LANES,
            },
          ],
        },
      ],
    },
  ],
  stacks: [{ name: isText, instructions: isCount, caller: (caller) => caller === null || isCount(caller) }],
};

const CYCLES: Form = {
  cpu: isText,
  loops: [
    {
      function: isText,
      iterations: isCount,
      instructions: isCount,
      cyclesPerIteration: (cycles) => cycles === null || (Number.isFinite(cycles) && (cycles as number) >= 0),
    },
  ],
};

function check(value: unknown, form: Form, path: string): void {
  const isObject = typeof value === 'object' && value !== null;
  if (typeof form === 'function' ? !form(value) : !isObject || Array.isArray(value) !== Array.isArray(form)) {
    throw new BaselineError(`it is a damaged profile: ${path} is ${value === undefined ? 'missing' : 'wrong'}`);
  }
  if (Array.isArray(form))
    for (const [index, item] of (value as unknown[]).entries()) check(item, form[0], `${path}[${index}]`);
  else
    for (const [name, part] of Object.entries(form))
      check((value as Record<string, unknown>)[name], part, path ? `${path}.${name}` : name);
}

export function readBaseline(text: string): Profile {
  let profile: Profile;
  try {
    profile = JSON.parse(text);
  } catch {
    throw new BaselineError('it is not JSON; a baseline is what profile --json writes');
  }
  if (typeof profile?.version !== 'number')
    throw new BaselineError('it is no profile; a baseline is what profile --json writes');
  if (profile.version !== PROFILE_VERSION) {
    throw new BaselineError(
      `it is a profile of version ${profile.version}, and this svejit reads version ${PROFILE_VERSION}`,
    );
  }
  check(profile, BASELINE, '');
  if (profile.cycles !== undefined) check(profile.cycles, CYCLES, 'cycles');
  if (profile.stacks.some(({ caller }, index) => caller !== null && caller >= index)) {
    throw new BaselineError('it is a damaged profile: a frame of its stacks comes before its caller');
  }
  return asCountedNow(profile);
}
