// Permutes whose routes depend on a vector of indexes or on a predicate, and histograms.
import { type Alias, type Details, format } from '../format.js';
import { registerList } from '../spellers.js';
import { BANKS } from './moves.js';

const THREE_VECTORS = 'z<d>.<T>, z<n>.<T>, z<m>.<T>';
const TABLE = 'z<d>.<T>, <Zlist:n>, z<m>.<T>';
const unbraced: Alias[] = [{ syntax: `tbl ${THREE_VECTORS}`, inputOnly: true }];

/** `index` is how far past the last active element the one to take is. */
const after = { index: 1 };
const TO_GENERAL = '<R:d>, p<g>, z<n>.<T>';
const TO_SCALAR = '<V:d>, p<g>, z<n>.<T>';
const OR_GENERAL = '<R:d>, p<g>, <R:d>, z<n>.<T>';
const OR_SCALAR = '<V:d>, p<g>, <V:d>, z<n>.<T>';

/** The indexes have `ssize` bits each, and `index` picks which run of them. The table is spread over `count` registers. */
const packed = (bank: 'v' | 'z', ssize: number, esize: number, count = 1): Details => ({
  syntax: bank === 'v' ? 'v<d>.<A>, <Vlist:n>, v<m>[<index>]' : 'z<d>.<T>, <Zlist:n>, z<m>[<index>]',
  feature: 'lut',
  operands: { ssize, esize, count, ...(bank === 'v' && { width: 128 }) },
});

export const LOOKUP_FORMATS = [
  format(
    'tableLookup',
    '00000101 size:2 1 m:5 001 ... n:5 d:5',
    { syntax: TABLE, feature: 'sve2' },
    {
      tbl: { bits: '100', feature: 'sve', aliases: unbraced },
      tblPair: { bits: '010', mnemonic: 'tbl', op: 'tbl', operands: { count: 2 } },
      tbx: { bits: '011', syntax: THREE_VECTORS },
    },
  ),
  format(
    'tableLookup',
    '0 q:1 001110 000 m:5 0 last:2 . 00 n:5 d:5',
    {
      syntax: 'v<d>.<A>, <Table:n>, v<m>.<A>',
      feature: 'neon',
      operands: { esize: 8, width: (f) => 64 << f.q, count: (f) => f.last + 1 },
      spellers: { Table: ({ count }, n) => registerList('v', n, count, '16b') },
    },
    { tbl: '0', tbx: '1' },
  ),
  format(
    'tableLookupInSegments',
    '01000100 size:2 0 m:5 111110 n:5 d:5',
    { syntax: TABLE, feature: 'sve2p1' },
    { tblq: { bits: '', op: 'tbl' } },
  ),
  format(
    'tableLookupInSegments',
    '00000101 size:2 1 m:5 001101 n:5 d:5',
    { syntax: THREE_VECTORS, feature: 'sve2p1' },
    { tbxq: { bits: '', op: 'tbx' } },
  ),
  format('packedLookup', '01001110 10 0 m:5 0 index:2 1 00 n:5 d:5', packed('v', 2, 8), { luti2: '' }),
  format('packedLookup', '01001110 11 0 m:5 0 index:3 00 n:5 d:5', packed('v', 2, 16), { luti2: '' }),
  format('packedLookup', '01001110 01 0 m:5 0 index:1 10 00 n:5 d:5', packed('v', 4, 8), { luti4: '' }),
  format('packedLookup', '01001110 01 0 m:5 0 index:2 1 00 n:5 d:5', packed('v', 4, 16, 2), { luti4: '' }),
  format('packedLookup', '01000101 index:2 1 m:5 101100 n:5 d:5', packed('z', 2, 8), { luti2: '' }),
  format('packedLookup', '01000101 index:2 1 m:5 101 index:1 10 n:5 d:5', packed('z', 2, 16), { luti2: '' }),
  format('packedLookup', '01000101 index:1 11 m:5 101001 n:5 d:5', packed('z', 4, 8), { luti4: '' }),
  format('packedLookup', '01000101 index:2 1 m:5 101111 n:5 d:5', packed('z', 4, 16), { luti4: '' }),
  format('packedLookup', '01000101 index:2 1 m:5 101101 n:5 d:5', packed('z', 4, 16, 2), { luti4: '' }),
  format(
    'splice',
    '00000101 size:2 101100 100 g:3 m:5 d:5',
    {
      syntax: 'z<d>.<T>, p<g>, z<d>.<T>, z<m>.<T>',
      feature: 'sve',
      prefix: 'unpredicated',
      operands: { n: (f) => f.d },
    },
    { splice: '' },
  ),
  format(
    'splice',
    '00000101 size:2 101101 100 g:3 n:5 d:5',
    { syntax: 'z<d>.<T>, p<g>, <Zlist:n>', feature: 'sve2', operands: { count: 2, m: (f) => (f.n + 1) % 32 } },
    { splice: '' },
  ),
  format(
    'compact',
    '00000101 size:2 100001 100 g:3 n:5 d:5',
    { syntax: 'z<d>.<T>, p<g>, z<n>.<T>', feature: 'sve', when: (f) => f.size >= 2 },
    { compact: '' },
  ),
  format(
    'lastElement',
    '00000101 size:2 1 .000. 101 g:3 n:5 d:5',
    { feature: 'sve', operands: { mode: BANKS.GENERAL } },
    {
      lasta: { bits: '00', op: 'last', syntax: TO_GENERAL, operands: after },
      lastb: { bits: '01', op: 'last', syntax: TO_GENERAL },
      clasta: { bits: '10', op: 'clast', syntax: OR_GENERAL, operands: after },
      clastb: { bits: '11', op: 'clast', syntax: OR_GENERAL },
    },
  ),
  format(
    'lastElement',
    '00000101 size:2 1 0 .... 100 g:3 n:5 d:5',
    { feature: 'sve', operands: { mode: BANKS.SCALAR } },
    {
      lasta: { bits: '0010', op: 'last', syntax: TO_SCALAR, operands: after },
      lastb: { bits: '0011', op: 'last', syntax: TO_SCALAR },
      clasta: { bits: '1010', op: 'clast', syntax: OR_SCALAR, operands: after },
      clastb: { bits: '1011', op: 'clast', syntax: OR_SCALAR },
    },
  ),
  format(
    'lastElement',
    '00000101 size:2 10100 . 100 g:3 n:5 d:5',
    {
      syntax: 'z<d>.<T>, p<g>, z<d>.<T>, z<n>.<T>',
      feature: 'sve',
      prefix: 'unpredicated',
      operands: { mode: BANKS.VECTOR },
    },
    { clasta: { bits: '0', op: 'clast', operands: after }, clastb: { bits: '1', op: 'clast' } },
  ),
  format(
    'histogram',
    '01000101 size:2 1 m:5 110 g:3 n:5 d:5',
    {
      syntax: 'z<d>.<T>, p<g>/z, z<n>.<T>, z<m>.<T>',
      feature: 'sve2',
      operands: { zeroing: 1 },
      when: (f) => f.size >= 2,
    },
    { histcnt: '' },
  ),
  format(
    'histogramInSegments',
    '01000101 00 1 m:5 101000 n:5 d:5',
    { syntax: 'z<d>.b, z<n>.b, z<m>.b', feature: 'sve2', operands: { esize: 8 } },
    { histseg: '' },
  ),
] as const;
