// What each instruction needs in order to run in streaming mode. Much of AdvSIMD and some of SVE need SME's FA64.
import type { Feature } from '../core/features.js';
import { FFR } from '../core/layout.js';
import { classOf, isScalable } from './classes.js';
import { type Instruction, SCALABLE } from './instruction.js';
import type { Requirements } from './states.js';

const SCALAR_STEPS = /^(fmulx|frecps|frsqrts|frecpe|frsqrte|frecpx) <V:d>, <V:n>(, <V:m>)?$/;

const isScalarAdvSimd = (word: number): boolean => classOf(word) === 0b1111 && word >>> 30 === 1;

function isFullAdvSimd(instruction: Instruction): boolean {
  const { word, family, encoding } = instruction;
  if (classOf(word) === 0b0111) return family !== 'extractElement' || instruction.index !== 0;
  if (isScalarAdvSimd(word)) return !SCALAR_STEPS.test(encoding.syntax);
  if (family === 'convertAsJavaScript') return true;
  // The loads and stores of structures and lanes.
  return (word & 0xbe000000) === 0x0c000000;
}

const FULL_FAMILIES =
  /^(gather|scatter|compact|histogram.*|matchInSegment|(integer|float|bfloat)Matrix|floatOrderedSum|aes|sm4)$/;
const FULL_MNEMONICS = /^(ldff1|ldnf1|fexpa|ftmad|ftsmul|ftssel|adr|prf.*z<[nm]>)/;
const FULL_FEATURES: readonly Feature[] = ['f8f16mm', 'f8f32mm', 'f64mm', 'sve-aes', 'sve-bitperm'];

function isFullSve(instruction: Instruction): boolean {
  const { family, feature, encoding } = instruction;
  if (FULL_FAMILIES.test(family) || FULL_MNEMONICS.test(encoding.syntax) || FULL_FEATURES.includes(feature))
    return true;
  if (family === 'predicateLogic') return instruction.d === FFR || instruction.n === FFR;
  if (family === 'predicateFromPattern') return instruction.d === FFR;
  return (
    /^contiguous/.test(family) && instruction.width === SCALABLE && instruction.esize === 128 && instruction.msize < 128
  );
}

/** The parts of SVE2.1 that came with SME, and those that came with SME2.1. The rest came with SME2. */
const FROM_SME = /^(psel|revd|[su]clamp) /;
const FROM_SME2P1 = /^(\w+qv|dupq|extq|pmov|tb[lx]q|(zip|uzp)q[12]|(ld|st)([234]|<count>)(q|<M>)) /;

function streamingFeatureOf(instruction: Instruction): Feature {
  const { word, feature, encoding } = instruction;
  if (isScalarAdvSimd(word) && /^(to|from)Integer$/.test(instruction.op)) return 'fprcvt';
  if (!isScalable(word)) return isFullAdvSimd(instruction) ? 'sme-fa64' : 'base';
  // These need a version of SME besides their own feature: doublewords in a group of ZA, and a look-up into a strided list.
  if (word >>> 24 === 0xc1) return 'sme2';
  if (feature === 'sme-lutv2' && instruction.stride > 1) return 'sme2p1';
  if (feature.startsWith('sme')) return feature;
  if (isFullSve(instruction)) return 'sme-fa64';
  if (feature === 'fp8fma' || feature === 'fp8dot2' || feature === 'fp8dot4') return `ssve-${feature}`;
  if (feature === 'sve-sha3' || (feature === 'sve2p1' && FROM_SME2P1.test(encoding.syntax))) return 'sme2p1';
  const isOld = /^(sve2?|bf16|i8mm)$/.test(feature) || FROM_SME.test(encoding.syntax);
  return isOld ? 'sme' : 'sme2';
}

export const requirementsOf = (instruction: Instruction): Requirements => ({
  word: instruction.word,
  feature: instruction.feature,
  streamingFeature: streamingFeatureOf(instruction),
  needs: instruction.encoding.needs,
});
