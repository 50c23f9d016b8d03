// ZT0, a table of sixteen words, and the look-ups in it.
import { ZA_ON } from '../../core/layout.js';
import { type Details, type Format, format } from '../format.js';
import { LIST_SPELLERS, stridedBits, stridedList } from './list-formats.js';
import { ON_ZA } from './shared.js';

const WITHOUT_STREAMING = { feature: 'sme2', needs: ZA_ON } as const;
const DOUBLEWORD = { imm: (f: { readonly imm: number }): number => 8 * f.imm } as const;

const spellers = { ...LIST_SPELLERS, Pair: (_: unknown, n: number): string => `{ z${n}, z${n + 1} }` };

/** `middle` is bits 19 to 5. The indexes have `ssize` bits, and `index` says which run of them is used. */
function lookUp(
  ssize: number,
  count: number,
  isStrided: boolean,
  middle: string,
  details: Details,
): Format<'lookUpPacked'> {
  const consecutive = { 1: 'd:5', 2: 'd:4 0', 4: 'd:3 00' }[count];
  const results = count === 1 ? 'z<d>.<T>' : isStrided ? '<Strided:d>' : '<Zlist:d>';
  const list: Details['operands'] = isStrided ? stridedList(count) : { count, d: (f) => f.d * count };
  return format(
    'lookUpPacked',
    `11000000 1 ${Number(count === 1)} 0 ${Number(isStrided)} ${middle} ${isStrided ? stridedBits(count, '0') : consecutive}` as string,
    {
      ...ON_ZA,
      spellers,
      ...details,
      syntax: `${results}, zt0, ${details.syntax}`,
      operands: { ssize, ...list, ...details.operands },
    },
    { [`luti${ssize}`]: '' },
  );
}

function fromOneRegister(ssize: number, count: number, isStrided: boolean): Format<'lookUpPacked'> {
  const indexBits = Math.log2(32 / (ssize * count));
  const middle = `${ssize === 2 ? '11' : '101'} index:${indexBits} ${['', '1 ', '10 '][count >> 1]}size:2 00 n:5`;
  return lookUp(ssize, count, isStrided, middle, {
    feature: isStrided ? 'sme2p1' : 'sme2',
    syntax: 'z<n>[<index>]',
    when: (f) => f.size < (isStrided ? 2 : 3) && 8 << f.size >= ssize * count,
  });
}

const fromPair = (isStrided: boolean): Format<'lookUpPacked'> =>
  lookUp(4, 4, isStrided, '1011 000000 n:4 0', {
    feature: 'sme-lutv2',
    syntax: '<Pair:n>',
    operands: { esize: 8, n: (f) => 2 * f.n },
  });

export const LOOKUP_FORMATS = [
  format(
    'writeTable',
    '11000000 01001000 00000000 00000001',
    { ...WITHOUT_STREAMING, syntax: '{ zt0 }' },
    { zero: '' },
  ),
  format(
    'writeTable',
    '11000000 01001110 0 imm:3 00 11111 n:5',
    { ...WITHOUT_STREAMING, syntax: 'zt0[<imm>], <X:n>', operands: DOUBLEWORD },
    { movt: { bits: '', op: 'general' } },
  ),
  format(
    'writeTable',
    '11000000 01001111 00 index:2 00 11111 n:5',
    { ...ON_ZA, feature: 'sme-lutv2', syntax: 'zt0([<index>, mul vl]), z<n>' },
    { movt: { bits: '', op: 'vector' } },
  ),
  format(
    'readTable',
    '11000000 01001100 0 imm:3 00 11111 d:5',
    { ...WITHOUT_STREAMING, syntax: '<X:d>, zt0[<imm>]', operands: DOUBLEWORD },
    { movt: '' },
  ),
  ...[2, 4].flatMap((ssize) => [
    ...[1, 2, 4].map((count) => fromOneRegister(ssize, count, false)),
    ...[2, 4].map((count) => fromOneRegister(ssize, count, true)),
  ]),
  fromPair(false),
  fromPair(true),
] as const;
