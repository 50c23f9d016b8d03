import { DEFAULT_SVL } from '../core/cpu.js';
import { MAX_VL, STREAMING_LENGTHS } from '../core/layout.js';
import { buildsOn, CPU_MODELS, type CpuName, chooseFeatures, type FeatureChoice } from '../machine/models.js';
import { print, UsageError } from './output.js';

/** What `--cpu`, or QEMU's `-cpu`, asks for. */
export interface CpuChoice {
  readonly cpu: CpuName;
  /** The properties that switch a feature. */
  readonly switches: Readonly<Partial<Record<Switch, boolean>>>;
  readonly vl?: number;
  readonly svl?: number;
  /** The lengths that the program may switch to, in rising order, if they were limited. */
  readonly vectorLengths?: readonly number[];
  readonly streamingLengths?: readonly number[];
}

type Switch = 'sve' | 'sme' | 'sme_fa64' | 'pauth';

export const ALL_LENGTHS: readonly number[] = Array.from({ length: MAX_VL / 128 }, (_, index) => 128 * (index + 1));
/** QEMU's properties that switch a feature, that must be on, and that change nothing for a program here. */
const SWITCHES = /^(sve|sme|sme_fa64|pauth)$/;
const PRESENT = /^(aarch64|neon|vfp)$/;
const IRRELEVANT_SWITCHES = /^(pauth-(impdef|qarma[35])|lpa2|pmu|x-rme)$/;
const IRRELEVANT_NUMBERS = /^cntfrq$/;
/** Those for what svejit never has, which must be off. */
const ABSENT = /^mte\w*$/;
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

/** SME's lengths do not need each other. If any is on, only those are. */
function supportedStreamingLengths(switches: ReadonlyMap<number, boolean>): number[] {
  const isAnyOn = [...switches.values()].includes(true);
  const lengths = STREAMING_LENGTHS.filter((length) => switches.get(length) ?? !isAnyOn);
  if (lengths.length > 0) return lengths;
  throw new UsageError('the CPU properties leave SME no streaming length; sme=off removes SME');
}

function defaultLength(key: string, value: string): number {
  const bytes = Number(value);
  if (bytes === -1) return MAX_VL;
  if (bytes > 0 && bytes % 16 === 0 && bytes <= LARGEST_DEFAULT_BYTES) return 8 * bytes;
  throw new UsageError(`${key} is in bytes, and must be a multiple of 16, not '${value}'`);
}

function longestLength(value: string): number {
  if (ALL_LENGTHS.includes(128 * Number(value))) return 128 * Number(value);
  throw new UsageError(`sve-max-vq counts 128 bits, and must be from 1 to ${ALL_LENGTHS.length}, not '${value}'`);
}

/** The changes to a CPU's features that some others and then its properties make. */
export function featureChoices(
  { cpu, switches }: Pick<CpuChoice, 'cpu' | 'switches'>,
  earlier: readonly FeatureChoice[] = [],
): FeatureChoice[] {
  const choices = [...earlier];
  const features = () => chooseFeatures(CPU_MODELS[cpu], choices);
  // As in QEMU, SME outlives SVE, and FA64 needs both.
  const ofSme = [...features()].filter((feature) => buildsOn(feature, 'sme') && !buildsOn(feature, 'sve'));
  if (switches.sve === false) choices.push('-sve', ...ofSme.map((feature) => `+${feature}` as const));
  for (const name of ['sve', 'sme', 'pauth'] as const) {
    if (switches[name]) choices.push(`+${name}`);
    else if (switches[name] === false && name !== 'sve') choices.push(`-${name}`);
  }
  if (switches.sme_fa64 === false) choices.push('-sme-fa64');
  if (switches.sme_fa64 && features().has('sme') && features().has('sve2')) choices.push('+sme-fa64');
  return choices;
}

const has = (feature: 'sve' | 'sme', cpu: CpuName, switches: CpuChoice['switches'] = {}): boolean =>
  chooseFeatures(CPU_MODELS[cpu], featureChoices({ cpu, switches })).has(feature);

