// Ordered, exclusive and atomic accesses. One host thread runs everything, so ordering only shows in the mnemonic.
import { ZR } from '../../core/layout.js';
import { type Details, type Fields, format, type Speller } from '../format.js';
import { generalRegister } from '../spellers.js';
import { sizeSuffix } from './transfers.js';

/** With FEAT_LSE2, an ordered, exclusive or atomic access may be misaligned within this many aligned bytes. */
export const ATOMIC_GRANULE = 16;

const ACQUIRE = 2;
const ADDRESS = '[<X:n>(, #<imm>)]';

const SPELLERS: Readonly<Record<string, Speller>> = {
  Size: sizeSuffix,
  Order: (_, order) => ['', 'l', 'a', 'al'][order],
  Next: ({ esize }, n) => generalRegister(n + 1, esize),
};

const sized = (syntax: string, suffix = '<Size>'): Details<'size'> => ({
  suffix,
  syntax: `${syntax}, ${ADDRESS}`,
  sp: ['n'],
  spellers: SPELLERS,
  operands: { msize: (f) => 8 << f.size, esize: (f) => (f.size === 3 ? 64 : 32) },
});

const pairSize = (f: Fields<'sz'>): number => 32 << f.sz;
const paired = (syntax: string): Details<'sz'> => ({
  syntax: `${syntax}, ${ADDRESS}`,
  sp: ['n'],
  spellers: SPELLERS,
  operands: { count: 2, msize: pairSize, esize: pairSize },
});

// `imm2` holds the acquire and release bits.
const ORDERED = '<Order:imm2><Size>';

/** An operation on memory. Without a result or acquire semantics, it is written as a store. */
const update = <const Op extends string>(op: Op, bits: string): Details<never> & { bits: string; op: Op } => ({
  bits,
  op,
  aliases: [{ syntax: `st${op}${ORDERED} <R:s>, ${ADDRESS}`, when: ({ d, imm2 }) => d === ZR && imm2 < ACQUIRE }],
});

export const ATOMIC_FORMATS = [
  format('orderedTransfer', 'size:2 001000 1 . 0 ~11111 . ~11111 n:5 d:5', sized('<R:d>'), {
    stlr: { bits: '0 1', op: 'store' },
    ldar: { bits: '1 1', op: 'load' },
    stllr: { bits: '0 0', op: 'store', feature: 'lor' },
    ldlar: { bits: '1 0', op: 'load', feature: 'lor' },
  }),
  format(
    'orderedTransfer',
    'size:2 111000 101 11111 1100 00 n:5 d:5',
    { ...sized('<R:d>'), feature: 'rcpc' },
    { ldapr: { bits: '', op: 'load' } },
  ),
  format('loadExclusive', 'size:2 001000 010 ~11111 . ~11111 n:5 d:5', sized('<R:d>'), { ldxr: '0', ldaxr: '1' }),
  format('loadExclusive', '1 sz:1 001000 011 ~11111 . d2:5 n:5 d:5', paired('<R:d>, <R:d2>'), {
    ldxp: '0',
    ldaxp: '1',
  }),
  format('storeExclusive', 'size:2 001000 000 s:5 . ~11111 n:5 d:5', sized('<W:s>, <R:d>'), { stxr: '0', stlxr: '1' }),
  format('storeExclusive', '1 sz:1 001000 001 s:5 . d2:5 n:5 d:5', paired('<W:s>, <R:d>, <R:d2>'), {
    stxp: '0',
    stlxp: '1',
  }),
  format(
    'compareAndSwap',
    'size:2 001000 1 imm2:1 1 s:5 imm2:1 11111 n:5 d:5',
    { ...sized('<R:s>, <R:d>', ORDERED), feature: 'lse' },
    { cas: '' },
  ),
  format(
    'compareAndSwap',
    '0 sz:1 001000 0 imm2:1 1 s:5 imm2:1 11111 n:5 d:5',
    { ...paired('<R:s>, <Next:s>, <R:d>, <Next:d>'), suffix: ORDERED, feature: 'lse' },
    { casp: { bits: '', when: (f) => (f.s | f.d) % 2 === 0, operands: { d2: (f) => f.d + 1 } } },
  ),
  format(
    'atomicUpdate',
    'size:2 111000 imm2:2 1 s:5 .... 00 n:5 d:5',
    { ...sized('<R:s>, <R:d>', ORDERED), feature: 'lse' },
    {
      ldadd: update('add', '0000'),
      ldclr: update('clr', '0001'),
      ldeor: update('eor', '0010'),
      ldset: update('set', '0011'),
      ldsmax: update('smax', '0100'),
      ldsmin: update('smin', '0101'),
      ldumax: update('umax', '0110'),
      ldumin: update('umin', '0111'),
      swp: '1000',
    },
  ),
  format(
    'atomicUpdate',
    '00 011001 imm2:2 1 d2:5 .... 00 n:5 d:5',
    {
      feature: 'lse128',
      suffix: '<Order:imm2>',
      syntax: `<X:d>, <X:d2>, ${ADDRESS}`,
      sp: ['n'],
      spellers: SPELLERS,
      when: (f) => f.d !== ZR && f.d2 !== ZR,
      operands: { count: 2, msize: 64, esize: 64, s: (f) => f.d },
    },
    { ldclrp: { bits: '0001', op: 'clr' }, ldsetp: { bits: '0011', op: 'set' }, swpp: { bits: '1000', op: 'swp' } },
  ),
] as const;
