// Products of FP8 values, added to halves or singles with one rounding. The op says which bytes meet in an element.
import type { Feature } from '../../core/features.js';
import { type Details, type Format, format } from '../format.js';
import { INDEXED, SPELLERS, widthByQ } from '../widening/shapes.js';

/**
 * `long` takes the byte `part` of each element, `dot` all its bytes, and `matrix` a row and a column of twice as many.
 * `vertical` takes one byte from each of two vectors.
 */
export type Fp8ProductOp = 'long' | 'dot' | 'matrix' | 'vertical';

/** A mnemonic, its op, the size of the result's elements and its feature. */
type Kind = readonly [mnemonic: string, op: Fp8ProductOp, esize: number, feature: Feature];

const LONG: Kind = ['fmlal<BT>', 'long', 16, 'fp8fma'];
const LONG_LONG: Kind = ['fmlall<Quarter>', 'long', 32, 'fp8fma'];
const DOT_OF_TWO: Kind = ['fdot', 'dot', 16, 'fp8dot2'];
const DOT_OF_FOUR: Kind = ['fdot', 'dot', 32, 'fp8dot4'];
const HALF_MATRIX: Kind = ['fmmla', 'matrix', 16, 'f8f16mm'];
const SINGLE_MATRIX: Kind = ['fmmla', 'matrix', 32, 'f8f32mm'];

/** Each kind's bits above its registers `n` and `d`. */
const SIMD: readonly (readonly [Kind, string])[] = [
  [LONG, '0 part:1 0 01110 11 0 m:5 111111'],
  [LONG, '0 part:1 0 01111 11 low:3 m:3 0000 high:1 0'],
  [LONG_LONG, '0 part:1 0 01110 0 part:1 0 m:5 110001'],
  [LONG_LONG, '0 part:1 1 01111 0 part:1 low:3 m:3 1000 high:1 0'],
  [DOT_OF_TWO, '0 q:1 0 01110 01 0 m:5 111111'],
  [DOT_OF_TWO, '0 q:1 0 01111 01 low:2 m:4 0000 high:1 0'],
  [DOT_OF_FOUR, '0 q:1 0 01110 00 0 m:5 111111'],
  [DOT_OF_FOUR, '0 q:1 0 01111 00 low:1 m:5 0000 high:1 0'],
  [HALF_MATRIX, '01101110 00 0 m:5 111011'],
  [SINGLE_MATRIX, '01101110 10 0 m:5 111011'],
];

const SVE: readonly (readonly [Kind, string])[] = [
  [LONG, '01100100 10 1 m:5 100 part:1 10'],
  [LONG, '01100100 part:1 0 1 index:2 m:3 0101 index:2'],
  [LONG_LONG, '01100100 00 1 m:5 10 part:2 10'],
  [LONG_LONG, '01100100 part:2 1 index:2 m:3 1100 index:2'],
  [DOT_OF_TWO, '01100100 00 1 m:5 100001'],
  [DOT_OF_TWO, '01100100 00 1 index:2 m:3 0100 index:1 1'],
  [DOT_OF_FOUR, '01100100 01 1 m:5 100001'],
  [DOT_OF_FOUR, '01100100 01 1 index:2 m:3 010001'],
  [HALF_MATRIX, '01100100 01 1 m:5 111000'],
  [SINGLE_MATRIX, '01100100 00 1 m:5 111000'],
];

const productFormat = ([mnemonic, op, esize, feature]: Kind, bits: string, details: Details): Format =>
  format(
    'fp8Products',
    `${bits} n:5 d:5` as string,
    {
      ...details,
      feature,
      spellers: { ...SPELLERS, Quarter: ({ part }) => 'bt'[part >> 1] + 'bt'[part & 1] },
      operands: { esize, ssize: 8, ...details.operands },
    },
    { [mnemonic]: { bits: '', op } },
  );

function simd([kind, bits]: readonly [Kind, string]): Format {
  const [, op, esize] = kind;
  const width = op === 'dot' ? widthByQ : 128;
  const syntax = 'v<d>.<A>, v<n>.<As>, v<m>.';
  if (!bits.includes('high')) return productFormat(kind, bits, { syntax: `${syntax}<As>`, operands: { width } });
  const bytes = op === 'dot' ? esize / 8 : 1;
  return productFormat(kind, bits, {
    syntax: `${syntax}${bytes > 1 ? bytes : ''}b[<index>]`,
    operands: { width, mode: INDEXED, index: (f) => (8 / bytes) * f.high + f.low },
  });
}

function sve([kind, bits]: readonly [Kind, string]): Format {
  const isIndexed = bits.includes('index');
  return productFormat(kind, bits, {
    syntax: `z<d>.<T>, z<n>.b, z<m>.b${isIndexed ? '[<index>]' : ''}`,
    prefix: 'unpredicated',
    operands: isIndexed ? { mode: INDEXED } : {},
  });
}

export const FP8_PRODUCT_FORMATS = [...SIMD.map(simd), ...SVE.map(sve)] as unknown as readonly Format<
  'fp8Products',
  Fp8ProductOp
>[];
