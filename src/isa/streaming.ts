// What each instruction needs in order to run in streaming mode. Much of AdvSIMD and some of SVE need SME's FA64.
import type { Feature } from '../core/features.js';
import { FFR } from '../core/layout.js';
import { classOf, isScalable } from './classes.js';
import { type Instruction, SCALABLE } from './instruction.js';
import type { Requirements } from './states.js';

const FULL = 'sme-fa64';

type ByName = Readonly<Record<string, Feature | undefined>>;

const each = (names: string, feature: Feature): ByName =>
  Object.fromEntries(names.split(' ').map((name) => [name, feature]));

/** The operations of AdvSIMD whose scalar forms do without FA64. */
const SCALAR_OPS: ByName = {
  ...each('fmulx frecps frsqrts frecpe frsqrte frecpx', 'base'),
  ...each('toInteger fromInteger', 'fprcvt'),
};

function outsideSve(instruction: Instruction): Feature {
  const { word, family, op } = instruction;
  if (classOf(word) === 0b0111) return family === 'extractElement' && instruction.index === 0 ? 'base' : FULL;
  // Scalar floating point shares this class, with bit 30 clear.
  if (classOf(word) === 0b1111 && word >>> 30 === 1) {
    const isByElement = family === 'floatLanewise' && (word & (1 << 24)) !== 0;
    return isByElement ? FULL : (SCALAR_OPS[op] ?? FULL);
  }
  const isStructureOrLane = (word & 0xbe000000) === 0x0c000000;
  return isStructureOrLane || family === 'convertAsJavaScript' ? FULL : 'base';
}

// Of SVE, the first of these that has an entry decides.
const BY_OP: ByName = { ...each('ldff1 ldnf1 ftmad ftsmul ftssel', FULL), fexpa: 'ssve-fexpa' };
const BY_FAMILY: ByName = {
  ...each('gather scatter compact histogram histogramInSegments matchInSegment floatOrderedSum', FULL),
  ...each('integerMatrix floatMatrix bfloatMatrix', FULL),
};
const BY_FEATURE: ByName = {
  ...each('sve sve2 bf16 i8mm', 'sme'),
  ...each('f8f16mm f8f32mm f64mm sve-bitperm sve-sm4', FULL),
  fp8dot2: 'ssve-fp8dot2',
  fp8dot4: 'ssve-fp8dot4',
  fp8fma: 'ssve-fp8fma',
  'sve-aes': 'ssve-aes',
  'sve-sha3': 'sme2p1',
};

/** The families of SVE2.1 that came with SME, and with SME2.1. The rest came with SME2, as later features did. */
const OF_SVE2P1: ByName = {
  ...each('selectPredicate swapDoublewords lanewise', 'sme'),
  ...each('reduction floatReduce predicateFromVector predicateToVector contiguousLoad contiguousStore', 'sme2p1'),
  ...each('broadcastInSegments slideInSegments tableLookupInSegments interleaveInSegments', 'sme2p1'),
};

/** Those that use FFR, and the loads and stores that widen to quadwords. */
function hasFullOperands(instruction: Instruction): boolean {
  const { family } = instruction;
  if (family === 'predicateLogic') return instruction.d === FFR || instruction.n === FFR;
  if (family === 'predicateFromPattern') return instruction.d === FFR;
  return (
    /^contiguous/.test(family) && instruction.width === SCALABLE && instruction.esize === 128 && instruction.msize < 128
  );
}

function streamingFeatureOf(instruction: Instruction): Feature {
  const { word, feature, family, op, encoding } = instruction;
  if (encoding.streaming) return encoding.streaming;
  if (!isScalable(word)) return outsideSve(instruction);
  // These need a version of SME besides their own feature: doublewords in a group of ZA, and a look-up into a strided list.
  if (word >>> 24 === 0xc1) return 'sme2';
  if (feature === 'sme-lutv2' && instruction.stride > 1) return 'sme2p1';
  if (feature.startsWith('sme')) return feature;
  if (hasFullOperands(instruction)) return FULL;
  const found = BY_OP[op] ?? BY_FAMILY[family] ?? BY_FEATURE[feature];
  return found ?? (feature === 'sve2p1' ? OF_SVE2P1[family] : undefined) ?? 'sme2';
}

export const requirementsOf = (instruction: Instruction): Requirements => ({
  word: instruction.word,
  feature: instruction.feature,
  streamingFeature: streamingFeatureOf(instruction),
  needs: instruction.encoding.needs,
});
