// Moves between ZA and lists of registers, and what clears ZA's vectors.
import { inputOnly } from '../base/general.js';
import { type Alias, type Details, type Fields, type Format, format, type Speller } from '../format.js';
import { D, N } from '../lists.js';
import { registerList } from '../spellers.js';
import { GROUP_SPELLERS, groupOperands, groupSyntax } from './groups.js';
import { listFormats } from './list-formats.js';
import { ON_ZA, slices } from './shared.js';
import { sliceMove } from './slices.js';

/** The operand that is in ZA. */
type Side = typeof D;

const listOf =
  (letter: string): Speller =>
  ({ vectors }, n) =>
    registerList('z', n, vectors, letter);

/** Whole vectors have no size of element, so source may give them any. */
const LISTS = { d: 'List', b: 'Bytes', h: 'Halves', s: 'Words' } as const;
const spellers = { ...GROUP_SPELLERS, Bytes: listOf('b'), Halves: listOf('h'), Words: listOf('s') };

const between = (za: Side, place: string, list = 'List'): string =>
  za === D ? `${place}, <${list}:n>` : `<${list}:d>, ${place}`;

/** MOVA is printed as MOV, and MOVAZ clears what it has read. */
type Mnemonic = 'mova' | 'movaz';

/** The first of the `spellings` of its operands is printed. */
function move(za: Side, mnemonic: Mnemonic, spellings: readonly string[], details: Details): Details {
  const [syntax, ...others] = spellings;
  const also = (name: string): Alias[] => others.map((operands) => inputOnly(`${name} ${operands}`));
  return {
    ...ON_ZA,
    ...details,
    feature: mnemonic === 'mova' ? 'sme2' : 'sme2p1',
    syntax,
    spellers,
    aliases: [...(mnemonic === 'mova' ? [{ syntax: `mov ${syntax}` }, ...also('mov')] : []), ...also(mnemonic)],
    operands: { ...details.operands, za, lists: (D | N) & ~za },
  };
}

const ofSlices =
  (za: Side, mnemonic: Mnemonic) =>
  (vectors: number): Details =>
    move(za, mnemonic, [between(za, '<Slices:tile>[<W:s>, <slice>:<Last:slice>]')], {
      operands: slices((f: Fields<'msz'>) => 8 << f.msz, vectors),
      when: (f) => vectors === 2 || f.msz === 3 || f.place < 4,
    });

const ofGroup =
  (za: Side, mnemonic: Mnemonic) =>
  (vectors: number): Details => {
    const spellings = Object.entries(LISTS).flatMap(([size, list]) =>
      [vectors, 1].map((stated) => between(za, groupSyntax(1, stated, size), list)),
    );
    return move(za, mnemonic, spellings, { operands: { esize: 64, ...groupOperands(1, vectors) } });
  };

const COPY = { mova: { bits: '', op: 'mov' } } as const;
const CLEAR = { movaz: '' } as const;

/** Bits 17 to 15, the rows and vectors that they stand for, and the width of the offset. */
// biome-ignore format: a table
const ZEROED = [
  ['00 0', 1, 2, 3], ['10 0', 1, 4, 3],
  ['00 1', 2, 1, 3], ['01 0', 2, 2, 2], ['01 1', 2, 4, 2],
  ['10 1', 4, 1, 2], ['11 0', 4, 2, 1], ['11 1', 4, 4, 1],
] as const;

export const MOVE_FORMATS: readonly Format[] = [
  ...listFormats('copy', '11000000 msz:2 000100 v:1 select:2 00 Q N 000 place:3', ofSlices(D, 'mova'), COPY),
  ...listFormats('copy', '11000000 msz:2 000110 v:1 select:2 00 Q 00 place:3 D 0', ofSlices(N, 'mova'), COPY),
  ...listFormats('copy', '11000000 00 000100 0 select:2 01 Q N 000 slice:3', ofGroup(D, 'mova'), COPY),
  ...listFormats('copy', '11000000 00 000110 0 select:2 01 Q 00 slice:3 D 0', ofGroup(N, 'mova'), COPY),
  ...ZEROED.map(([bits, rows, vectors, width]) =>
    format(
      'broadcastConstant',
      `11000000 000011 ${bits} select:2 ${'0'.repeat(13 - width)} slice:${width}` as string,
      {
        ...ON_ZA,
        feature: 'sme2p1',
        syntax: groupSyntax(rows, vectors),
        spellers,
        operands: { esize: 64, za: D, ...groupOperands(rows, vectors) },
      },
      { zero: '' },
    ),
  ),
];

export const CLEARING_FORMATS = [
  format(
    'moveAndClear',
    '11000000 msz:2 00001 q:1 v:1 select:2 0001 place:4 d:5',
    { ...sliceMove('z<d>.<T>, <Slices:tile>[<W:s>, <slice>]', N), feature: 'sme2p1', aliases: [] },
    CLEAR,
  ),
  ...listFormats('moveAndClear', '11000000 msz:2 000110 v:1 select:2 00 Q 10 place:3 D 0', ofSlices(N, 'movaz'), CLEAR),
  ...listFormats('moveAndClear', '11000000 00 000110 0 select:2 01 Q 10 slice:3 D 0', ofGroup(N, 'movaz'), CLEAR),
] as const;
