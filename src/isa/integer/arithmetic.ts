import { type Details, format } from '../format.js';
import {
  destination,
  type LaneRow,
  REVERSED,
  ROUNDED,
  row,
  SIGNED,
  SIGNED_SECOND,
  SOURCE,
  SQ,
  UNSIGNED_SECOND,
  UQ,
} from './rows.js';
import {
  SIMD_DOUBLEWORD,
  SIMD_SCALAR,
  SIMD_VECTOR,
  SVE_PREDICATED,
  SVE_UNPREDICATED,
  SVE2_ACCUMULATING,
  vectorWidth,
} from './shapes.js';

const SVE_IMMEDIATE = {
  syntax: 'z<d>.<T>, z<d>.<T>, #<imm>',
  feature: 'sve',
  prefix: 'unpredicated',
  operands: { n: destination, mode: SOURCE.immediate },
} as const;

const SIMD_SATURATING = {
  sqadd: row('0 00001', 'add', SQ),
  uqadd: row('1 00001', 'add', UQ),
  sqsub: row('0 00101', 'sub', SQ),
  uqsub: row('1 00101', 'sub', UQ),
};

/** As scalars, these take only 64 bits. */
const SIMD_WRAPPING = {
  add: row('0 10000', 'add'),
  sub: row('1 10000', 'sub'),
  cmgt: row('0 00110', 'greater', SIGNED),
  cmhi: row('1 00110', 'greater'),
  cmge: row('0 00111', 'atLeast', SIGNED),
  cmhs: row('1 00111', 'atLeast'),
  cmtst: row('0 10001', 'test'),
  cmeq: row('1 10001', 'equal'),
};

const SIMD_AGAINST_ZERO = {
  cmgt: row('0 00', 'greater', SIGNED),
  cmge: row('1 00', 'atLeast', SIGNED),
  cmeq: row('0 01', 'equal'),
  cmle: row('1 01', 'atLeast', SIGNED, REVERSED),
  cmlt: row('0 10', 'greater', SIGNED, REVERSED),
};

const SIMD_MIXED_SIGNS = { suqadd: row('0', 'add', SQ, UNSIGNED_SECOND), usqadd: row('1', 'add', UQ, SIGNED_SECOND) };

