// Instructions whose elements move between the registers of a list.
import { row, sizes } from '../convert/conversions.js';
import type { Details, Fields, Format, Row } from '../format.js';
import { D, M, N, PART } from '../lists.js';
import { HALVES, INTERLEAVED, signed, signedUnsigned, unsigned } from '../widening/shapes.js';
import { IN_STREAMING_MODE, listFormats } from './list-formats.js';

type Rows = Readonly<Record<string, Row>>;
type OperandRules = NonNullable<Details['operands']>;

/** `count` registers give one. */
const joining =
  (operands: OperandRules, more: Details = {}) =>
  (count: number): Details => ({
    ...IN_STREAMING_MODE,
    syntax: `z<d>.<T>, <Joined:n>${operands.shift ? ', #<shift>' : ''}`,
    operands: { count, ...operands },
    ...more,
  });

/** Each register of a list of results is one `part`. */
const inParts =
  (sources: string, operands: OperandRules, more: Details = {}) =>
  (vectors: number): Details => ({
    ...IN_STREAMING_MODE,
    syntax: `<List:d>, ${sources}`,
    operands: { vectors, lists: D | PART, ...operands },
    ...more,
  });

const saturating = (stem: string, suffix = ''): Rows => ({
  [`sq${stem}${suffix}`]: signed('saturate', '00'),
  [`uq${stem}${suffix}`]: unsigned('saturate', '01'),
  [`sq${stem}u${suffix}`]: signedUnsigned('saturate', '10'),
});

const WORDS_TO_HALVES = { esize: 16, ssize: 32 } as const;
const PAIR_SHIFT = joining({ ...WORDS_TO_HALVES, shift: (f) => 16 - f.imm, rounding: 1 });

const FIRST_OF_FOUR: OperandRules = { n: (f) => 4 * f.n };
const QUARTERED = joining({ ...FIRST_OF_FOUR, esize: (f) => 8 << f.sz, ssize: (f) => 32 << f.sz });

const shiftedSize = (f: Fields): number => (f.imm < 64 ? 32 : 64);
const QUARTERED_SHIFT = joining(
  {
    ...FIRST_OF_FOUR,
    esize: (f) => shiftedSize(f) / 4,
    ssize: shiftedSize,
    shift: (f) => 2 * shiftedSize(f) - f.imm,
    rounding: 1,
  },
  { when: (f) => f.imm >= 32 },
);

/** If `bit` is set, the registers give an element each in turn, and otherwise a run of elements each. */
function fromFour<const Family extends string>(family: Family, bit: number): Format<Family>[] {
  const [converts, shifts] = ['cvt', 'rshr'].map((stem) => saturating(stem, bit ? 'n' : ''));
  return [
    ...listFormats(family, `11000001 sz:1 . 110011 111000 n:3 ${bit} . d:5`, QUARTERED, converts, [4]),
    ...listFormats(family, `11000001 imm:2 1 imm:5 11011 ${bit} n:3 .. d:5`, QUARTERED_SHIFT, shifts, [4]),
  ];
}

const fromSingles = (variant: number, suffix: string): Format<'convertList'>[] =>
  listFormats(
    'convertList',
    `11000001 0 . 100000 111000 N ${Number(variant === INTERLEAVED)} d:5`,
    joining({ ...WORDS_TO_HALVES, rsize: 16, variant }),
    { [`fcvt${suffix}`]: row('precision', '0'), [`bfcvt${suffix}`]: row('toBfloat', '1') },
    [2],
  );

const fromHalves = (variant: number): ((vectors: number) => Details) =>
  inParts('z<n>.h', { ...sizes(32, 16), variant }, { feature: 'sme-f16f16' });

const UNPACKED = { ssize: (f: Fields): number => 4 << f.size } as const;
const HAS_HALF_SIZE: Details = { when: (f) => f.size !== 0 };
const UNPACKS = { sunpk: signed('unpack', '0'), uunpk: unsigned('unpack', '1') } as const;

/** Quadwords have a bit of their own, and no other size with it. */
const ANY_SIZE = { esize: (f: Fields): number => (f.q ? 128 : 8 << f.msz) } as const;
const HAS_SIZE: Details = { when: (f) => f.q === 0 || f.msz === 0 };
const ZIPS = { zip: '0', uzp: '1' } as const;

// biome-ignore format: a table
export const REGROUPING_FORMATS: readonly Format[] = [
  fromFour('narrow', 1),
  listFormats('convertLanes', '11000001 10100000 111000 n:5 D 1', fromHalves(INTERLEAVED), { fcvtl: row('precision', '') }, [2]),
  listFormats('unpack', '11000001 size:2 100101 111000 n:5 D .', inParts('z<n>.<Ts>', UNPACKED, HAS_HALF_SIZE), UNPACKS, [2]),
  listFormats(
    'unpack', '11000001 size:2 110101 111000 n:4 0 D .',
    inParts('<Joined:n>', { ...UNPACKED, count: 2, n: (f) => 2 * f.n }, HAS_HALF_SIZE), UNPACKS, [4],
  ),
  listFormats('interleave', '11000001 msz:2 1 m:5 11010 q:1 n:5 D .', inParts('z<n>.<T>, z<m>.<T>', ANY_SIZE, HAS_SIZE), ZIPS, [2]),
].flat();

// biome-ignore format: a table
export const OWN_REGROUPING_FORMATS = [
  ...fromFour('narrowList', 0),
  ...listFormats('narrowList', '11000001 0 . 100011 111000 N . d:5', joining(WORDS_TO_HALVES), saturating('cvt'), [2]),
  ...listFormats('narrowList', '11000001 111 . imm:4 110101 N . d:5', PAIR_SHIFT, saturating('rshr'), [2]),
  ...fromSingles(HALVES, ''),
  ...fromSingles(INTERLEAVED, 'n'),
  ...listFormats('convertList', '11000001 10100000 111000 n:5 D 0', fromHalves(HALVES), { fcvt: row('precision', '') }, [2]),
  ...listFormats(
    'interleaveFour', '11000001 msz:2 11011 q:1 111000 N 0 d:3 . 0',
    inParts('<List:n>', { ...ANY_SIZE, count: 4, d: (f) => 4 * f.d }, HAS_SIZE), ZIPS, [4],
  ),
  ...listFormats(
    'selectCounted', '11000001 size:2 1 M Q 100 g:3 N 0 D 0',
    inParts('pn<g>, <List:n>, <List:m>', { lists: D | N | M | PART, g: (f) => 8 + f.g }), { sel: '' },
  ),
] as const;
