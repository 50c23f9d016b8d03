// Chooses the numbers in an example's vectors, so that the result shows what is special about the instruction.
import { bytesOf, type LaneType } from '../lanes.js';

/** Lane 0, and what each further lane adds. */
type Ramp = readonly [start: number, step: number];

/** A vector that an instruction reads. */
export interface VectorInput {
  readonly mnemonic: string;
  /** With its size, as in `z1.s`. */
  readonly register: string;
  readonly type: LaneType;
  /** Which source it is, from 0, or nothing for a destination whose old value counts. */
  readonly order: number | undefined;
  readonly isLast: boolean;
  readonly isFp8: boolean;
}

const SHOWS_SIGNS = /abs|neg|^f?cm(?!la)|^fac|max|min|ab[da]|^cl[sz]|cnot|^asr|unpk|^frint|^fcvt\w[su]/;
const SATURATES = /^(sq|uq|suq|usq)(add|sub|r?dm|rdcm|cadd|r?shl)|mulh|hn[bt2]?$/;
const TAKES_AMOUNT = /^(fscale|([su]q?r?shl|ls[lr]|asr|[su]div)r?)$/;
const ROUNDS = /^frint|^fcvt\w[su]/;

/** For the first source, the second, and any others. */
const PLAIN: readonly Ramp[] = [
  [1, 1],
  [10, 10],
  [5, 2],
];
const SIGNED: readonly Ramp[] = [
  [-3, 2],
  [1, -2],
  [4, 0],
];
const SMALL: readonly Ramp[] = [
  [1, 1],
  [2, 1],
  [3, 1],
];

const BIT_PATTERNS = ['8192a3b4c5d6e7f8', '0ff0f00f3cc3a55a', 'ffff0000ff00ff00'];

function rampOf({ mnemonic, order, isLast }: VectorInput): Ramp {
  if (order === undefined) return /clamp/.test(mnemonic) ? [-6, 4] : [100, 0];
  if (/clamp/.test(mnemonic)) return [order > 0 ? 5 : /^u/.test(mnemonic) ? 3 : -3, 0];
  if (/^tb[lx]/.test(mnemonic)) return isLast ? [3, -1] : [10 + order, 10];
  if (/^hist|match/.test(mnemonic)) return [1, order > 0 ? 2 : 1];
  if (TAKES_AMOUNT.test(mnemonic)) {
    const isAmount = order === (mnemonic.length > 3 && mnemonic.endsWith('r') ? 0 : 1);
    return isAmount ? [1, 1] : [/^(asr|s)/.test(mnemonic) ? -15 : 15, 15];
  }
  if (/^(and|bic|u(ab[da]|max|min))/.test(mnemonic)) return order > 0 ? [7, 0] : [1, 3];
  const ramps = SATURATES.test(mnemonic) ? SMALL : SHOWS_SIGNS.test(mnemonic) ? SIGNED : PLAIN;
  return ramps[order % ramps.length];
}

/** How far to shift small integers up, so that some saturate, or something is left after a shift right. */
function scaleOf({ mnemonic, type, order }: VectorInput): number {
  const bits = 8 * bytesOf(type);
  if (order === undefined || (order > 0 && TAKES_AMOUNT.test(mnemonic))) return 0;
  if (SATURATES.test(mnemonic)) return bits - 4 + Number(/^u/.test(mnemonic));
  if (/xtu?n|shru?n|cvtu?n/.test(mnemonic)) return bits / 2 - 2;
  return /shr$|sra$|^sri$/.test(mnemonic) ? 3 : 0;
}

/** Nothing converts integers to bfloat16 or to FP8's E4M3, so these are their bits: about 100, or a ramp from 1 or 2. */
function smallFloats({ register, order, isFp8 }: VectorInput): string[] {
  const [hundred, one, two, rise] = isFp8 ? ['0x6c', '0x38', '0x40', 1] : ['0x42c8', '0x3f80', '0x4000', 8];
  const [start, step] = order === undefined ? [hundred, 0] : [order > 0 ? two : one, rise];
  return [`mov w9, #${start}`, `index ${register}, w9, #${step}`];
}

function bitPatterns({ register, type, order }: VectorInput): string[] {
  const digits = BIT_PATTERNS[(order ?? 0) % BIT_PATTERNS.length].slice(-2 * bytesOf(type));
  const scalar = bytesOf(type) === 8 ? 'x9' : 'w9';
  return [`ldr ${scalar}, =0x${digits}`, `index ${register}, ${scalar}, #1`];
}

/** The instructions that fill a vector. They may use x9, and take p7 to be all true. */
export function fillVector(input: VectorInput): string[] {
  const { mnemonic, register, type, order } = input;
  if (type === 'bf16' || input.isFp8) return smallFloats(input);
  if ((type[0] === 'x' || /^uxt[bhw]/.test(mnemonic)) && order !== undefined) return bitPatterns(input);
  const [start, step] = rampOf(input);
  const lines = [step ? `index ${register}, #${start}, #${step}` : `mov ${register}, #${start}`];
  if (type[0] !== 'f') return scaleOf(input) ? [...lines, `lsl ${register}, ${register}, #${scaleOf(input)}`] : lines;
  lines.push(`scvtf ${register}, p7/m, ${register}`);
  if (ROUNDS.test(mnemonic) && order !== undefined) lines.push(`fmul ${register}, p7/m, ${register}, #0.5`);
  return lines;
}
