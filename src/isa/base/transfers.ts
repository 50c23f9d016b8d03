// Loads and stores of one register or a pair, and prefetches.
import { type Alias, type Details, type Fields, format, type Speller } from '../format.js';
import type { Instruction } from '../instruction.js';
import { generalRegister, sizeLetter } from '../spellers.js';
import { EXTENDS, inputOnly } from './general.js';
import { ADDRESSING, BANK } from './modes.js';

/** The mnemonic's ending for what is narrower in memory than in its general register. */
export const sizeSuffix: Speller = ({ variant, signed, msize }) => {
  if (variant === BANK.VECTOR || msize >= (signed ? 64 : 32)) return '';
  return `${signed ? 's' : ''}${'bhw'[Math.log2(msize / 8)]}`;
};

const SPELLERS: Readonly<Record<string, Speller>> = {
  Size: sizeSuffix,
  Rt: ({ variant, esize }, n) => (variant === BANK.VECTOR ? `${sizeLetter(esize)}${n}` : generalRegister(n, esize)),
  Index: ({ extend }, n) => generalRegister(n, extend & 1 ? 64 : 32),
  Extend: (_, extend) => (extend === 3 ? 'lsl' : EXTENDS[extend]),
  Prefetch: (_, code) => {
    const [kind, level] = [['pld', 'pli', 'pst'][code >> 3], ((code >> 1) & 3) + 1];
    return kind && level < 4 ? `${kind}l${level}${code & 1 ? 'strm' : 'keep'}` : `#${code}`;
  },
  SharedCache: (_, code) =>
    (code & 6) === 6 && code < 24 ? `${['pld', 'pli', 'pst'][code >> 3]}slc${code & 1 ? 'strm' : 'keep'}` : '',
  Range: ({ extend, imm2, d }) => {
    const code = ((extend & 4) << 3) | ((extend & 1) << 4) | (imm2 << 3) | (d & 7);
    return code & ~5 ? `#${code}` : `${code & 1 ? 'pst' : 'pld'}${code & 4 ? 'strm' : 'keep'}`;
  },
};

type Single = Fields<'size' | 'v' | 'opc'>;

/** The logarithm of the bytes that one register transfers. */
const scale = (f: Single): number => (f.v && f.opc >= 2 ? 4 : f.size);
const isSigned = (f: Single): boolean => !f.v && f.opc >= 2;
const isLoad = (f: Single): boolean => (f.v ? f.opc & 1 : f.opc) !== 0;
const isGeneral = (f: Fields<'v'>): boolean => !f.v;

function singleSize(f: Single): number {
  if (f.v) return 8 << scale(f);
  return f.opc === 2 || f.size === 3 ? 64 : 32;
}

const SINGLE: Details<'size' | 'v' | 'opc'> = {
  sp: ['n'],
  spellers: SPELLERS,
  when: (f) => f.opc < 2 || (f.v ? f.size === 0 : 8 << f.size < (f.opc === 2 ? 64 : 32)),
  operands: { variant: (f) => f.v, msize: (f) => 8 << scale(f), esize: singleSize, signed: (f) => +isSigned(f) },
};

const OFFSET = '[<X:n>(, #<imm>)]';
const PRE_INDEX = '[<X:n>, #<imm>]!';
const POST_INDEX = '[<X:n>], #<imm>';
const INDEXED = '[<X:n>, <Index:m>, <Extend:extend> #<shift>]';

// In an indexed access `imm2` says that a shift is written, as it can be even for bytes, where it is zero.
const isUnshifted = ({ imm2 }: Instruction): boolean => imm2 === 0;
const indexedAliases = (start: string): Alias[] => [
  { syntax: `${start}, ${INDEXED}`, when: (i) => !isUnshifted(i) },
  { syntax: `${start}, [<X:n>, <X:m>]`, when: (i) => isUnshifted(i) && i.extend === 3 },
  { syntax: `${start}, [<X:n>, <Index:m>, <Extend:extend>]`, when: isUnshifted },
];
const INDEXED_DETAILS = { when: (f: Fields<'extend'>): boolean => (f.extend & 2) !== 0 };

