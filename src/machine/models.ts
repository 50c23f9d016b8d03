import { FEATURES, type Feature } from '../core/features.js';
import { type Identity, SOFTWARE_CORE } from '../core/identity.js';
import { checkChoice, mustBe } from './arguments.js';

/** They work on general registers or the system, and so do not build on AdvSIMD. */
// biome-ignore format: a list
const INDEPENDENT: readonly Feature[] = [
  'base', 'neon', 'ccpp', 'crc', 'cssc', 'dit', 'flagm', 'hbc', 'lor', 'lse', 'lse2', 'mops', 'pauth', 'rand', 'rcpc',
  'rprfm', 'sb', 'ssbs', 'wfxt', 'xs', 'zva256',
];

/** What each feature builds on. Any that is not listed, here or above, builds on AdvSIMD alone. */
const NEEDS: Readonly<Partial<Record<Feature, readonly Feature[]>>> = {
  altnzcv: ['flagm'],
  cmpbr: ['cssc'],
  ccdp: ['ccpp'],
  ebf16: ['bf16'],
  lse128: ['lse'],
  'rcpc-immo': ['rcpc'],
  rcpc3: ['rcpc-immo'],
  fp16fml: ['fullfp16'],
  faminmax: ['fullfp16'],
  fprcvt: ['fullfp16'],
  fp8: ['bf16', 'faminmax', 'lut'],
  fp8dot2: ['fp8'],
  fp8dot4: ['fp8'],
  fp8fma: ['fp8'],
  f8f16mm: ['fp8'],
  f8f32mm: ['fp8'],
  'ssve-fp8dot2': ['fp8dot2', 'sme2'],
  'ssve-fp8dot4': ['fp8dot4', 'sme2'],
  'ssve-fp8fma': ['fp8fma', 'sme2'],
  'sme-f8f16': ['fp8', 'sme2'],
  'sme-f8f32': ['fp8', 'sme2'],
  rpres: ['afp'],
  sha3: ['sha2'],
  sme: ['bf16', 'fullfp16'],
  'sme-f64f64': ['sme'],
  'sme-fa64': ['sme', 'sve2'],
  'sme-i16i64': ['sme'],
  sme2: ['sme'],
  sme2p1: ['sme2'],
  'sme-b16b16': ['sme2'],
  'sme-f16f16': ['sme2'],
  'sme-lutv2': ['sme2'],
  // It has a form for each kind of element, and those forms come and go together.
  'sme-mop4': ['sme-b16b16', 'sme-f16f16', 'sme-f64f64', 'sme-f8f16', 'sme-f8f32', 'sme-i16i64'],
  'ssve-aes': ['sme2', 'aes'],
  'ssve-fexpa': ['sme2'],
  sve: ['fullfp16'],
  f32mm: ['sve'],
  f64mm: ['sve'],
  sve2: ['sve'],
  sve2p1: ['sve2'],
  'sve-aes': ['sve2', 'aes'],
  'sve-b16b16': ['sve2', 'bf16'],
  'sve-bitperm': ['sve2'],
  'sve-sha3': ['sve2', 'sha3'],
  'sve-sm4': ['sve2', 'sm4'],
};

const withNeeds = (feature: Feature): Feature[] =>
  INDEPENDENT.includes(feature) ? [feature] : [feature, ...(NEEDS[feature] ?? ['neon']).flatMap(withNeeds)];

// Each level has the one before it, and every core its optional cryptography.
const V8_0: readonly Feature[] = ['aes', 'sha2', 'crc'];
const V8_2: readonly Feature[] = [...V8_0, 'ccpp', 'fullfp16', 'lor', 'lse', 'rdm'];
const V8_2_CORTEX: readonly Feature[] = [...V8_2, 'dotprod', 'rcpc', 'ssbs'];
// biome-ignore format: a list
const V8_4: readonly Feature[] = [
  ...V8_2_CORTEX, 'bf16', 'ccdp', 'complxnum', 'dit', 'flagm', 'fp16fml', 'i8mm', 'jsconv', 'lse2', 'pauth',
  'rcpc-immo', 'sha3', 'sm4', 'sve',
];
const V9_0: readonly Feature[] = [...V8_4, 'altnzcv', 'fptoint', 'sb', 'sve-aes', 'sve-bitperm', 'sve-sha3', 'sve-sm4'];
// biome-ignore format: a list
const APPLE_M4: readonly Feature[] = [
  ...V9_0.filter((feature) => !/^(sve|sm4|ssbs)/.test(feature)), 'afp', 'rpres', 'sme2', 'sme-f64f64', 'sme-i16i64',
  'wfxt', 'xs',
];

