import type { Feature } from '../core/features.js';
import type { Instruction } from './instruction.js';

/** Bits 28 to 25 of a word tell Arm's top-level classes apart. */
export const classOf = (word: number): number => (word >>> 25) & 15;

export const isSve = (word: number): boolean => classOf(word) === 0b0010;

/** SVE2.1's loads and stores of several vectors are in this class too. */
export const isSme = (word: number): boolean => classOf(word) === 0 && word >>> 31 === 1;

/** Whether a word is in a class whose instructions may depend on a vector length. */
export const isScalable = (word: number): boolean => isSve(word) || isSme(word);

/** LDR and STR of a vector of ZA, which has the streaming length in either mode. */
export const isArrayTransfer = (word: number): boolean => (word & 0xffdf9c10) >>> 0 === 0xe1000000;

/** Arm Instruction Emulator's markers round a region of interest. They run as NOP. */
export const REGION_START = 0x2520e020;
export const REGION_END = 0x2520e040;

export const isMarker = (word: number): boolean => word === REGION_START || word === REGION_END;

/** A feature that an instruction needs and a CPU lacks. */
export function missingFeature(
  { feature, word }: Pick<Instruction, 'feature' | 'word'>,
  features: ReadonlySet<Feature>,
): Feature | undefined {
  if (!features.has(feature)) return feature;
  // Some features, such as bf16, have forms in both AdvSIMD and SVE.
  return isSve(word) && !features.has('sve') && !feature.startsWith('sme') ? 'sve' : undefined;
}

/** The immediate of an SVC, or nothing for any other word. */
export const svcImmediate = (word: number): number | undefined =>
  (word & 0xffe0001f) >>> 0 === 0xd4000001 ? (word >> 5) & 0xffff : undefined;

/** SVC, BRK and their kin. */
export const isException = (word: number): boolean => word >>> 24 === 0xd4;

/** Hints, barriers, system operations and moves of system registers. */
export const isSystem = (word: number): boolean => word >>> 22 === 0b1101010100;

/** MRS of CNTVCT_EL0, or of its twin CNTVCTSS_EL0. */
export const readsCounter = (word: number): boolean => (word & 0xffffff60) >>> 0 === 0xd53be040;

/** The instructions that wait for an interrupt or an event. The last two also end at a time. */
export type WaitKind = 'wfi' | 'wfe' | 'wfit' | 'wfet';

export function waitKind(word: number): WaitKind | undefined {
  const isForInterrupt = (word & 0x20) !== 0;
  if ((word & 0xffffffdf) >>> 0 === 0xd503205f) return isForInterrupt ? 'wfi' : 'wfe';
  if ((word & 0xffffffc0) >>> 0 === 0xd5031000) return isForInterrupt ? 'wfit' : 'wfet';
  return undefined;
}
/** How a branch goes. The first three go to `pc + imm`, and the others to an address in a register. */
export type Flow = 'jump' | 'conditionalJump' | 'call' | 'indirectJump' | 'indirectCall' | 'return';

export const isCall = (flow: Flow | 'none'): boolean => flow === 'call' || flow === 'indirectCall';
export const isDirect = (flow: Flow | 'none'): boolean =>
  flow === 'jump' || flow === 'conditionalJump' || flow === 'call';
