import { FEATURES, type Feature } from '../core/features.js';
import { checkChoice, mustBe } from './arguments.js';

/** What each feature builds on. Any that is not listed builds on AdvSIMD alone. */
const NEEDS: Readonly<Partial<Record<Feature, readonly Feature[]>>> = {
  base: [],
  neon: [],
  altnzcv: ['flagm'],
  crc: [],
  flagm: [],
  lse: [],
  rcpc: [],
  'rcpc-immo': ['rcpc'],
  fp16fml: ['fullfp16'],
  sha3: ['sha2'],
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

const withNeeds = (feature: Feature): Feature[] => [feature, ...(NEEDS[feature] ?? ['neon']).flatMap(withNeeds)];

const A64FX: readonly Feature[] = ['sve', 'aes', 'sha2', 'crc', 'complxnum', 'lse', 'rdm'];
const V1_EXTRAS: readonly Feature[] = [
  'bf16',
  'dotprod',
  'flagm',
  'fp16fml',
  'i8mm',
  'jsconv',
  'rcpc-immo',
  'sha3',
  'sm4',
];
const V9_EXTRAS: readonly Feature[] = ['altnzcv', 'fptoint', 'sve2', 'sve-bitperm', 'sve-aes', 'sve-sha3', 'sve-sm4'];

export type CpuName = 'a64fx' | 'neoverse-v1' | 'neoverse-n2' | 'neoverse-v2' | 'max';

export interface CpuModel {
  readonly vl: number;
  readonly features: readonly Feature[];
}

/** Each has its optional cryptography. */
export const CPU_MODELS: Readonly<Record<CpuName, CpuModel>> = {
  a64fx: { vl: 512, features: A64FX },
  'neoverse-v1': { vl: 256, features: [...A64FX, ...V1_EXTRAS] },
  'neoverse-n2': { vl: 128, features: [...A64FX, ...V1_EXTRAS, ...V9_EXTRAS] },
  'neoverse-v2': { vl: 128, features: [...A64FX, ...V1_EXTRAS, ...V9_EXTRAS] },
  max: { vl: 512, features: FEATURES },
};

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
    else for (const other of features) if (withNeeds(other).includes(feature)) features.delete(other);
  }
  return features;
}
