// Operations whose result has elements twice as wide as those of a source.
import { format } from '../format.js';
import {
  BOTTOM_OR_TOP,
  HALVES,
  INDEXED,
  LOWER_OR_UPPER,
  type Rule,
  SPELLERS,
  samePart,
  signed,
  sizeOfShift,
  unsigned,
  WIDE,
  widthByQ,
} from './shapes.js';

const halfOfSize: Rule<'size'> = (f) => 4 << f.size;
const isWiderThanByte = (f: { readonly size: number }): boolean => f.size !== 0;
const isHalfOrWord = (f: { readonly size: number }): boolean => f.size === 1 || f.size === 2;

const SVE_LONG = {
  ...BOTTOM_OR_TOP,
  syntax: 'z<d>.<T>, z<n>.<Ts>, z<m>.<Ts>',
  feature: 'sve2',
  operands: { ssize: halfOfSize, part2: samePart },
  when: isWiderThanByte,
} as const;

const ACCUMULATES = { prefix: 'unpredicated' } as const;
const DOUBLES = { when: isHalfOrWord } as const;

const SHIFT_SIZES = {
  ssize: (f) => sizeOfShift(f.imm),
  esize: (f) => 2 * sizeOfShift(f.imm),
  shift: (f) => f.imm - sizeOfShift(f.imm),
} satisfies Record<string, Rule<'imm'>>;

const SVE_FORMATS = [
  format('long', '01000101 size:2 0 m:5 ..... part:1 n:5 d:5', SVE_LONG, {
    saddl: signed('add', '00000'),
    uaddl: unsigned('add', '00001'),
    ssubl: signed('sub', '00010'),
    usubl: unsigned('sub', '00011'),
    sabdl: signed('abd', '00110'),
    uabdl: unsigned('abd', '00111'),
    sqdmull: signed('sqdmul', '01100'),
    pmull: { ...unsigned('pmul', '01101'), when: (f) => f.size !== 2 },
    smull: signed('mul', '01110'),
    umull: unsigned('mul', '01111'),
    sabal: { ...signed('aba', '11000'), ...ACCUMULATES },
    uabal: { ...unsigned('aba', '11001'), ...ACCUMULATES },
  }),
  format(
    'long',
    '01000101 00 0 m:5 01101 part:1 n:5 d:5',
    { ...BOTTOM_OR_TOP, syntax: SVE_LONG.syntax, feature: 'sve-aes' },
    { pmull: { bits: '', op: 'pmul', operands: { esize: 128, ssize: 64, part2: samePart } } },
  ),
  format(
    'long',
    '01000101 size:2 0 m:5 010 .. part:1 n:5 d:5',
    { ...SVE_LONG, syntax: 'z<d>.<T>, z<n>.<T>, z<m>.<Ts>', operands: { ...SVE_LONG.operands, mode: WIDE } },
    {
      saddw: signed('add', '00'),
      uaddw: unsigned('add', '01'),
      ssubw: signed('sub', '10'),
      usubw: unsigned('sub', '11'),
    },
  ),
  format(
    'long',
    '01000100 size:2 0 m:5 01 ... part:1 n:5 d:5',
    { ...SVE_LONG, ...ACCUMULATES },
    {
      smlal: signed('mla', '000'),
      umlal: unsigned('mla', '001'),
      smlsl: signed('mls', '010'),
      umlsl: unsigned('mls', '011'),
      sqdmlal: signed('sqdmla', '100'),
      sqdmlsl: signed('sqdmls', '101'),
    },
  ),
  format(
    'long',
    '0100010 . size:2 0 m:5 . 000 .. n:5 d:5',
    { ...SVE_LONG, suffix: '', operands: { ssize: halfOfSize, signed: 1, signed2: 1, part2: 1 } },
    {
      sqdmlalbt: { bits: '0 0 10', op: 'sqdmla', ...ACCUMULATES },
      sqdmlslbt: { bits: '0 0 11', op: 'sqdmls', ...ACCUMULATES },
      saddlbt: { bits: '1 1 00', op: 'add' },
      ssublbt: { bits: '1 1 10', op: 'sub' },
      ssubltb: { bits: '1 1 11', op: 'sub', operands: { part: 1, part2: 0 } },
    },
  ),
  format(
    'long',
    '01000100 1 sz:1 1 high:2 m:3 .... low:1 part:1 n:5 d:5',
    {
      ...BOTTOM_OR_TOP,
      syntax: 'z<d>.<T>, z<n>.<Ts>, z<m>.<Ts>[<index>]',
      feature: 'sve2',
      operands: {
        mode: INDEXED,
        esize: (f) => 32 << f.sz,
        ssize: (f) => 16 << f.sz,
        m: (f) => ((f.high & f.sz) << 3) | f.m,
        index: (f) => ((f.high >> f.sz) << 1) | f.low,
      },
    },
    {
      sqdmlal: { ...signed('sqdmla', '0010'), ...ACCUMULATES },
      sqdmlsl: { ...signed('sqdmls', '0011'), ...ACCUMULATES },
      smlal: { ...signed('mla', '1000'), ...ACCUMULATES },
      umlal: { ...unsigned('mla', '1001'), ...ACCUMULATES },
      smlsl: { ...signed('mls', '1010'), ...ACCUMULATES },
      umlsl: { ...unsigned('mls', '1011'), ...ACCUMULATES },
      smull: signed('mul', '1100'),
      umull: unsigned('mul', '1101'),
      sqdmull: signed('sqdmul', '1110'),
    },
  ),
  format(
    'long',
    '01000101 0 imm:1 0 imm:5 1010 . part:1 n:5 d:5',
    {
      ...BOTTOM_OR_TOP,
      syntax: 'z<d>.<T>, z<n>.<Ts>, #<shift>',
      feature: 'sve2',
      operands: SHIFT_SIZES,
      when: (f) => f.imm >= 8,
    },
    { sshll: signed('shl', '0'), ushll: unsigned('shl', '1') },
  ),
  format(
    'longPairwise',
    '01000100 size:2 00010 . 101 g:3 n:5 d:5',
    {
      syntax: 'z<d>.<T>, p<g>/m, z<n>.<Ts>',
      feature: 'sve2',
      prefix: 'either',
      operands: { ssize: halfOfSize },
      when: isWiderThanByte,
    },
    { sadalp: signed('ada', '0'), uadalp: unsigned('ada', '1') },
  ),
  format(
    'longCarry',
    '01000101 . sz:1 0 m:5 11010 part:1 n:5 d:5',
    {
      ...BOTTOM_OR_TOP,
      ...ACCUMULATES,
      syntax: 'z<d>.<T>, z<n>.<T>, z<m>.<T>',
      feature: 'sve2',
      operands: { esize: (f) => 32 << f.sz },
    },
    { adcl: '0', sbcl: '1' },
  ),
] as const;

