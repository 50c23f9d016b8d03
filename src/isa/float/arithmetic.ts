import { type Details, type Fields, format } from '../format.js';
import {
  BRAIN_BY_ELEMENT,
  BY_ELEMENT,
  brain,
  combine,
  DESTRUCTIVE,
  FLOAT_SOURCE,
  INDEXED_TYPES,
  MERGING_Z,
  SCALAR_BY_ELEMENT,
  SCALAR_TYPES,
  SVE_BY_ELEMENT,
  scalar,
  sve,
  THREE_SAME_TYPES,
  THREE_SCALARS,
  THREE_VECTORS,
  THREE_Z,
  TWO_SAME_TYPES,
  VECTOR_BY_ELEMENT,
  vector,
} from './shapes.js';

/** The bit patterns of the immediates, as a half, a single and a double. */
const IMMEDIATES = {
  '0.0': [0n, 0n, 0n],
  '0.5': [0x3800n, 0x3f000000n, 0x3fe0000000000000n],
  '1.0': [0x3c00n, 0x3f800000n, 0x3ff0000000000000n],
  '2.0': [0x4000n, 0x40000000n, 0x4000000000000000n],
};

/** The two immediates between which `imm` chooses. */
const choiceOf = (...choices: (keyof typeof IMMEDIATES)[]): Details<'size' | 'imm'> => ({
  spellers: { Choice: ({ imm }) => choices[imm] },
  operands: { constant: (f: Fields<'size' | 'imm'>) => IMMEDIATES[choices[f.imm]][f.size - 1] },
});

const REVERSED = { operands: { reversed: 1 } };
const SCALAR_AND_VECTOR = { fmulx: '0 0 011', frecps: '0 0 111', frsqrts: '0 1 111', fabd: '1 1 010' };
const MERGING_UNARY = 'z<d>.<T>, p<g>/m, z<n>.<T>';

