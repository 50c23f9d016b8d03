// Loads, stores and moves of the rows and columns of tiles. They are SVE's families, with slices for vectors.
import { type Details, type Fields, type Format, format } from '../format.js';
import { D, N } from '../lists.js';
import { plusAnyIndex, SPELLERS } from '../memory/shared.js';
import { ON_ZA, SME_SPELLERS, slices } from './shared.js';

const SLICE = '<Slices:tile>[<W:s>, <slice>]';

/** Only the widest of the other sizes can be doubled. */
const sizeOf = (f: Fields<'msz' | 'q'>): number => 8 << (f.msz + f.q);
const hasSize = (f: Fields<'msz' | 'q'>): boolean => f.q === 0 || f.msz === 3;

const ADDRESS = plusAnyIndex<'msz' | 'q'>((f) => f.msz + f.q);

const transfer = (predicate: string): Details<'msz' | 'q' | 'v' | 'select' | 'place'> => ({
  ...ON_ZA,
  suffix: '<M>',
  syntax: `{${SLICE}}, ${predicate}, ${ADDRESS.syntax}`,
  sp: ['n'],
  when: hasSize,
  spellers: { ...SME_SPELLERS, ...SPELLERS },
  operands: { ...ADDRESS.operands, ...slices(sizeOf), msize: sizeOf, za: D },
  aliases: [
    {
      syntax: `${predicate.endsWith('z') ? 'ld1' : 'st1'}<M> {${SLICE}}, ${predicate}, [<X:n>]`,
      when: ({ m }) => m === 31,
    },
  ],
});

export const sliceMove = (syntax: string, za: number): Details<'msz' | 'q' | 'v' | 'select' | 'place'> => ({
  ...ON_ZA,
  syntax,
  when: hasSize,
  spellers: SME_SPELLERS,
  operands: { ...slices(sizeOf), za },
  aliases: [{ syntax: `mov ${syntax}` }],
});

export const SLICE_FORMATS: readonly Format[] = [
  format('contiguousLoad', '1110000 q:1 msz:2 0 m:5 v:1 select:2 g:3 n:5 0 place:4', transfer('p<g>/z'), { ld1: '' }),
  format('contiguousStore', '1110000 q:1 msz:2 1 m:5 v:1 select:2 g:3 n:5 0 place:4', transfer('p<g>'), { st1: '' }),
  format(
    'copy',
    '11000000 msz:2 00000 q:1 v:1 select:2 g:3 n:5 0 place:4',
    sliceMove(`${SLICE}, p<g>/m, z<n>.<T>`, D),
    {
      mova: { bits: '', op: 'mov' },
    },
  ),
  format(
    'copy',
    '11000000 msz:2 00001 q:1 v:1 select:2 g:3 0 place:4 d:5',
    sliceMove(`z<d>.<T>, p<g>/m, ${SLICE}`, N),
    {
      mova: { bits: '', op: 'mov' },
    },
  ),
];
