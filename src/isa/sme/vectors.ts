// SVE's operations on each register of a list, and its loads and stores for lists that are spread out.
import { FRINTS, FROM_INTEGER, sizes, TRUNCATIONS } from '../convert/conversions.js';
import { BRAIN_FLOAT } from '../float/shapes.js';
import { type Details, type Format, format, type Row } from '../format.js';
import { ROUNDED, row, SIGNED, SIGNED_SECOND, SQ } from '../integer/rows.js';
import { A, D, M, N } from '../lists.js';
import { type Aspect, access, CONSECUTIVE, msz, plusAnyIndex, plusVectors, SPELLERS } from '../memory/shared.js';
import { IN_STREAMING_MODE, LIST_SPELLERS, listFormats, stridedBits, stridedList } from './list-formats.js';

type Rows = Readonly<Record<string, Row>>;

/** The elements are the field `size`'s, or else BFloat16. */
export const ANY_FLOAT: Details = { when: (f) => f.size !== 0 };
const BRAIN: Details = {
  feature: 'sve-b16b16',
  when: (f) => f.size === 0,
  operands: { esize: 16, variant: BRAIN_FLOAT },
};

const onLists = (syntax: string, details: Details, operands: Details['operands']): Details => ({
  ...IN_STREAMING_MODE,
  ...details,
  syntax,
  operands: { ...details.operands, ...operands },
});

/** A list is the first source and the result, and the second source is a register or a list. The rows give bits 10 to 5, and 0. */
export function destructiveFormats(family: string, details: Details, rows: Rows, singleRows: Rows = rows): Format[] {
  const by = (second: string, lists: number) => (vectors: number) =>
    onLists(`<List:d>, <List:d>, ${second}`, details, { vectors, lists, n: (f) => f.d * vectors });
  return [
    ...listFormats(family, '11000001 size:2 10 m:4 1010 Q ...... D .', by('z<m>.<T>', D | N), singleRows),
    ...listFormats(family, '11000001 size:2 1 M 0 1011 Q ...... D .', by('<List:m>', D | N | M), rows),
  ];
}

const INTEGER_ROWS = {
  smax: row('000000 0', 'max', SIGNED),
  umax: row('000000 1', 'max'),
  smin: row('000001 0', 'min', SIGNED),
  umin: row('000001 1', 'min'),
  srshl: row('010001 0', 'shift', SIGNED, ROUNDED),
  urshl: row('010001 1', 'shift', SIGNED_SECOND, ROUNDED),
  sqdmulh: row('100000 0', 'dmulh', SQ),
};

const extremes = (stem: string): Rows => ({
  [`${stem}max`]: { bits: '001000 0', op: 'fmax' },
  [`${stem}min`]: { bits: '001000 1', op: 'fmin' },
  [`${stem}maxnm`]: { bits: '001001 0', op: 'fmaxnm' },
  [`${stem}minnm`]: { bits: '001001 1', op: 'fminnm' },
});

const clamps = (family: string, details: Details, rows: Rows): Format[] =>
  listFormats(
    family,
    '11000001 size:2 1 m:5 1100 Q . n:5 D .',
    (vectors) => onLists('<List:d>, z<n>.<T>, z<m>.<T>', details, { vectors, lists: D | A, a: (f) => f.d * vectors }),
    rows,
  );

const conversions = (bits: string, rows: Rows): Format[] =>
  listFormats(
    'convertLanes',
    `11000001 ${bits} D 0`,
    (vectors) => onLists('<List:d>, <List:n>', {}, { ...sizes(32, 32), vectors, lists: D | N }),
    rows,
  );

function stridedTransfers(count: number, isStore: number): Format[] {
  const [family, name, predicate] = isStore ? ['countedStore', 'st', 'pn<g>'] : ['countedLoad', 'ld', 'pn<g>/z'];
  const size = (f: Readonly<Record<string, number>>): number => 8 << f.msz;
  const list: Aspect<string> = {
    syntax: `<Strided:d>, ${predicate}`,
    operands: { ...stridedList(count), esize: size, msize: size, mode: CONSECUTIVE, g: (f) => 8 + f.g },
  };
  const addressed = (bits: string, address: Aspect<string>): Format =>
    format(
      family,
      `10100001 0 ${bits} ${count >> 2} msz:2 g:3 n:5 ${stridedBits(count, '.')}` as string,
      access(list, address, { ...IN_STREAMING_MODE, spellers: { ...SPELLERS, ...LIST_SPELLERS } }),
      { [`${name}1`]: '0', [`${name}nt1`]: { bits: '1', op: `${name}1` } },
    );
  return [
    addressed(`0 ${isStore} m:5`, plusAnyIndex(msz)),
    addressed(
      `1 ${isStore} 0 imm:s4`,
      plusVectors(() => count),
    ),
  ];
}

const { frintn, frintp, frintm, frinta } = FRINTS;

export const VECTOR_FORMATS: readonly Format[] = [
  destructiveFormats('lanewise', {}, INTEGER_ROWS, { ...INTEGER_ROWS, add: '011000 0' }),
  destructiveFormats('floatLanewise', ANY_FLOAT, extremes('f')),
  destructiveFormats('floatLanewise', BRAIN, extremes('bf')),
  destructiveFormats(
    'floatLanewise',
    { ...ANY_FLOAT, feature: 'faminmax' },
    { famax: '001010 0', famin: '001010 1' },
    {},
  ),
  destructiveFormats('floatLanewise', { ...ANY_FLOAT, feature: 'fp8' }, { fscale: '001100 0' }),
  clamps('lanewise', {}, { sclamp: row('1 0', 'clamp', SIGNED), uclamp: row('1 1', 'clamp') }),
  clamps('floatClamp', ANY_FLOAT, { fclamp: '0 0' }),
  clamps('floatClamp', BRAIN, { bfclamp: '0 0' }),
  conversions('001 Q 0001 111000 N .', TRUNCATIONS),
  conversions('001 Q 0010 111000 N .', FROM_INTEGER),
  conversions('101 Q 1 ... 111000 N 0', { frintn, frintp, frintm, frinta }),
  ...[2, 4].flatMap((count) => [stridedTransfers(count, 0), stridedTransfers(count, 1)]),
].flat();
