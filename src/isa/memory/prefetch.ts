// SVE's prefetches. `variant` is the hint.
import { type Details, type Fields, format } from '../format.js';
import {
  type Aspect,
  access,
  msz,
  plusDoublewords,
  plusIndex,
  plusVectors,
  plusWords,
  SPELLERS,
  VECTOR_PLUS_BYTES,
} from './shared.js';

const hasName = (hint: number): boolean => (hint & 6) !== 6;
const hintName = (hint: number): string =>
  `${hint & 8 ? 'pst' : 'pld'}l${((hint >> 1) & 3) + 1}${hint & 1 ? 'strm' : 'keep'}`;

const hinted = <Name extends string>(address: Aspect<Name>): Details<Name | 'msz'> =>
  access<'msz', Name>({ syntax: '#<variant>, p<g>', operands: { msize: (f) => 8 << f.msz } }, address, {
    spellers: { ...SPELLERS, Hint: (_, hint) => hintName(hint) },
    aliases: [{ syntax: `prf<M> <Hint:variant>, p<g>, ${address.syntax}`, when: ({ variant }) => hasName(variant) }],
  });

const PREFETCH = { prf: '' } as const;
const BY_VECTOR = { prf: { bits: '', streaming: 'sme-fa64' } } as const;
const EITHER_SIZE = { prf: { ...BY_VECTOR.prf, operands: { esize: (f: Fields<'wide'>) => 32 << f.wide } } } as const;

export const PREFETCH_FORMATS = [
  format('vectorPrefetch', '1000010 111 imm:s6 0 msz:2 g:3 n:5 0 variant:4', hinted(plusVectors()), PREFETCH),
  format('vectorPrefetch', '1000010 msz:2 00 m:5 110 g:3 n:5 0 variant:4', hinted(plusIndex(msz)), PREFETCH),
  format(
    'vectorPrefetch',
    '1 wide:1 00010 00 xs:1 1 m:5 0 msz:2 g:3 n:5 0 variant:4',
    hinted(plusWords(msz)),
    EITHER_SIZE,
  ),
  format('vectorPrefetch', '1100010 00 11 m:5 1 msz:2 g:3 n:5 0 variant:4', hinted(plusDoublewords(msz)), BY_VECTOR),
  format(
    'vectorPrefetch',
    '1 wide:1 00010 msz:2 00 imm:5 111 g:3 n:5 0 variant:4',
    hinted(VECTOR_PLUS_BYTES),
    EITHER_SIZE,
  ),
] as const;