export const ARITHMETIC_FORMATS = [
  format('lanewise', '00000100 size:2 0 ..... 000 g:3 m:5 d:5', SVE_PREDICATED, {
    add: '00 000',
    sub: '00 001',
    subr: row('00 011', 'sub', REVERSED),
    smax: row('01 000', 'max', SIGNED),
    umax: row('01 001', 'max'),
    smin: row('01 010', 'min', SIGNED),
    umin: row('01 011', 'min'),
    sabd: row('01 100', 'abd', SIGNED),
    uabd: row('01 101', 'abd'),
  }),
  format(
    'lanewise',
    '01000100 size:2 01 .... 100 g:3 m:5 d:5',
    { ...SVE_PREDICATED, feature: 'sve2' },
    {
      shadd: row('0000', 'hadd', SIGNED),
      uhadd: row('0001', 'hadd'),
      shsub: row('0010', 'hsub', SIGNED),
      uhsub: row('0011', 'hsub'),
      srhadd: row('0100', 'hadd', SIGNED, ROUNDED),
      urhadd: row('0101', 'hadd', ROUNDED),
      shsubr: row('0110', 'hsub', SIGNED, REVERSED),
      uhsubr: row('0111', 'hsub', REVERSED),
      sqadd: row('1000', 'add', SQ),
      uqadd: row('1001', 'add', UQ),
      sqsub: row('1010', 'sub', SQ),
      uqsub: row('1011', 'sub', UQ),
      suqadd: row('1100', 'add', SQ, UNSIGNED_SECOND),
      usqadd: row('1101', 'add', UQ, SIGNED_SECOND),
      sqsubr: row('1110', 'sub', SQ, REVERSED),
      uqsubr: row('1111', 'sub', UQ, REVERSED),
    },
  ),
  format('lanewise', '00000100 size:2 1 m:5 000 ... n:5 d:5', SVE_UNPREDICATED, {
    add: '000',
    sub: '001',
    sqadd: row('100', 'add', SQ),
    uqadd: row('101', 'add', UQ),
    sqsub: row('110', 'sub', SQ),
    uqsub: row('111', 'sub', UQ),
  }),
  format(
    'lanewise',
    '00100101 size:2 100 ... 11 high:1 imm:8 d:5',
    {
      ...SVE_IMMEDIATE,
      syntax: 'z<d>.<T>, z<d>.<T>, #<Shifted>',
      operands: { ...SVE_IMMEDIATE.operands, shift: (f) => 8 * f.high },
      when: (f) => f.size > 0 || f.high === 0,
      spellers: { Shifted: ({ imm, shift }) => imm << shift },
    },
    {
      add: explicitShift('add', row('000', 'add')),
      sub: explicitShift('sub', row('001', 'sub')),
      subr: explicitShift('subr', row('011', 'sub', REVERSED)),
      sqadd: explicitShift('sqadd', row('100', 'add', SQ, UNSIGNED_SECOND)),
      uqadd: explicitShift('uqadd', row('101', 'add', UQ)),
      sqsub: explicitShift('sqsub', row('110', 'sub', SQ, UNSIGNED_SECOND)),
      uqsub: explicitShift('uqsub', row('111', 'sub', UQ)),
    },
  ),
  format('lanewise', '00100101 size:2 1 .... 0 110 imm:s8 d:5', SVE_IMMEDIATE, {
    smax: row('0100', 'max', SIGNED),
    smin: row('0101', 'min', SIGNED),
    mul: row('1000', 'mul', SIGNED),
  }),
  format('lanewise', '00100101 size:2 1010 . 1 110 imm:8 d:5', SVE_IMMEDIATE, {
    umax: row('0', 'max'),
    umin: row('1', 'min'),
  }),
  format('lanewise', '01000101 size:2 0 m:5 11111 . n:5 d:5', SVE2_ACCUMULATING, {
    saba: row('0', 'aba', SIGNED),
    uaba: row('1', 'aba'),
  }),
  format(
    'lanewise',
    '01000100 size:2 0 m:5 11000 . n:5 d:5',
    { ...SVE2_ACCUMULATING, feature: 'sve2p1' },
    {
      sclamp: row('0', 'clamp', SIGNED),
      uclamp: row('1', 'clamp'),
    },
  ),
  format(
    'lanewise',
    '00000100 1 long:1 1 m:5 1010 shift:2 n:5 d:5',
    {
      syntax: 'z<d>.<T>, [z<n>.<T>, z<m>.<T>(, lsl #<shift>)]',
      feature: 'sve',
      operands: { esize: (f) => 32 << f.long },
    },
    { adr: { ...row('', 'add'), streaming: 'sme-fa64' } },
  ),
  format(
    'lanewise',
    '00000100 0 unsigned:1 1 m:5 1010 shift:2 n:5 d:5',
    {
      syntax: 'z<d>.d, [z<n>.d, z<m>.d, <Extend>( #<shift>)]',
      feature: 'sve',
      operands: { esize: 64, ssize: 32, signed2: (f) => 1 - f.unsigned },
      spellers: { Extend: ({ signed2 }) => (signed2 ? 'sxtw' : 'uxtw') },
    },
    { adr: { ...row('', 'add'), streaming: 'sme-fa64' } },
  ),

  format('lanewise', '0 q:1 . 01110 size:2 1 m:5 ..... 1 n:5 d:5', SIMD_VECTOR, {
    ...SIMD_WRAPPING,
    ...SIMD_SATURATING,
  }),
  format(
    'lanewise',
    '0 q:1 . 01110 size:2 1 m:5 0 .... 1 n:5 d:5',
    { ...SIMD_VECTOR, when: (f) => f.size < 3 },
    {
      shadd: row('0 0000', 'hadd', SIGNED),
      uhadd: row('1 0000', 'hadd'),
      srhadd: row('0 0010', 'hadd', SIGNED, ROUNDED),
      urhadd: row('1 0010', 'hadd', ROUNDED),
      shsub: row('0 0100', 'hsub', SIGNED),
      uhsub: row('1 0100', 'hsub'),
      smax: row('0 1100', 'max', SIGNED),
      umax: row('1 1100', 'max'),
      smin: row('0 1101', 'min', SIGNED),
      umin: row('1 1101', 'min'),
      sabd: row('0 1110', 'abd', SIGNED),
      uabd: row('1 1110', 'abd'),
      saba: row('0 1111', 'aba', SIGNED),
      uaba: row('1 1111', 'aba'),
    },
  ),
  format('lanewise', '01 . 11110 size:2 1 m:5 ..... 1 n:5 d:5', SIMD_SCALAR, SIMD_SATURATING),
  format('lanewise', '01 . 11110 size:2 1 m:5 ..... 1 n:5 d:5', SIMD_DOUBLEWORD, SIMD_WRAPPING),
  format(
    'lanewise',
    '0 q:1 . 01110 size:2 10000 010 .. 10 n:5 d:5',
    {
      ...SIMD_VECTOR,
      syntax: 'v<d>.<A>, v<n>.<A>, #0',
      operands: { width: vectorWidth, mode: SOURCE.immediate },
    },
    SIMD_AGAINST_ZERO,
  ),
  format(
    'lanewise',
    '01 . 11110 11 10000 010 .. 10 n:5 d:5',
    {
      syntax: 'd<d>, d<n>, #0',
      feature: 'neon',
      operands: { width: 64, esize: 64, mode: SOURCE.immediate },
    },
    SIMD_AGAINST_ZERO,
  ),
  format(
    'lanewise',
    '0 q:1 . 01110 size:2 10000 00011 10 m:5 d:5',
    {
      ...SIMD_VECTOR,
      syntax: 'v<d>.<A>, v<m>.<A>',
      operands: { ...SIMD_VECTOR.operands, n: destination },
    },
    SIMD_MIXED_SIGNS,
  ),
  format(
    'lanewise',
    '01 . 11110 size:2 10000 00011 10 m:5 d:5',
    {
      ...SIMD_SCALAR,
      syntax: '<V:d>, <V:m>',
      operands: { ...SIMD_SCALAR.operands, n: destination },
    },
    SIMD_MIXED_SIGNS,
  ),
] as const;

/** A shifted immediate is printed as one number, unless that would hide the shift of a zero. */
function explicitShift<Op extends string>(
  mnemonic: string,
  plain: LaneRow<Op>,
): LaneRow<Op> & Pick<Details, 'aliases'> {
  const syntax = `${mnemonic} z<d>.<T>, z<d>.<T>, #<imm>, lsl #<shift>`;
  return {
    ...plain,
    aliases: [
      { syntax, when: ({ imm, shift }) => imm === 0 && shift > 0 },
      { syntax, inputOnly: true },
    ],
  };
}
