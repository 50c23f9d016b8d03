import type { CONVERT_FORMATS } from '../convert/index.js';
import type { CRYPTO_FORMATS } from '../crypto/index.js';
import type { FLOAT_FORMATS } from '../float/index.js';
import { BRAIN_FLOAT, FLOAT_SOURCE } from '../float/shapes.js';
import type { Instruction } from '../instruction.js';
import type { INTEGER_FORMATS } from '../integer/index.js';
import { SOURCE } from '../integer/rows.js';
import type { WIDENING_FORMATS } from '../widening/index.js';
import { type Families, type Family, type LaneKind, when } from './family.js';

const lanewise = (registers: Family['registers'], more?: Partial<Family>): Family => ({
  registers,
  role: 'lanewise',
  ...more,
});

const ACCUMULATING = 'zd zn zm > zd';
/** The first source of a vertical product is a list. */
const PRODUCT = 'zd zn* zm > zd';

const UNARY_OPS = /^(abs|neg|c?not|cl[sz]|cnt|extend|reverse)$/;
const TERNARY_OPS = /^(aba|ml[as]|dml[as]h|clamp|eor3|bcax|n?bsl.*|bi[tf]|sra|s[lr]i)$/;
const BIT_OPS = /^(reverse|extend|bext|bdep|bgrp|cnt|xar|n?bsl.*|bi[tf]|bcax|eor3)$/;

function lanewiseRegisters({ op, mode }: Instruction): string {
  const hasSecond = !UNARY_OPS.test(op) && mode !== SOURCE.immediate && mode !== SOURCE.constant;
  return `zd? zn ${when(hasSecond, 'zm')} ${when(TERNARY_OPS.test(op), 'za')} > zd`;
}

export const INTEGER_FAMILIES: Families<typeof INTEGER_FORMATS> = {
  lanewise: lanewise(lanewiseRegisters, { lanes: ({ op }) => (BIT_OPS.test(op) ? 'bits' : 'integer') }),
  interleavedEor: lanewise(ACCUMULATING),
  pairwise: lanewise('zn zm > zd'),
  reduction: { registers: 'zn > zd', role: 'reduce', governs: ({ ssize }, vl) => [vl / ssize, ssize] },
};

export const WIDENING_FAMILIES: Families<typeof WIDENING_FORMATS> = {
  long: lanewise(({ op }) => `zn ${when(op !== 'shl', 'zm')} ${when(/aba|ml[as]/.test(op), 'zd')} > zd`),
  longPairwise: lanewise(({ op }) => `zn ${when(op === 'ada', 'zd')} > zd`),
  longCarry: lanewise(ACCUMULATING),
  narrow: lanewise(({ op, part }) => `zn* ${when(op === 'add' || op === 'sub', 'zm')} ${when(part, 'zd')} > zd`),
  integerDot: lanewise(PRODUCT),
  integerMatrix: lanewise(ACCUMULATING),
  integerComplexDot: lanewise(ACCUMULATING),
  integerComplexProduct: lanewise(ACCUMULATING),
  integerComplexSum: lanewise('zd zm > zd'),
};

const floatKind = ({ variant }: Instruction): LaneKind => (variant === BRAIN_FLOAT ? 'bfloat' : 'float');
const floating = (registers: Family['registers'], flops: Family['flops'], more?: Partial<Family>): Family =>
  lanewise(registers, { lanes: floatKind, flops, ...more });

const sourcesOf = ({ mode }: Instruction): string => `zn ${when(mode !== FLOAT_SOURCE.constant, 'zm')}`;
const FLOPS: Readonly<Record<string, number | undefined>> = { ftssel: 0, ftmad: 2, frecps: 2, frsqrts: 2 };

export const FLOAT_FAMILIES: Families<typeof FLOAT_FORMATS> = {
  floatLanewise: floating(
    (instruction) => `${sourcesOf(instruction)} > zd`,
    ({ op }) => FLOPS[op] ?? 1,
    { lanes: (it) => (/^(fscale|ftssel|ftsmul)$/.test(it.op) ? ['float', 'float', 'integer'] : floatKind(it)) },
  ),
  floatUnary: floating('zd? zn > zd', ({ op }) => Number(op === 'fsqrt')),
  floatClamp: floating(ACCUMULATING, 2),
  floatMultiplyAdd: floating('za zn zm > zd', 2),
  floatMatrix: floating(ACCUMULATING, 4),
  floatComplexAdd: floating('zn zm > zd', 1),
  floatComplexMultiplyAdd: floating(ACCUMULATING, 2),
  floatCompareToFlags: floating((instruction) => `${sourcesOf(instruction)} >`, 0),
  floatCompareToMask: floating((instruction) => `${sourcesOf(instruction)} > zd`, 0),
  floatCompareToPredicate: floating((instruction) => `${sourcesOf(instruction)} > pd`, 0, { role: 'reduce' }),
  floatSelect: floating('zn zm > zd', 0),
  floatPairwise: floating('zn zm > zd', 1),
  floatReduce: floating('zn > zd', 1, { role: 'reduce' }),
  floatOrderedSum: floating('zn zm > zd', 1, { role: 'reduce' }),
};

const CONVERTED: Readonly<Record<string, readonly [LaneKind, LaneKind] | undefined>> = {
  toBfloat: ['bfloat', 'float'],
  toInteger: ['integer', 'float'],
  flogb: ['integer', 'float'],
  fromInteger: ['float', 'integer'],
  fexpa: ['float', 'integer'],
  urecpe: ['integer', 'integer'],
  ursqrte: ['integer', 'integer'],
};
export const converting = (registers: Family['registers']): Family =>
  lanewise(registers, { lanes: ({ op }) => CONVERTED[op] ?? 'float' });
const product = (flops: number): Family =>
  lanewise(PRODUCT, { flops, lanes: ({ op }) => ['float', op === 'half' ? 'float' : 'bfloat'] });

export const CONVERT_FAMILIES: Families<typeof CONVERT_FORMATS> = {
  convertLanes: converting(({ part2 }) => `${part2 ? 'zd' : 'zd?'} zn > zd`),
  convertNarrow: converting(({ part }) => `zn ${when(part, 'zd')} > zd`),
  convertToGeneral: converting('zn > xd'),
  convertFromGeneral: converting('xn > zd'),
  convertAsJavaScript: converting('zn > xd'),
  floatLong: product(2),
  floatDot: product(4),
  bfloatMatrix: product(8),
};

const HASH_SOURCES: Readonly<Record<string, string | undefined>> = {
  sha1h: 'zn',
  sha1su1: 'zd zn',
  sha256su0: 'zd zn',
  sha512su0: 'zd zn',
  rax1: 'zn zm',
  sm3ss1: 'zn zm za',
};

export const CRYPTO_FAMILIES: Families<typeof CRYPTO_FORMATS> = {
  aes: lanewise(({ op }) => `zn ${when(!op.endsWith('mc'), 'zm')} > zd`, { lanes: 'bits' }),
  sm4: lanewise('zn zm > zd', { lanes: 'bits' }),
  hash: lanewise(({ op }) => `${HASH_SOURCES[op] ?? 'zd zn zm'} > zd`, { lanes: 'bits' }),
};