type TransferRow<Op, Name extends string> = Details<Name> & { bits: string; op: Op; mnemonic: string };
type SingleRows<Name extends string> = Record<'load' | 'store', TransferRow<'load' | 'store', Name | keyof Single>>;

/** A load and a store whose mnemonics have `stem` after LD or ST. Their other spellings follow from the first operand. */
function singleRows<Name extends string = never>(
  stem: string,
  address: string,
  details: Details<Name | keyof Single> = {},
  aliases: (start: string, direction: string) => Alias[] = () => [],
): SingleRows<Name> {
  const row = (op: 'load' | 'store', direction: string): SingleRows<Name>['load'] => ({
    ...details,
    bits: '',
    op,
    mnemonic: `${direction}${stem}<Size>`,
    syntax: `<Rt:d>, ${address}`,
    when: (f) => isLoad(f) === (op === 'load') && (details.when?.(f) ?? true),
    aliases: aliases(`${direction}${stem}<Size> <Rt:d>`, direction),
  });
  return { load: row('load', 'ld'), store: row('store', 'st') };
}

type Pair = Fields<'opc' | 'v'>;

const pairBytes = (f: Pair): number => 4 << (f.v ? f.opc : f.opc >> 1);
const isSignedPair = (f: Pair): boolean => !f.v && f.opc === 1;

const pair = (address: string, mode: number, writeback: number): Details<'opc' | 'v' | 'offset'> => ({
  suffix: '<Size>',
  syntax: `<Rt:d>, <Rt:d2>, ${address}`,
  sp: ['n'],
  spellers: SPELLERS,
  when: (f) => f.opc < 3,
  operands: {
    mode,
    writeback,
    count: 2,
    variant: (f) => f.v,
    msize: (f) => 8 * pairBytes(f),
    esize: (f) => (isSignedPair(f) ? 64 : 8 * pairBytes(f)),
    signed: (f) => +isSignedPair(f),
    imm: (f) => f.offset * pairBytes(f),
  },
});

const isPlainPair = (f: Pair): boolean => !isSignedPair(f);
const PAIR_ROWS = { stp: { bits: '0', op: 'store', when: isPlainPair }, ldp: { bits: '1', op: 'load' } } as const;

const PREFETCH = { sp: ['n'], spellers: SPELLERS } as const;
/** An operation may be written as a number. Those on the system-level cache are also printed as one. */
const otherPrefetches = (mnemonic: string, address: string): Alias[] =>
  ['#<d>', '<SharedCache:d>'].map((operation) => inputOnly(`${mnemonic} ${operation}, ${address}`));

const literalBits = (f: Pair): number => 32 << (f.v ? f.opc : f.opc & 1);