const SIZES = { ssize: (f) => 8 << f.size, esize: (f) => 16 << f.size } satisfies Record<string, Rule<'size'>>;
const VECTOR = { ...SIZES, variant: HALVES, width: 128 } as const;
const SCALAR = { ...SIZES, width: SIZES.esize } as const;

/** Halfwords need a third bit of index, which they take from the register number. */
const BY_ELEMENT = {
  mode: INDEXED,
  m: (f) => (f.size === 1 ? f.m : (f.extra << 4) | f.m),
  index: (f) => (f.size === 1 ? (f.high << 2) | (f.low << 1) | f.extra : (f.high << 1) | f.low),
} satisfies Record<string, number | Rule<'size' | 'm' | 'extra' | 'high' | 'low'>>;

const SIMD_LONG = {
  ...LOWER_OR_UPPER,
  syntax: 'v<d>.<A>, v<n>.<Narrow>, v<m>.<Narrow>',
  feature: 'neon',
  operands: { ...VECTOR, part2: samePart },
  when: (f: { readonly size: number }): boolean => f.size !== 3,
} as const;

/** SXTL and UXTL, which LLVM accepts but prints as shifts. */
const extension = (mnemonic: string) =>
  ({
    aliases: [
      {
        syntax: `${mnemonic}<Upper> v<d>.<A>, v<n>.<Narrow>`,
        when: ({ shift }: { shift: number }) => shift === 0,
        inputOnly: true,
      },
    ],
  }) as const;

