import { MAX_VL } from '../core/layout.js';
import { CPU_MODELS, type CpuName, chooseFeatures, type FeatureChoice } from '../machine/models.js';
import { print, UsageError } from './output.js';

/** What `--cpu`, or QEMU's `-cpu`, asks for. */
export interface CpuChoice {
  readonly cpu: CpuName;
  readonly features: readonly FeatureChoice[];
  readonly vl?: number;
  /** The lengths that the program may switch to, in rising order, if they were limited. */
  readonly vectorLengths?: readonly number[];
}

export const ALL_LENGTHS: readonly number[] = Array.from({ length: MAX_VL / 128 }, (_, index) => 128 * (index + 1));
/** QEMU's properties that switch a feature, that must be on, and that change nothing for a program here. */
const SWITCHES = /^(sve|pauth)$/;
const PRESENT = /^(aarch64|neon|vfp)$/;
const IRRELEVANT_SWITCHES = /^(pauth-(impdef|qarma[35])|lpa2|pmu|x-rme)$/;
const IRRELEVANT_NUMBERS = /^(sme-default-vector-length|cntfrq)$/;
/** Those for what svejit never has, which must be off. */
const ABSENT = /^(sme|mte)\w*$/;
const LARGEST_DEFAULT_BYTES = 8192;

const isPowerOfTwo = (length: number): boolean => (length & (length - 1)) === 0;

function isOn(name: string, value: string): boolean {
  if (/^(on|true|y(es)?|off|false|no?)$/.test(value)) return /^(on|true|y)/.test(value);
  throw new UsageError(`the CPU property ${name} must be on or off, not '${value}'`);
}

/** As in QEMU, a length that is on needs the powers of two below it, and is the longest unless a longer one is on. */
function supportedLengths(cpu: CpuName, switches: ReadonlyMap<number, boolean>, longest?: number): number[] {
  const on = ALL_LENGTHS.filter((length) => switches.get(length));
  const firstOff = ALL_LENGTHS.find((length) => isPowerOfTwo(length) && switches.get(length) === false) ?? Infinity;
  const top = longest ?? on.at(-1) ?? Math.min(firstOff - 128, MAX_VL);
  if (top >= firstOff || top === 0 || on.some((length) => length > top)) {
    throw new UsageError('the CPU properties contradict each other: a vector length needs every power of two below it');
  }
  // No real core has a length that is not a power of two.
  const hasEvery = longest !== undefined || (on.length === 0 && cpu === 'max');
  return ALL_LENGTHS.filter((length) => length <= top && (switches.get(length) ?? (hasEvery || isPowerOfTwo(length))));
}

function defaultLength(value: string): number {
  const bytes = Number(value);
  if (bytes === -1) return MAX_VL;
  if (bytes > 0 && bytes % 16 === 0 && bytes <= LARGEST_DEFAULT_BYTES) return 8 * bytes;
  throw new UsageError(`sve-default-vector-length is in bytes, and must be a multiple of 16, not '${value}'`);
}

function longestLength(value: string): number {
  if (ALL_LENGTHS.includes(128 * Number(value))) return 128 * Number(value);
  throw new UsageError(`sve-max-vq counts 128 bits, and must be from 1 to ${ALL_LENGTHS.length}, not '${value}'`);
}

const hasSve = (cpu: CpuName, changes: readonly FeatureChoice[] = []): boolean =>
  chooseFeatures(CPU_MODELS[cpu], changes).has('sve');

function listCpus(): never {
  const lines = (Object.keys(CPU_MODELS) as CpuName[]).map(
    (cpu) => `  ${cpu.padEnd(14)}${hasSve(cpu) ? `SVE at ${CPU_MODELS[cpu].vl} bits` : 'no SVE'}\n`,
  );
  print(`Available CPUs:\n${lines.join('')}`);
  process.exit(0);
}

/** Why a property that neither switches a feature nor sets a length cannot be honoured, if it cannot. */
function objectionTo(key: string, value: string): string | undefined {
  if (IRRELEVANT_NUMBERS.test(key)) return undefined;
  if (![IRRELEVANT_SWITCHES, PRESENT, ABSENT].some((names) => names.test(key))) {
    return `there are sve, pauth, sme=off, sve128 to sve${MAX_VL}, sve-max-vq and sve-default-vector-length`;
  }
  if (isOn(key, value)) return ABSENT.test(key) ? `svejit has no ${key.slice(0, 3).toUpperCase()}` : undefined;
  return PRESENT.test(key) ? 'every core here is AArch64 with AdvSIMD' : undefined;
}

export function parseCpu(text: string): CpuChoice {
  if (text === 'help' || text === '?') listCpus();
  const [name, ...properties] = text.replace(/^any(?=,|$)/, 'max').split(',');
  if (!Object.hasOwn(CPU_MODELS, name)) {
    throw new UsageError(`the CPU must be one of ${Object.keys(CPU_MODELS).join(', ')}, not '${name}'`);
  }
  const cpu = name as CpuName;
  // Only the last value of a property counts: `sve=off,sve=on` leaves SVE2 in place.
  const settings = new Map(
    properties.filter(Boolean).map((property): [string, string] => [property.split('=')[0], property]),
  );
  const features: FeatureChoice[] = [];
  const switches = new Map<number, boolean>();
  let wanted: number | undefined;
  let longest: number | undefined;
  for (const property of settings.values()) {
    const [key, value = 'on'] = property.split('=');
    const length = Number(key.match(/^sve(\d+)$/)?.[1]);
    if (SWITCHES.test(key)) features.push(`${isOn(key, value) ? '+' : '-'}${key as 'sve' | 'pauth'}`);
    else if (ALL_LENGTHS.includes(length)) switches.set(length, isOn(key, value));
    else if (key === 'sve-default-vector-length') wanted = defaultLength(value);
    else if (key === 'sve-max-vq') longest = longestLength(value);
    else {
      const objection = objectionTo(key, value);
      if (objection) throw new UsageError(`the CPU property '${property}' is not supported: ${objection}`);
    }
  }
  if ((wanted || longest || [...switches.values()].includes(true)) && !hasSve(cpu) && !hasSve(cpu, features)) {
    throw new UsageError(`${cpu} has no SVE, and so no vector length to set`);
  }
  if (!hasSve(cpu, features)) return { cpu, features };
  const limit = wanted ?? CPU_MODELS[cpu].vl;
  if (switches.size === 0 && longest === undefined) return { cpu, features, vl: Math.min(limit, MAX_VL) };
  const vectorLengths = supportedLengths(cpu, switches, longest);
  return { cpu, features, vl: vectorLengths.findLast((length) => length <= limit), vectorLengths };
}
