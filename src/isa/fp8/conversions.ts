// Conversions from and to FP8. The op names the wider format, and `count` is the number of its vectors.
import { STREAMING } from '../../core/layout.js';
import { type Fields, format, type Speller } from '../format.js';
import { LIST_SPELLERS } from '../sme/list-formats.js';
import { arrangement } from '../spellers.js';
import { HALVES, INTERLEAVED, SPELLERS, widthByQ } from '../widening/shapes.js';

/** The `imm` of SME's conversions, which leave FPSR alone. */
export const SILENT = 1;

const spellers: Readonly<Record<string, Speller>> = {
  ...SPELLERS,
  ...LIST_SPELLERS,
  Top: ({ part }) => (part ? 'lt' : ''),
  Halves: ({ width }) => arrangement(width, 16),
};

/** `mode` is which source's format and scale FPMR gives it. */
const widening = <const Op extends string>(op: Op, mode: number, bits: string) => ({ op, bits, operands: { mode } });
const WIDE = { esize: 16, ssize: 8 } as const;
const TO_PAIR = { syntax: '<Zlist:d>, z<n>.b', feature: 'fp8', needs: STREAMING } as const;
const PAIR = { ...WIDE, imm: SILENT, count: 2, d: (f: Fields<'pair'>): number => 2 * f.pair } as const;
const SME_WIDENINGS = {
  f1cvt: widening('half', 0, '00'),
  bf1cvt: widening('bfloat', 0, '01'),
  f2cvt: widening('half', 1, '10'),
  bf2cvt: widening('bfloat', 1, '11'),
};
const WIDENINGS = { ...SME_WIDENINGS, f2cvt: widening('half', 1, '01'), bf1cvt: widening('bfloat', 0, '10') };

const narrowing = <const Op extends string>(op: Op, bits: string, part = 0) => ({
  op,
  bits,
  operands: { esize: 8, ssize: op === 'single' ? 32 : 16, part },
});
const fromList = (count: number, variant: number, needs = 0) =>
  ({
    syntax: 'z<d>.b, <Joined:n>',
    feature: 'fp8',
    spellers,
    needs,
    operands: { count, variant, imm: needs ? SILENT : 0, n: (f: Fields<'list'>): number => count * f.list },
  }) as const;
const FROM_TWO_VECTORS = { esize: 8, count: 2, variant: HALVES } as const;

/** In the families that go across, elements leave their 128-bit segments. */
export const FP8_CONVERSION_FORMATS = [
  format(
    'fp8Widen',
    '0 part:1 1 01110 .. 1 00001 011110 n:5 d:5',
    {
      suffix: 'l<Upper>',
      syntax: 'v<d>.8h, v<n>.<Narrow>',
      feature: 'fp8',
      spellers,
      operands: { ...WIDE, width: 128, variant: HALVES },
    },
    WIDENINGS,
  ),
  format(
    'fp8Widen',
    '01100101 00 00100 part:1 0011 .. n:5 d:5',
    { suffix: '<Top>', syntax: 'z<d>.h, z<n>.b', feature: 'fp8', spellers, operands: WIDE },
    WIDENINGS,
  ),
  format(
    'fp8Widen',
    '11000001 .. 1 00110 111000 n:5 pair:4 1',
    { ...TO_PAIR, suffix: 'l', operands: PAIR },
    SME_WIDENINGS,
  ),
  format(
    'fp8WidenAcross',
    '11000001 .. 1 00110 111000 n:5 pair:4 0',
    { ...TO_PAIR, operands: { ...PAIR, variant: HALVES } },
    SME_WIDENINGS,
  ),

  format(
    'fp8Narrow',
    '0 q:1 0 01110 01 0 m:5 111101 n:5 d:5',
    { syntax: 'v<d>.<A>, v<n>.<Halves>, v<m>.<Halves>', feature: 'fp8', spellers },
    { fcvtn: { bits: '', op: 'half', operands: { ...FROM_TWO_VECTORS, ssize: 16, width: widthByQ } } },
  ),
  format(
    'fp8Narrow',
    '0 part:1 0 01110 00 0 m:5 111101 n:5 d:5',
    { suffix: '<Upper>', syntax: 'v<d>.<A>, v<n>.4s, v<m>.4s', feature: 'fp8', spellers },
    { fcvtn: { bits: '', op: 'single', operands: { ...FROM_TWO_VECTORS, ssize: 32, width: (f) => 64 << f.part } } },
  ),
  format('fp8Narrow', '01100101 00 001010 0011 .. list:4 0 d:5', fromList(2, INTERLEAVED), {
    fcvtn: narrowing('half', '00'),
    fcvtnb: narrowing('single', '01'),
    bfcvtn: narrowing('bfloat', '10'),
    fcvtnt: narrowing('single', '11', 1),
  }),
  format('fp8Narrow', '11000001 00 1 10100 111000 list:3 01 d:5', fromList(4, INTERLEAVED, STREAMING), {
    fcvtn: narrowing('single', ''),
  }),
  format('fp8NarrowAcross', '11000001 0 . 1 00100 111000 list:4 0 d:5', fromList(2, HALVES, STREAMING), {
    fcvt: narrowing('half', '0'),
    bfcvt: narrowing('bfloat', '1'),
  }),
  format('fp8NarrowAcross', '11000001 00 1 10100 111000 list:3 00 d:5', fromList(4, HALVES, STREAMING), {
    fcvt: narrowing('single', ''),
  }),
] as const;
