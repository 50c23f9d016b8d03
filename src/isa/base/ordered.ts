// FEAT_LRCPC3: more shapes of load-acquire and store-release.
import { type Details, type Fields, format } from '../format.js';
import { ADDRESSING, BANK } from './modes.js';

const SHARED = { feature: 'rcpc3', sp: ['n'] } as const;
const BASE_ONLY = '[<X:n>(, #<imm>)]';

const registerBits = (f: Fields<'sz'>): number => 32 << f.sz;

/** A pop reads at the base and then raises it; a push lowers the base first. */
function general(count: number, step: 'none' | 'pop' | 'push'): Details<'sz'> {
  const address = { none: BASE_ONLY, pop: '[<X:n>], #<imm>', push: '[<X:n>, #<imm>]!' }[step];
  const direction = { none: 0, pop: 1, push: -1 }[step];
  return {
    syntax: `${count === 2 ? '<R:d>, <R:d2>' : '<R:d>'}, ${address}`,
    operands: {
      count,
      esize: registerBits,
      msize: registerBits,
      mode: step === 'pop' ? ADDRESSING.POST_INDEX : ADDRESSING.OFFSET,
      writeback: Math.abs(direction),
      imm: (f) => (direction * count * registerBits(f)) / 8,
    },
  };
}

const vectorBits = (f: Fields<'size' | 'quad'>): number => (f.quad ? 128 : 8 << f.size);

export const ORDERED_FORMATS = [
  format('orderedTransfer', '1 sz:1 011001 0 . 0 d2:5 000 . 10 n:5 d:5', SHARED, {
    stilp: { bits: '0 1', op: 'store', ...general(2, 'none') },
    push: { bits: '0 0', op: 'store', mnemonic: 'stilp', ...general(2, 'push') },
    ldiapp: { bits: '1 1', op: 'load', ...general(2, 'none') },
    pop: { bits: '1 0', op: 'load', mnemonic: 'ldiapp', ...general(2, 'pop') },
  }),
  format('orderedTransfer', '1 sz:1 011001 1 . 0 00000 0000 10 n:5 d:5', SHARED, {
    stlr: { bits: '0', op: 'store', ...general(1, 'push') },
    ldapr: { bits: '1', op: 'load', ...general(1, 'pop') },
  }),
  format(
    'orderedTransfer',
    'size:2 011101 quad:1 . 0 imm:s9 10 n:5 d:5',
    {
      ...SHARED,
      syntax: `<V:d>, ${BASE_ONLY}`,
      when: (f) => !f.quad || f.size === 0,
      operands: { variant: BANK.VECTOR, esize: vectorBits, msize: vectorBits },
    },
    { stlur: { bits: '0', op: 'store' }, ldapur: { bits: '1', op: 'load' } },
  ),
  format(
    'orderedLane',
    '0 index:1 001101 0 . 0 00001 100 0 01 n:5 d:5',
    { ...SHARED, syntax: `{ v<d>.d }[<index>], ${BASE_ONLY}`, operands: { esize: 64, msize: 64 } },
    { stl1: { bits: '0', op: 'store' }, ldap1: { bits: '1', op: 'load' } },
  ),
] as const;