export const ARITHMETIC_FORMATS = [
  format('floatLanewise', '00011110 type:2 1 m:5 .... 10 n:5 d:5', scalar(SCALAR_TYPES, THREE_SCALARS, 'base'), {
    fmul: '0000',
    fdiv: '0001',
    fadd: '0010',
    fsub: '0011',
    fmax: '0100',
    fmin: '0101',
    fmaxnm: '0110',
    fminnm: '0111',
    fnmul: '1000',
  }),
  format(
    'floatLanewise',
    '01 . 11110 . type:2 m:5 type:2 ... 1 n:5 d:5',
    scalar(THREE_SAME_TYPES, THREE_SCALARS),
    SCALAR_AND_VECTOR,
  ),
  format('floatLanewise', '0 q:1 . 01110 . type:2 m:5 type:2 ... 1 n:5 d:5', vector(THREE_SAME_TYPES, THREE_VECTORS), {
    ...SCALAR_AND_VECTOR,
    fmaxnm: '0 0 000',
    fadd: '0 0 010',
    fmax: '0 0 110',
    fminnm: '0 1 000',
    fsub: '0 1 010',
    fmin: '0 1 110',
    fmul: '1 0 011',
    fdiv: '1 0 111',
    famax: { bits: '0 1 011', feature: 'faminmax' },
    famin: { bits: '1 1 011', feature: 'faminmax' },
    fscale: { bits: '1 1 111', feature: 'fp8' },
  }),
  format(
    'floatLanewise',
    '01 . 11111 type:2 l:1 x:1 m:4 1001 h:1 0 n:5 d:5',
    combine(scalar(INDEXED_TYPES, SCALAR_BY_ELEMENT), BY_ELEMENT),
    { fmul: '0', fmulx: '1' },
  ),
  format(
    'floatLanewise',
    '0 q:1 . 01111 type:2 l:1 x:1 m:4 1001 h:1 0 n:5 d:5',
    combine(vector(INDEXED_TYPES, VECTOR_BY_ELEMENT), BY_ELEMENT),
    { fmul: '0', fmulx: '1' },
  ),

  format('floatLanewise', '01100101 size:2 0 m:5 000 ... n:5 d:5', sve(THREE_Z), {
    fadd: '000',
    fsub: '001',
    fmul: '010',
    ftsmul: '011',
    frecps: '110',
    frsqrts: '111',
  }),
  format('floatLanewise', '01100101 00 0 m:5 000 ... n:5 d:5', brain(THREE_Z), {
    bfadd: { bits: '000', op: 'fadd' },
    bfsub: { bits: '001', op: 'fsub' },
    bfmul: { bits: '010', op: 'fmul' },
  }),
  format('floatLanewise', '01100101 size:2 00 .... 100 g:3 m:5 d:5', combine(sve(MERGING_Z, 'either'), DESTRUCTIVE), {
    fadd: '0000',
    fsub: '0001',
    fmul: '0010',
    fsubr: { bits: '0011', op: 'fsub', ...REVERSED },
    fmaxnm: '0100',
    fminnm: '0101',
    fmax: '0110',
    fmin: '0111',
    fabd: '1000',
    fscale: '1001',
    fmulx: '1010',
    fdivr: { bits: '1100', op: 'fdiv', ...REVERSED },
    fdiv: '1101',
    famax: { bits: '1110', feature: 'faminmax' },
    famin: { bits: '1111', feature: 'faminmax' },
  }),
  format('floatLanewise', '01100101 00 000 ... 100 g:3 m:5 d:5', combine(brain(MERGING_Z, 'either'), DESTRUCTIVE), {
    bfadd: { bits: '000', op: 'fadd' },
    bfsub: { bits: '001', op: 'fsub' },
    bfmul: { bits: '010', op: 'fmul' },
    bfmaxnm: { bits: '100', op: 'fmaxnm' },
    bfminnm: { bits: '101', op: 'fminnm' },
    bfmax: { bits: '110', op: 'fmax' },
    bfmin: { bits: '111', op: 'fmin' },
  }),
  format(
    'floatLanewise',
    '01100101 size:2 011 ... 100 g:3 0000 imm:1 d:5',
    combine(sve('z<d>.<T>, p<g>/m, z<d>.<T>, #<Choice>', 'either'), DESTRUCTIVE, {
      operands: { mode: FLOAT_SOURCE.constant },
    }),
    {
      fadd: { bits: '000', ...choiceOf('0.5', '1.0') },
      fsub: { bits: '001', ...choiceOf('0.5', '1.0') },
      fmul: { bits: '010', ...choiceOf('0.5', '2.0') },
      fsubr: { bits: '011', op: 'fsub', ...combine<'size' | 'imm'>(choiceOf('0.5', '1.0'), REVERSED) },
      fmaxnm: { bits: '100', ...choiceOf('0.0', '1.0') },
      fminnm: { bits: '101', ...choiceOf('0.0', '1.0') },
      fmax: { bits: '110', ...choiceOf('0.0', '1.0') },
      fmin: { bits: '111', ...choiceOf('0.0', '1.0') },
    },
  ),
  format('floatLanewise', '01100100 size:2 1 i:1 x:1 m:3 0010 . 0 n:5 d:5', SVE_BY_ELEMENT, {
    fmul: '0',
    bfmul: { bits: '1', op: 'fmul', ...BRAIN_BY_ELEMENT },
  }),
  format('floatLanewise', '00000100 size:2 1 m:5 101100 n:5 d:5', sve(THREE_Z), { ftssel: '' }),
  format(
    'floatLanewise',
    '01100101 size:2 010 imm:3 100000 m:5 d:5',
    combine(sve('z<d>.<T>, z<d>.<T>, z<m>.<T>, #<imm>', 'unpredicated'), DESTRUCTIVE),
    { ftmad: '' },
  ),

  format('floatUnary', '00011110 type:2 1 0000 .. 10000 n:5 d:5', scalar(SCALAR_TYPES, '<V:d>, <V:n>', 'base'), {
    fabs: '01',
    fneg: '10',
    fsqrt: '11',
  }),
  format('floatUnary', '0 q:1 . 01110 1 type:6 . 1111 10 n:5 d:5', vector(TWO_SAME_TYPES, 'v<d>.<A>, v<n>.<A>'), {
    fabs: '0 0',
    fneg: '1 0',
    fsqrt: '1 1',
  }),
  format('floatUnary', '00000100 size:2 01110 . 101 g:3 n:5 d:5', sve(MERGING_UNARY, 'either'), {
    fabs: '0',
    fneg: '1',
  }),
  format('floatUnary', '01100101 size:2 001101 101 g:3 n:5 d:5', sve(MERGING_UNARY, 'either'), { fsqrt: '' }),

  format(
    'floatClamp',
    '01100100 size:2 1 m:5 001001 n:5 d:5',
    combine(sve(THREE_Z, 'unpredicated'), { feature: 'sve2p1' }),
    { fclamp: '' },
  ),
  format('floatClamp', '01100100 00 1 m:5 001001 n:5 d:5', brain(THREE_Z, 'unpredicated'), { bfclamp: '' }),
] as const;