export interface CpuModel extends Identity {
  /** Without SVE, the length of an AdvSIMD register. */
  readonly vl: number;
  /** The streaming length, if it is not the usual one. */
  readonly svl?: number;
  readonly features: readonly Feature[];
}

const core = (midr: number, cacheType: number, features: readonly Feature[], vl = 128): CpuModel => ({
  midr,
  cacheType,
  features,
  vl,
  unannounced: ['ssbs'],
});

const MODELS = {
  a64fx: core(0x461f0010, 0x86668006, [...V8_2, 'complxnum', 'sve', 'zva256'], 512),
  'apple-m4': { ...core(0x610f0530, 0x9444c004, APPLE_M4), svl: 512 },
  'cortex-a35': core(0x411fd040, 0x84448004, V8_0),
  'cortex-a53': core(0x410fd034, 0x84448004, V8_0),
  'cortex-a55': core(0x412fd050, 0x84448004, V8_2_CORTEX),
  'cortex-a57': core(0x411fd070, 0x8444c004, V8_0),
  'cortex-a72': core(0x410fd083, 0x8444c004, V8_0),
  'cortex-a76': core(0x414fd0b1, 0x8444c004, V8_2_CORTEX),
  'cortex-a78ae': core(0x410fd423, 0x9444c004, [...V8_2_CORTEX, 'flagm', 'lse2', 'rcpc-immo']),
  'cortex-a710': core(0x412fd471, 0x9444c004, V9_0),
  'neoverse-n1': core(0x414fd0c1, 0x8444c004, V8_2_CORTEX),
  'neoverse-n2': core(0x410fd493, 0x9444c004, [...V9_0, 'rand']),
  'neoverse-v1': { ...core(0x411fd402, 0x9444c004, [...V8_4, 'rand'], 256), unannounced: ['ssbs', 'bf16'] },
  'neoverse-v2': core(0x410fd4f0, 0x9444c004, [...V9_0, 'rand']),
  max: { ...SOFTWARE_CORE, vl: 512, features: FEATURES.filter((feature) => feature !== 'zva256') },
} satisfies Record<string, CpuModel>;

export type CpuName = keyof typeof MODELS;

export const CPU_MODELS: Readonly<Record<CpuName, CpuModel>> = MODELS;

/** Whether a feature is another, or needs it. */
export const buildsOn = (feature: Feature, other: Feature): boolean => withNeeds(feature).includes(other);

/** SME needs neither SVE nor SVE2, but it runs their instructions, so whoever removes one of those is rid of SME too. */
const goesWith = (feature: Feature, removed: Feature): boolean =>
  buildsOn(feature, removed) || ((removed === 'sve' || removed === 'sve2') && buildsOn(feature, 'sme'));

/** `+name` adds a feature and what it builds on; `-name` removes it and what builds on it. */
export type FeatureChoice = Feature | `+${Feature}` | `-${Feature}`;

/** A model's features after some changes. If a name has no sign, the list replaces the model's. */
export function chooseFeatures(model: CpuModel, choices: readonly FeatureChoice[]): Set<Feature> {
  if (!Array.isArray(choices) || choices.some((choice) => typeof choice !== 'string')) {
    throw mustBe('features', "an array of names, such as ['-sve2p1']", choices);
  }
  const isWholeList = choices.some((choice) => !/^[+-]/.test(choice));
  const features = new Set<Feature>(['base', ...(isWholeList ? [] : model.features.flatMap(withNeeds))]);
  for (const choice of choices) {
    const feature = checkChoice('a feature', choice.replace(/^[+-]/, ''), FEATURES);
    if (choice === '-base') throw new RangeError('the base feature cannot be removed');
    if (!choice.startsWith('-')) for (const needed of withNeeds(feature)) features.add(needed);
    else for (const other of features) if (goesWith(other, feature)) features.delete(other);
  }
  return features;
}