export const TRANSFER_FORMATS = [
  format(
    'transfer',
    'size:2 111 v:1 01 opc:2 offset:12 n:5 d:5',
    SINGLE,
    singleRows<'offset'>('r', OFFSET, { operands: { imm: (f) => f.offset << scale(f) } }),
  ),
  format(
    'transfer',
    'size:2 111 v:1 00 opc:2 0 imm:s9 00 n:5 d:5',
    SINGLE,
    singleRows('ur', OFFSET, {}, (_, direction) => [inputOnly(`${direction}r<Size> <Rt:d>, ${OFFSET}`)]),
  ),
  format(
    'transfer',
    'size:2 111 v:1 00 opc:2 0 imm:s9 01 n:5 d:5',
    SINGLE,
    singleRows('r', POST_INDEX, { operands: { mode: ADDRESSING.POST_INDEX, writeback: 1 } }),
  ),
  format(
    'transfer',
    'size:2 111 v:1 00 opc:2 0 imm:s9 10 n:5 d:5',
    SINGLE,
    singleRows('tr', OFFSET, { when: isGeneral }),
  ),
  format(
    'transfer',
    'size:2 111 v:1 00 opc:2 0 imm:s9 11 n:5 d:5',
    SINGLE,
    singleRows('r', PRE_INDEX, { operands: { writeback: 1 } }),
  ),
  format(
    'transfer',
    'size:2 111 v:1 00 opc:2 1 m:5 extend:3 imm2:1 10 n:5 d:5',
    SINGLE,
    singleRows<'extend' | 'imm2'>(
      'r',
      INDEXED,
      { ...INDEXED_DETAILS, operands: { mode: ADDRESSING.INDEXED, shift: (f) => f.imm2 * scale(f) } },
      indexedAliases,
    ),
  ),
  format(
    'orderedTransfer',
    'size:2 011 v:1 01 opc:2 0 imm:s9 00 n:5 d:5',
    { ...SINGLE, feature: 'rcpc-immo' },
    {
      load: singleRows('apur', OFFSET, { when: isGeneral }).load,
      store: singleRows('lur', OFFSET, { when: isGeneral }).store,
    },
  ),
  format(
    'transfer',
    'opc:2 011 v:1 00 offset:s19 d:5',
    {
      suffix: '<Size>',
      syntax: '<Rt:d>, #<Label:imm>',
      spellers: SPELLERS,
      when: (f) => f.opc < 3,
      operands: {
        mode: ADDRESSING.LITERAL,
        variant: (f) => f.v,
        msize: literalBits,
        esize: (f) => (f.v ? literalBits(f) : f.opc ? 64 : 32),
        signed: (f) => +(!f.v && f.opc === 2),
        imm: (f) => 4 * f.offset,
      },
    },
    { ldr: { bits: '', op: 'load' } },
  ),
  format('transfer', 'opc:2 101 v:1 010 . offset:s7 d2:5 n:5 d:5', pair(OFFSET, ADDRESSING.OFFSET, 0), PAIR_ROWS),
  format('transfer', 'opc:2 101 v:1 011 . offset:s7 d2:5 n:5 d:5', pair(PRE_INDEX, ADDRESSING.OFFSET, 1), PAIR_ROWS),
  format(
    'transfer',
    'opc:2 101 v:1 001 . offset:s7 d2:5 n:5 d:5',
    pair(POST_INDEX, ADDRESSING.POST_INDEX, 1),
    PAIR_ROWS,
  ),
  format('transfer', 'opc:2 101 v:1 000 . offset:s7 d2:5 n:5 d:5', pair(OFFSET, ADDRESSING.OFFSET, 0), {
    stnp: PAIR_ROWS.stp,
    ldnp: { ...PAIR_ROWS.ldp, when: isPlainPair },
  }),
  format(
    'scalarPrefetch',
    '11 111 0 01 10 offset:12 n:5 d:5',
    { ...PREFETCH, syntax: `<Prefetch:d>, ${OFFSET}`, operands: { imm: (f) => 8 * f.offset } },
    { prfm: { bits: '', aliases: otherPrefetches('prfm', OFFSET) } },
  ),
  format(
    'scalarPrefetch',
    '11 111 0 00 10 0 imm:s9 00 n:5 d:5',
    { ...PREFETCH, syntax: `<Prefetch:d>, ${OFFSET}` },
    { prfum: { bits: '', aliases: [...otherPrefetches('prfum', OFFSET), inputOnly(`prfm <Prefetch:d>, ${OFFSET}`)] } },
  ),
  format(
    'scalarPrefetch',
    '11 111 0 00 10 1 m:5 extend:3 imm2:1 10 n:5 d:5',
    {
      ...PREFETCH,
      ...INDEXED_DETAILS,
      syntax: `<Prefetch:d>, ${INDEXED}`,
      operands: { shift: (f) => 3 * f.imm2 },
      aliases: [
        { syntax: 'rprfm <Range>, <X:m>, [<X:n>]', when: ({ d }) => d >= 24 },
        ...indexedAliases('prfm <Prefetch:d>'),
        ...indexedAliases('prfm <SharedCache:d>').map(({ syntax, when }) => inputOnly(syntax, when)),
      ],
    },
    { prfm: '' },
  ),
  format(
    'scalarPrefetch',
    '11 011 0 00 offset:s19 d:5',
    { spellers: SPELLERS, syntax: '<Prefetch:d>, #<Label:imm>', operands: { imm: (f) => 4 * f.offset } },
    { prfm: { bits: '', aliases: otherPrefetches('prfm', '#<Label:imm>') } },
  ),
] as const;