const SIMD_FORMATS = [
  format('long', '0 part:1 . 01110 size:2 1 m:5 .... 00 n:5 d:5', SIMD_LONG, {
    saddl: signed('add', '0 0000'),
    uaddl: unsigned('add', '1 0000'),
    ssubl: signed('sub', '0 0010'),
    usubl: unsigned('sub', '1 0010'),
    sabal: signed('aba', '0 0101'),
    uabal: unsigned('aba', '1 0101'),
    sabdl: signed('abd', '0 0111'),
    uabdl: unsigned('abd', '1 0111'),
    smlal: signed('mla', '0 1000'),
    umlal: unsigned('mla', '1 1000'),
    sqdmlal: { ...signed('sqdmla', '0 1001'), ...DOUBLES },
    smlsl: signed('mls', '0 1010'),
    umlsl: unsigned('mls', '1 1010'),
    sqdmlsl: { ...signed('sqdmls', '0 1011'), ...DOUBLES },
    smull: signed('mul', '0 1100'),
    umull: unsigned('mul', '1 1100'),
    sqdmull: { ...signed('sqdmul', '0 1101'), ...DOUBLES },
  }),
  format(
    'long',
    '0 part:1 0 01110 size:2 1 m:5 1110 00 n:5 d:5',
    { ...SIMD_LONG, feature: (f) => (f.size ? 'aes' : 'neon'), when: (f) => !isHalfOrWord(f) },
    { pmull: unsigned('pmul', '') },
  ),
  format(
    'long',
    '0 part:1 . 01110 size:2 1 m:5 00 . 1 00 n:5 d:5',
    { ...SIMD_LONG, syntax: 'v<d>.<A>, v<n>.<A>, v<m>.<Narrow>', operands: { ...SIMD_LONG.operands, mode: WIDE } },
    {
      saddw: signed('add', '00'),
      uaddw: unsigned('add', '10'),
      ssubw: signed('sub', '01'),
      usubw: unsigned('sub', '11'),
    },
  ),
  format(
    'long',
    '0 part:1 . 01111 size:2 low:1 extra:1 m:4 .... high:1 0 n:5 d:5',
    {
      ...SIMD_LONG,
      syntax: 'v<d>.<A>, v<n>.<Narrow>, v<m>.<Ts>[<index>]',
      operands: { ...VECTOR, ...BY_ELEMENT },
      when: isHalfOrWord,
    },
    {
      smlal: signed('mla', '0 0010'),
      umlal: unsigned('mla', '1 0010'),
      sqdmlal: signed('sqdmla', '0 0011'),
      smlsl: signed('mls', '0 0110'),
      umlsl: unsigned('mls', '1 0110'),
      sqdmlsl: signed('sqdmls', '0 0111'),
      smull: signed('mul', '0 1010'),
      umull: unsigned('mul', '1 1010'),
      sqdmull: signed('sqdmul', '0 1011'),
    },
  ),
  format(
    'long',
    '01011110 size:2 1 m:5 1 .. 1 00 n:5 d:5',
    { ...DOUBLES, syntax: '<V:d>, <Vs:n>, <Vs:m>', feature: 'neon', operands: SCALAR },
    { sqdmlal: signed('sqdmla', '00'), sqdmlsl: signed('sqdmls', '01'), sqdmull: signed('sqdmul', '10') },
  ),
  format(
    'long',
    '01011111 size:2 low:1 extra:1 m:4 .. 11 high:1 0 n:5 d:5',
    {
      ...DOUBLES,
      syntax: '<V:d>, <Vs:n>, v<m>.<Ts>[<index>]',
      feature: 'neon',
      operands: { ...SCALAR, ...BY_ELEMENT },
    },
    { sqdmlal: signed('sqdmla', '00'), sqdmlsl: signed('sqdmls', '01'), sqdmull: signed('sqdmul', '10') },
  ),
  format(
    'long',
    '0 part:1 . 011110 0 imm:6 101001 n:5 d:5',
    {
      ...SIMD_LONG,
      syntax: 'v<d>.<A>, v<n>.<Narrow>, #<shift>',
      operands: { ...VECTOR, ...SHIFT_SIZES },
      when: (f) => f.imm >= 8,
    },
    {
      sshll: { ...signed('shl', '0'), ...extension('sxtl') },
      ushll: { ...unsigned('shl', '1'), ...extension('uxtl') },
    },
  ),
  format(
    'long',
    '0 part:1 1 01110 size:2 100001 001110 n:5 d:5',
    { ...SIMD_LONG, syntax: 'v<d>.<A>, v<n>.<Narrow>, #<shift>', operands: { ...VECTOR, shift: SIZES.ssize } },
    { shll: unsigned('shl', '') },
  ),
  format(
    'longPairwise',
    '0 q:1 . 01110 size:2 100000 0 . 1010 n:5 d:5',
    {
      syntax: 'v<d>.<A>, v<n>.<As>',
      spellers: SPELLERS,
      feature: 'neon',
      operands: { ...SIZES, width: widthByQ },
      when: SIMD_LONG.when,
    },
    {
      saddlp: signed('add', '00'),
      uaddlp: unsigned('add', '10'),
      sadalp: signed('ada', '01'),
      uadalp: unsigned('ada', '11'),
    },
  ),
] as const;

export const LONG_FORMATS = [...SVE_FORMATS, ...SIMD_FORMATS] as const;
