// Instructions that add to every element of a tile, from an element of `n` for its row and one of `m` for its column.
import type { Feature } from '../../core/features.js';
import { BRAIN_FLOAT } from '../float/shapes.js';
import { type Details, type Format, format } from '../format.js';
import { UNPREDICATED } from '../instruction.js';
import { registerList, sizeLetter } from '../spellers.js';
import { ON_ZA, SME_SPELLERS } from './shared.js';

/** `half` and `bfloat` add a dot product of two pairs, `fp8` one of bytes, and `bits` counts the bits that are equal. */
export type OuterOp = 'float' | 'half' | 'bfloat' | 'fp8' | 'integer' | 'bits' | 'addRow' | 'addColumn';

/** A mnemonic's first letters, the op, the sizes of the tile's and the sources' elements, and the feature. */
type Kind = readonly [stem: string, op: OuterOp, esize: number, ssize: number, feature: Feature];

/** Its bits 31 to 21 and 3 where it has predicates, and bits 31 to 21, 15 and 3 where it works on quarters. */
type Product = readonly [kind: Kind, predicated: string, quartered?: string];

const SIGNS = ['s', 'su', 'us', 'u'];

// biome-ignore format: a table
const PRODUCTS: readonly Product[] = [
  [['f', 'float', 16, 16, 'sme-f16f16'], '10000001100 1', '10000001000 0 1'],
  [['bf', 'float', 16, 16, 'sme-b16b16'], '10000001101 1', '10000001001 0 1'],
  [['f', 'float', 32, 32, 'sme'], '10000000100 0', '10000000000 0 0'],
  [['f', 'float', 64, 64, 'sme-f64f64'], '10000000110 0', '10000000110 0 1'],
  [['f', 'half', 32, 16, 'sme'], '10000001101 0', '10000001001 0 0'],
  [['bf', 'bfloat', 32, 16, 'sme'], '10000001100 0', '10000001000 0 0'],
  [['f', 'fp8', 16, 8, 'sme-f8f16'], '10000000101 1', '10000000001 0 1'],
  [['f', 'fp8', 32, 8, 'sme-f8f32'], '10000000101 0', '10000000001 0 0'],
  [['b', 'bits', 32, 32, 'sme2'], '10000000100 1'],
  ...SIGNS.flatMap((stem, index): Product[] => {
    const [first, second] = [index >> 1, index & 1];
    return [
      [[stem, 'integer', 32, 8, 'sme'], `1010000${first}10${second} 0`, `1000000${first}00${second} 1 0`],
      [[stem, 'integer', 64, 16, 'sme-i16i64'], `1010000${first}11${second} 0`, `1010000${first}11${second} 0 1`],
    ];
  }),
  [['s', 'integer', 32, 16, 'sme2'], '10100000100 1', '10000000000 1 1'],
  [['u', 'integer', 32, 16, 'sme2'], '10100001100 1', '10000001000 1 1'],
];

/** The low three bits. */
const tileBits = (esize: number): string => ({ 16: '00 tile:1', 32: '0 tile:2', 64: 'tile:3' })[esize] as string;

function productFormat([stem, op, esize, ssize, feature]: Kind, name: string, bits: string, details: Details): Format {
  const isSigned = (letter: string | undefined): number => Number(op === 'integer' && letter === 's');
  const kind = { signed: isSigned(stem[0]), signed2: isSigned(stem.at(-1)), variant: stem === 'bf' ? BRAIN_FLOAT : 0 };
  return format(
    'outerProduct',
    `${bits} ${tileBits(esize)}` as string,
    { ...ON_ZA, feature, ...details, operands: { esize, ssize, ...kind, ...details.operands } },
    {
      [`${stem}${name}a`]: { bits: '0', op },
      ...(op !== 'fp8' && { [`${stem}${name}s`]: { bits: '1', op, operands: { negate: 1 } } }),
    },
  );
}

/** `g` governs the rows, and `a` the columns. */
const PREDICATED: Details = {
  syntax: '<Tile:tile>, p<g>/m, p<a>/m, z<n>.<Ts>, z<m>.<Ts>',
  spellers: SME_SPELLERS,
};

const source = (n: number, isPair: number, ssize: number): string =>
  isPair ? registerList('z', n, 2, sizeLetter(ssize)) : `z${n}.${sizeLetter(ssize)}`;

/** With `part`, the right half of the tile takes the register after `n`. With `part2`, the lower half takes the one after `m`. */
const QUARTERED: Details = {
  syntax: '<Tile:tile>, <First:n>, <Second:m>',
  feature: 'sme-mop4',
  operands: { n: (f) => 2 * f.first, m: (f) => 16 + 2 * f.second, a: UNPREDICATED },
  spellers: {
    ...SME_SPELLERS,
    First: ({ part, ssize }, n) => source(n, part, ssize),
    Second: ({ part2, ssize }, m) => source(m, part2, ssize),
  },
};

const products = PRODUCTS.flatMap(([kind, predicated, quartered]) => {
  const [top, low] = predicated.split(' ');
  const formats = [productFormat(kind, 'mop', `${top} m:5 a:3 g:3 n:5 . ${low}`, PREDICATED)];
  const [first, middle, last] = quartered?.split(' ') ?? [];
  const bits = `${first} part2:1 second:3 0 ${middle} 00000 part:1 first:3 0 . ${last}`;
  return quartered ? [...formats, productFormat(kind, 'mop4', bits, QUARTERED)] : formats;
});

const additions = ([32, 64] as const).map((esize) =>
  format(
    'outerProduct',
    `11000000 1 ${esize / 32 - 1} 01000 . a:3 g:3 n:5 00 ${tileBits(esize)}`,
    {
      ...ON_ZA,
      feature: esize === 64 ? 'sme-i16i64' : 'sme',
      syntax: '<Tile:tile>, p<g>/m, p<a>/m, z<n>.<T>',
      spellers: SME_SPELLERS,
      operands: { esize, ssize: esize, m: (f: Readonly<Record<string, number>>) => f.n },
    },
    { addha: { bits: '0', op: 'addRow' }, addva: { bits: '1', op: 'addColumn' } },
  ),
);

export const OUTER_PRODUCT_FORMATS = [...products, ...additions] as unknown as readonly Format<
  'outerProduct',
  OuterOp
>[];
