// Which instructions may run in which of SME's states. A state is a value of SVCR.
import type { Feature } from '../core/features.js';
import { STREAMING, ZA_ON } from '../core/layout.js';
import { missingFeature } from './classes.js';

export interface Requirements {
  readonly word: number;
  readonly feature: Feature;
  /** What lets it run in streaming mode. */
  readonly streamingFeature: Feature;
  /** The bits of SVCR that must be set. */
  readonly needs: number;
}

const STATES = [0, STREAMING, ZA_ON, STREAMING | ZA_ON];
const ALL_STATES = 15;

/** In streaming mode, SME's features stand in for these. */
const isImplied = (feature: Feature): boolean => ['sve', 'sve2', 'sve2p1', 'sve-aes'].includes(feature);

function lackInStreaming(requirements: Requirements, features: ReadonlySet<Feature>): Feature | undefined {
  const { feature, streamingFeature } = requirements;
  const missing = missingFeature(requirements, features);
  if (!missing && features.has('sme-fa64') && !(requirements.needs & STREAMING)) return undefined;
  if (streamingFeature === 'sme-fa64') return missing ?? streamingFeature;
  if (!isImplied(feature) && !features.has(feature)) return feature;
  return features.has(streamingFeature) ? undefined : streamingFeature;
}

/** A bit for each state in which a CPU runs an instruction. Without SME, it is all of them or none. */
export function legalStates(requirements: Requirements, features: ReadonlySet<Feature>): number {
  const outside = !missingFeature(requirements, features);
  const inside = features.has('sme') ? !lackInStreaming(requirements, features) : outside;
  if (requirements.needs === 0 && outside === inside) return outside ? ALL_STATES : 0;
  const isLegal = (state: number): boolean =>
    (state & requirements.needs) === requirements.needs && (state & STREAMING ? inside : outside);
  return STATES.reduce((states, state) => (isLegal(state) ? states | (1 << state) : states), 0);
}

export const allows = (states: number, svcr: number): boolean => ((states >> svcr) & 1) !== 0;

export const dependsOnState = (states: number): boolean => states !== 0 && states !== ALL_STATES;

/** Why an instruction cannot run just now, if it cannot. */
export function whyIllegal(
  requirements: Requirements,
  features: ReadonlySet<Feature>,
  svcr: number,
): string | undefined {
  const states = legalStates(requirements, features);
  const lack = (feature: Feature | undefined): string => `the feature ${feature}, which this CPU lacks`;
  if (allows(states, svcr)) return undefined;
  if (states === 0)
    return `it needs ${lack(missingFeature(requirements, features) ?? lackInStreaming(requirements, features))}`;
  const off = requirements.needs & ~svcr;
  if (off === (STREAMING | ZA_ON)) return 'it needs streaming mode and ZA, and both are off; SMSTART turns them on';
  if (off === ZA_ON) return 'it needs ZA, which is off; SMSTART ZA turns it on';
  if (off === STREAMING) return 'it needs streaming mode, which is off; SMSTART SM turns it on';
  if (svcr & STREAMING)
    return `in streaming mode it needs ${lack(lackInStreaming(requirements, features))}; SMSTOP SM leaves that mode`;
  return `outside streaming mode it needs ${lack(missingFeature(requirements, features))}; SMSTART SM enters that mode`;
}