function listCpus(): never {
  const lines = (Object.keys(CPU_MODELS) as CpuName[]).map((cpu) => {
    const { vl, svl = DEFAULT_SVL } = CPU_MODELS[cpu];
    const sme = has('sme', cpu) ? `, SME at ${svl} bits` : '';
    return `  ${cpu.padEnd(14)}${has('sve', cpu) ? `SVE at ${vl} bits` : 'no SVE'}${sme}\n`;
  });
  print(`Available CPUs:\n${lines.join('')}`);
  process.exit(0);
}

/** Why a property that neither switches a feature nor sets a length cannot be honoured, if it cannot. */
function objectionTo(key: string, value: string): string | undefined {
  if (IRRELEVANT_NUMBERS.test(key)) return undefined;
  if (![IRRELEVANT_SWITCHES, PRESENT, ABSENT].some((names) => names.test(key))) {
    const lengths = (name: string): string => `${name}128 to ${name}${MAX_VL}, ${name}-default-vector-length`;
    return `there are sve, ${lengths('sve')}, sve-max-vq, sme, ${lengths('sme')}, sme_fa64 and pauth`;
  }
  if (isOn(key, value)) return ABSENT.test(key) ? 'svejit has no MTE' : undefined;
  return PRESENT.test(key) ? 'every core here is AArch64 with AdvSIMD' : undefined;
}

/** What the properties say of the lengths of SVE, or of SME. */
interface LengthProperties {
  readonly switches: Map<number, boolean>;
  wanted?: number;
  longest?: number;
}

function sveLengths({ cpu, switches }: CpuChoice, properties: LengthProperties): Partial<CpuChoice> {
  const { switches: lengths, wanted, longest } = properties;
  const hasSve = has('sve', cpu, switches);
  if ((wanted || longest || [...lengths.values()].includes(true)) && !hasSve && !has('sve', cpu)) {
    throw new UsageError(`${cpu} has no SVE, and so no vector length to set`);
  }
  if (!hasSve) return {};
  const limit = wanted ?? CPU_MODELS[cpu].vl;
  if (lengths.size === 0 && longest === undefined) return { vl: Math.min(limit, MAX_VL) };
  const vectorLengths = supportedLengths(cpu, lengths, longest);
  return { vl: vectorLengths.findLast((length) => length <= limit), vectorLengths };
}

function smeLengths({ cpu, switches }: CpuChoice, { switches: lengths, wanted }: LengthProperties): Partial<CpuChoice> {
  if (!has('sme', cpu, switches)) {
    if (![...lengths.values()].includes(true)) return {};
    throw new UsageError(`this ${cpu} has no SME, and so no streaming length to set`);
  }
  const limit = wanted ?? CPU_MODELS[cpu].svl ?? DEFAULT_SVL;
  const streamingLengths = supportedStreamingLengths(lengths);
  return { svl: streamingLengths.findLast((length, index) => index === 0 || length <= limit), streamingLengths };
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
  const switches: Partial<Record<Switch, boolean>> = {};
  const [sve, sme]: LengthProperties[] = [{ switches: new Map() }, { switches: new Map() }];
  for (const property of settings.values()) {
    const [key, value = 'on'] = property.split('=');
    const [own, lengths] = key.startsWith('sme') ? [sme, STREAMING_LENGTHS] : [sve, ALL_LENGTHS];
    const length = Number(key.match(/^s[vm]e(\d+)$/)?.[1]);
    if (SWITCHES.test(key)) switches[key as Switch] = isOn(key, value);
    else if (lengths.includes(length)) own.switches.set(length, isOn(key, value));
    else if (/^s[vm]e-default-vector-length$/.test(key)) own.wanted = defaultLength(key, value);
    else if (key === 'sve-max-vq') sve.longest = longestLength(value);
    else {
      const objection = objectionTo(key, value);
      if (objection) throw new UsageError(`the CPU property '${property}' is not supported: ${objection}`);
    }
  }
  const choice = { cpu, switches };
  return { ...choice, ...sveLengths(choice, sve), ...smeLengths(choice, sme) };
}
